"""The most catch that meets every objective.

With no noise, a harvest rate h leaves the pond at B = 1000 (1 - 2h) with a catch of hB, which is
greatest at h = 0.25.
"""

import json
import shlex

import attrs
import numpy as np
import pytest

from command_line import mse
from mse_allocation import FixedShares
from mse_core import InputError, Objective, PluginError, Regret, Scenario, Trial, Tuning, run, tune
from mse_rules import LimitChange
from mse_standard import BiomassRatio, ConstantCatch, HarvestRate, Mean
from toys import Pond, pond_scenario

STEADY = {"process_sd": 0, "survey_sd": 0}
END = (2040, 2040)
STATISTICS = {"left": Mean(variable="biomass", years=END), "mean_catch": Mean(years=END)}


@attrs.frozen
class Reversed(HarvestRate):
    """Catch falls as `caution` rises."""

    caution: float = 0.0
    boats: int = 100

    def advise(self, data):
        return (0.4 - self.caution) * self.boats / 100 * data.latest("survey")


def tuned(objectives, between=(0, 0.4), parameter="rate", rule=None):
    scenario = pond_scenario(
        Pond(**STEADY),
        procedures={"p": rule or HarvestRate(rate=0)},
        statistics=STATISTICS,
        default_statistics=False,
        objectives={name: Objective(**limits) for name, limits in objectives.items()},
        sims=2,
        years=40,
    )
    return tune(scenario, "p", Tuning(parameter=parameter, between=between))


@pytest.mark.parametrize(
    ("objectives", "between", "rate", "bound_by", "statistic"),
    [
        (
            {"left": {"at_least": 680}, "mean_catch": {"at_most": 120}},
            0.4,
            0.16,
            "objective",
            "left",
        ),
        (
            {"left": {"at_least": 620}, "mean_catch": {"at_most": 105}},
            0.3,
            0.15,
            "objective",
            "mean_catch",
        ),
        (
            {"left": {"at_least": 0.74, "relative_to_no_catch": "ratio"}},
            1e6,
            0.13,
            "objective",
            "left",
        ),
        # Only a narrow window, which the first scan misses, and it lies beyond the peak.
        ({"left": {"at_least": 470, "at_most": 480}}, 0.4, 0.26, "objective", "left"),
        ({"left": {"at_least": 300}}, 0.37, 0.25, "peak", ""),
        # The limit is crossed in the very gap that holds the peak.
        ({"left": {"at_least": 480}}, 0.37, 0.25, "peak", ""),
        ({"left": {"at_least": 300}}, 0.2, 0.2, "range", ""),
    ],
)
def test_what_binds(objectives, between, rate, bound_by, statistic):
    answer = tuned(objectives, (0, between))
    assert (answer.bound_by, answer.statistic) == (bound_by, statistic)
    assert answer.value == pytest.approx(rate, rel=1e-3)
    assert answer.catch == pytest.approx(1000 * rate * (1 - 2 * rate), rel=1e-3)
    assert answer.value_se == answer.catch_se == 0


def test_a_catch_that_falls_with_the_parameter_and_one_that_is_a_whole_number():
    aim, rule = {"left": {"at_least": 670}}, Reversed(rate=0)
    assert tuned(aim, (0, 0.4), "caution", rule).value == pytest.approx(0.235, rel=1e-4)
    assert tuned(aim, (0, 100), "boats", rule).value == 41
    assert tuned({"left": {"at_least": 670, "at_most": 675}}, (0, 100), "boats", rule).value == 41
    assert tuned({"left": {"at_least": 1}}, (0, 100), "boats", rule).value in (62, 63)


def test_an_objective_that_is_met_only_around_the_peak():
    answer = tuned({"mean_catch": {"at_least": 124.9}}, (0, 0.37))
    assert (answer.bound_by, answer.value) == ("peak", pytest.approx(0.25, rel=1e-3))


