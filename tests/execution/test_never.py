"""Tuning and objectives on a statistic whose value can be never, which is infinite."""

import math

import attrs
import numpy as np
import pytest

from mse_core import (
    DoubtfulInputWarning,
    Meaning,
    Objective,
    PerformanceStatistic,
    Scenario,
    Trial,
    Tuning,
    run,
    tune,
)
from mse_core.report.page import report_page
from mse_core.results.choice import Choice
from mse_core.results.study import Study
from mse_standard import ConstantCatch, Mean, Risk
from toys import Pond, pond_scenario

SEARCH = {"parameter": "tac", "between": (1, 60)}


@attrs.frozen
class Wait(PerformanceStatistic):
    """A tenth of the TAC, with a little noise, or never beyond 2.2."""

    def per_simulation(self, run):
        return run.select("tac")[0] / 10 * np.exp(run.select("shock")[0] / 2)

    def summarise(self, values, weights):
        mean = float(np.sum(values * weights))
        return math.inf if mean > 2.2 else mean

    def meaning(self, run):
        return Meaning("The wait.", better="lower")


def waiting(tac=10, **settings):
    procedures = {"p": ConstantCatch(tac=tac)}
    return pond_scenario(procedures=procedures, statistics={"wait": Wait()}, **settings)


@pytest.fixture(scope="module")
def noise():
    return float(np.exp(run(waiting())["pond"].shock.isel(year=0) / 2).mean())


def test_a_target_is_found_though_one_end_of_the_range_is_never(noise):
    tuned = tune(waiting(), "p", Tuning(statistic="wait", target=1, **SEARCH))
    assert tuned.value == pytest.approx(10 / noise, rel=1e-3)


def test_the_most_catch_is_found_right_beside_never(noise):
    tuned = tune(waiting(objectives={"wait": Objective(at_most=2.19)}), "p", Tuning(**SEARCH))
    assert tuned.value == pytest.approx(21.9 / noise, rel=1e-3)
    assert tuned.value_se != 0


@pytest.mark.parametrize("mean", [2.19, 2.21, 5])
def test_a_wait_far_beyond_its_limit_is_not_met_though_its_error_is_unknown(noise, mean):
    results = run(waiting(10 * mean / noise, objectives={"wait": Objective(at_most=1)}))
    assert set(results.objectives.verdict) == {"not met"}


def test_a_tuned_procedure_that_never_gets_there_is_not_met_and_evaluate_warns():
    tuning = {"p": Tuning(statistic="mean_catch", target=50, **SEARCH)}
    results = run(waiting(objectives={"wait": Objective(at_most=1)}, tuning=tuning))
    assert set(results.objectives.verdict) == {"not met"}
    with pytest.warns(DoubtfulInputWarning, match="take the tuned values as given"):
        results.evaluate({"mine": Mean()})


def test_an_objective_that_only_one_reference_trial_defines_still_counts():
    results = run(
        Scenario(
            trials={"two": Trial(Pond(("west", "south")), "uniform"), "one": Trial(Pond())},
            procedures={"heavy": ConstantCatch(tac=600), "light": ConstantCatch(tac=1)},
            statistics={"west_risk": Risk(component="west", tonnes=200)},
            objectives={"west_risk": Objective(at_most=0.2), "mean_catch": Objective(at_least=0.5)},
            sims=50,
        )
    )
    choice = Choice(Study(results), "reference set")
    assert (choice.standing("heavy"), choice.leaders) == ("not met", ["light"])
    assert "west" in report_page(results).decode()
