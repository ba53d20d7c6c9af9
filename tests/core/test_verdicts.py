"""The stored verdicts, the effects of factors, and the pairs that a large study compares."""

import json
import math

import attrs
import numpy as np
import pytest

from mse_core import Objective, Trial, Tuning, run, vary
from mse_standard import ConstantCatch, HarvestRate, Mean, NoCatch, Risk
from report_studies import STATISTICS, STEADY, YearsToFall, by_simulation, study
from toys import Pond

LEFT = STATISTICS | {"left": Mean(variable="biomass")}


def verdicts(scenario, trial="reference set"):
    table = run(scenario, statistics_only=True).objectives
    return table[table.trial == trial].set_index("procedure")


def test_a_verdict_allows_for_the_error():
    # The catches of `b` are 31 and 11 t: a mean of 21 with an error of 10 / √99.
    procedures = {"a": ConstantCatch(tac=20), "b": by_simulation(31, 11), "c": ConstantCatch(tac=5)}
    table = verdicts(
        study(procedures, {"t": Trial(STEADY)}, objectives={"mean_catch": Objective(at_least=20)})
    )
    assert table.verdict.tolist() == ["met", "too close to call", "not met"]
    assert table.margin.tolist() == pytest.approx([0, 1, -15])
    assert table.se["b"] == pytest.approx(10 / math.sqrt(99))


def test_both_sides_of_an_objective_have_a_row():
    objectives = {"mean_catch": Objective(at_least=10, at_most=100)}
    table = verdicts(study(trials={"t": Trial(STEADY)}, objectives=objectives))
    assert table.loc["heavy"].set_index("side").verdict.to_dict() == {
        "at_least": "met",
        "at_most": "not met",
    }


@pytest.mark.parametrize(
    ("relation", "given", "limit"),
    [("difference", -50, lambda unfished: unfished - 50), ("ratio", 0.9, lambda x: 0.9 * x)],
)
def test_a_limit_relative_to_no_catch_is_paired(relation, given, limit):
    objectives = {"left": Objective(at_least=given, relative_to_no_catch=relation)}
    results = run(study(statistics=LEFT, objectives=objectives))
    left = results["pond"].biomass.mean(["year", "component"])
    margins = (left.sel(procedure="light") - limit(left.sel(procedure="closed"))).to_numpy()
    row = results.objectives.query("trial == 'pond' and procedure == 'light'").iloc[0]
    assert (row.margin, row.se) == pytest.approx((margins.mean(), margins.std(ddof=1) / 10))


@pytest.mark.parametrize(("sims", "verdict"), [(50, "too close to call"), (70, "met")])
def test_a_risk_that_was_never_seen_meets_a_limit_only_with_enough_simulations(sims, verdict):
    # 0.95 ** 59 = 0.05.
    objectives = {"risk": Objective(at_most=0.05)}
    table = verdicts(study(trials={"t": Trial(STEADY)}, objectives=objectives, sims=sims))
    assert table.verdict["light"] == verdict


def test_a_tuned_procedure_is_at_its_limit_only_where_it_was_tuned():
    scenario = study(
        {"rule": HarvestRate(rate=0.1), "closed": NoCatch()},
        {"pond": Trial(Pond()), "same": Trial(Pond(), role="robustness")},
        objectives={"risk": Objective(at_most=0.5)},
        tuning={"rule": Tuning(parameter="rate", between=(0, 0.5), statistic="risk", target=0.5)},
    )
    results = run(scenario, statistics_only=True)
    assert results.objectives.query("procedure == 'rule'").set_index("trial").verdict.to_dict() == {
        "reference set": "met by tuning",
        "pond": "met by tuning",
        "same": "too close to call",
    }
    tuned = results.performance.query("trial == 'pond' and procedure == 'rule'")
    catch = tuned.set_index("statistic").loc["mean_catch"]
    # Catch is nearly in proportion to the rate, so it shares the rate's relative error.
    rate = results.tuning.iloc[0]
    assert catch.se / catch.value == pytest.approx(rate.value_se / rate.value, rel=0.4)


def test_never_is_stored_as_strict_json_and_breaks_a_limit():
    scenario = study(
        trials={"t": Trial(STEADY)},
        statistics=STATISTICS | {"wait": YearsToFall()},
        objectives={"wait": Objective(at_most=3)},
    )
    results = run(scenario, statistics_only=True)
    json.loads(results.tree.attrs["performance"], parse_constant=pytest.fail)
    table = results.objectives.query("trial == 't'").set_index("procedure")
    assert table.value.to_dict() == {"light": math.inf, "heavy": 1, "closed": math.inf}
    assert table.verdict.tolist() == ["not met", "met", "not met"]
    waits = results.differences.query("statistic == 'wait'")
    assert waits.within_noise.tolist() == [False, True, False]


def test_a_factors_effect_is_averaged_over_the_others():
    # One year leaves capacity less catch, whatever the growth.
    scenario = study({"p": ConstantCatch(tac=1)}, {"t": Trial(STEADY)}, years=1, statistics=LEFT)
    scenario = attrs.evolve(scenario, headline=("left",))
    factors = {"operating_model.capacity": [1000, 3000], "operating_model.growth": [0.1, 0.2]}
    scenario = vary(vary(scenario, "t", factors), "p", {"tac": [100, 300]})
    effects = json.loads(run(scenario, statistics_only=True).tree.attrs["effects"])
    found = {
        (procedure, factor.rpartition(".")[2], level): (value, change)
        for procedure, factor, level, value, change in zip(
            *(effects[name] for name in ("procedure", "factor", "level", "value", "change")),
            strict=True,
        )
    }
    assert found["p[tac=100]", "capacity", "3000"] == pytest.approx((2900, 2000))
    assert found["p[tac=300]", "growth", "0.2"] == pytest.approx((1700, 0))
    assert found["p", "tac", "300"] == pytest.approx((1700, -200))


def test_a_large_study_compares_with_the_baseline_but_keeps_every_pair_in_the_reference_set():
    scenario = study(
        {f"p{n}": ConstantCatch(tac=n) for n in range(20)},
        {f"t{n}": Trial(Pond(growth=0.1 * n)) for n in range(6)},
        statistics={"mean_catch": Mean(), "risk": Risk(tonnes=1)},
        baseline="p7",
        sims=3,
        years=1,
    )
    table = run(scenario, statistics_only=True).differences
    table = table.query("statistic == 'mean_catch' and trial == minus_trial")
    assert (table.trial == "reference set").sum() == 190
    one = table[table.trial == "t3"]
    assert set(one.minus_procedure) == {"p7"}
    np.testing.assert_allclose(one.difference, np.delete(np.arange(20) - 7, 7))