@pytest.mark.parametrize(
    ("objectives", "message"),
    [
        (
            {"left": {"at_least": 1200}},
            r"left at least 1,200 is never met \(the nearest is 1000, at rate = 0\)",
        ),
        (
            {"left": {"at_least": 800}, "mean_catch": {"at_least": 105}},
            r"met only from 0 to 0\.1.*, and mean_catch at least 105 is met only from 0\.15",
        ),
    ],
)
def test_no_value_meets_every_objective(objectives, message):
    with pytest.raises(InputError, match=f"no rate from 0 to 0.4 meets every objective.*{message}"):
        tuned(objectives)


def test_a_parameter_that_does_nothing_picks_no_value():
    with pytest.raises(InputError, match="mean_catch is the same for every rate"):
        tuned({"left": {"at_least": 1}}, rule=Reversed(rate=0))


def test_regret_with_objectives_names_the_one_that_breaks():
    # A constant catch C leaves a component at 0.9 K where its share of C is 45 t.
    model, shares = Pond(("west", "south"), **STEADY), {"westerly": 0.75, "southerly": 0.4}
    results = run(
        Scenario(
            trials={n: Trial(model, FixedShares(shares=[s, 1 - s])) for n, s in shares.items()},
            procedures={"p": ConstantCatch(tac=0)},
            statistics={name: BiomassRatio(component=name) for name in model.components},
            objectives=dict.fromkeys(model.components, Objective(at_least=0.9)),
            tuning={"p": Tuning(parameter="tac", between=(0, 120))},
            regret=Regret(procedure="p"),
            sims=2,
            years=30,
        )
    )
    table = results.regret
    np.testing.assert_allclose(table.value, [60, 60, 75, 75], rtol=1e-4)
    np.testing.assert_allclose(table.catch_forgone, [0, 15, -15, 0], atol=0.01)
    assert table.statistic.tolist() == ["west", "south", "west", "south"]
    assert table.meets_limit.tolist() == [True, True, False, True]
    assert table.robust.tolist() == [True, True, False, False]
    assert table.excess[2] == pytest.approx(0.9 - (1 + np.sqrt(1 - 0.45)) / 2, rel=1e-3)


def test_a_failure_gives_the_value_by_its_path_and_a_command_that_sets_it():
    @attrs.frozen
    class Fragile(ConstantCatch):
        def advise(self, data):
            return self.tac if self.tac < 100 else -1.0

    scenario = pond_scenario(procedures={"p": LimitChange(rule=Fragile(tac=1), max_decrease=0.9)})
    request = Tuning(parameter="rule.tac", between=(0, 150), statistic="mean_catch", target=50)
    with pytest.raises(
        PluginError, match=r"^tuning\.p: with rule\.tac = 150: trials\.pond"
    ) as caught:
        tune(scenario, "p", request)
    assert shlex.split(str(caught.value).partition("mse replay")[2])[-2:] == [
        "--set",
        "rule.tac=150.0",
    ]


SCENARIO = """\
sims = 50
years = 5
[trials.t]
operating_model = "sardine-one-component"
[procedures.p]
kind = "constant-catch"
tac = 0
[objectives]
mean_catch = { at_most = 20_000 }
"""


def test_the_command_with_no_statistic_and_with_the_scenarios_own_table(tmp_path):
    file = tmp_path / "s.toml"
    file.write_text(SCENARIO, encoding="utf-8")
    command = ["tune", file, "--procedure", "p"]
    assert "say what to tune" in mse(*command).err
    said = mse(*command, "--parameter", "tac", "--between", 0, 90_000).out
    assert "mean_catch" in said
    assert "nan" not in said
    file.write_text(
        f'{SCENARIO}[tuning.p]\nparameter = "tac"\nbetween = [0, 9000]', encoding="utf-8"
    )
    answer = json.loads(mse(*command, "--json").out)
    assert (answer["value"], answer["bound_by"], answer["target"]) == (9000, "range", None)
