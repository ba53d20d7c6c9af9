import attrs
import numpy as np
import pytest

from mse_core import DoubtfulInputWarning, InputError, Regret, Tuning, run, tune
from mse_standard import CatchShare, ConstantCatch, HarvestRate, Risk
from toys import Pond, pond_scenario


@attrs.frozen
class Boats(ConstantCatch):
    boats: int = 1
    trips: float = attrs.field(default=1.0, validator=attrs.validators.le(2))

    def advise(self, data):
        return self.tac * self.boats * self.trips


def request(name, between, statistic, target, **more):
    return Tuning(parameter=name, between=between, statistic=statistic, target=target, **more)


def first_year(procedure, **settings):
    """The pond ends its first year at (1000 - catch) × exp(shock)."""
    statistics = {"risk": Risk(tonnes=300), "share": CatchShare(component="all")}
    return pond_scenario(procedures={"p": procedure}, years=1, statistics=statistics, **settings)


def test_a_range_far_wider_than_the_answer():
    scenario = first_year(ConstantCatch(tac=0), sims=400)
    tuned = tune(scenario, "p", request("tac", (0, 1e9), "risk", 0.5))
    shocks = np.sort(run(scenario)["pond"].shock.to_numpy().ravel())
    assert tuned.value == pytest.approx(1000 - 300 * np.exp(-shocks[200]), abs=tuned.value_se / 10)
    # The error of a normal median is √(π / 2n) standard deviations.
    assert tuned.value_se == pytest.approx(300 * 0.2 * np.sqrt(np.pi / 800), rel=0.3)


def test_a_risk_of_zero_is_decided_by_the_worst_simulation_and_is_not_exact():
    scenario = first_year(ConstantCatch(tac=0), sims=200)
    tuned = tune(scenario, "p", request("tac", (0, 900), "risk", 0))
    worst = float(run(scenario)["pond"].shock.min())
    assert tuned.value == pytest.approx(1000 - 300 * np.exp(-worst), rel=1e-5)
    spread = np.std(300 * np.exp(0.2 * np.random.default_rng(0).normal(size=(500, 200)).max(1)))
    assert spread / 3 < tuned.value_se < spread * 3


def test_a_target_just_outside_the_range_takes_its_end_and_says_so():
    def scenario(target):
        wanted = request("tac", (700, 900), "risk", target)
        return first_year(ConstantCatch(tac=0), sims=100, tuning={"p": wanted})

    # At 700 t the risk is that of a negative shock, and its error is about 0.05.
    least = float((run(first_year(ConstantCatch(tac=0), sims=100))["pond"].shock < 0).mean())
    with pytest.warns(DoubtfulInputWarning, match=r"tac = 700, is used. It misses by 0.03 ±0.05"):
        results = run(scenario(least - 0.03))
    assert (results.tuning.value[0], results.tuning.achieved[0]) == (700, least)
    assert results.tuning.doubt[0] in results.notes
    with pytest.raises(InputError, match="not within reach"):
        run(scenario(least - 0.06))


def test_a_whole_number_is_exact_in_a_wide_range():
    scenario = first_year(Boats(tac=10), model=Pond(process_sd=0))
    assert tune(scenario, "p", request("boats", (0, 1e9), "mean_catch", 64)).value == 7


@pytest.mark.parametrize(
    ("tuning", "message"),
    [
        (request("tac", (0, 10), "risk", 0), "met at both ends"),
        (request("tac", (1, 10), "share", 1, relative_to_no_catch="ratio"), "undefined with no"),
        (request("trips", (0, 3), "mean_catch", 15), "trips cannot be 3"),
        (request("boats", (2.4, 5), "mean_catch", 20), "it is 30 at boats = 3"),
        (request("boats", (2.4, 2.6), "mean_catch", 25), "whole number"),
    ],
)
def test_a_request_with_no_answer(tuning, message):
    with pytest.raises(InputError, match=message):
        tune(first_year(Boats(tac=10)), "p", tuning)


@pytest.mark.parametrize(
    ("name", "statistic", "regret", "message"),
    [
        ("rat", "mean_catch", None, "Did you mean 'rate'"),
        ("rate", "mean_cach", None, "Did you mean 'mean_catch'"),
        ("rate", "mean_catch", Regret(procedure="a"), "two trials"),
    ],
)
def test_a_mistake_in_a_later_table_shows_before_any_tuning(name, statistic, regret, message):
    scenario = pond_scenario(
        procedures=dict.fromkeys("ab", HarvestRate(rate=0.1)),
        tuning={
            "a": request("rate", (0, 0.3), "mean_catch", 50),
            "b": request(name, (0, 0.3), statistic, 50),
        },
        regret=regret,
    )
    with pytest.raises(InputError, match=message):
        run(scenario, progress=lambda stage, *_: pytest.fail(stage))
