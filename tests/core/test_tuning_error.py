"""Another seed gives another tuned value. The reported errors must allow for that."""

import attrs
import numpy as np
import pytest

from mse_allocation import FixedShares
from mse_core import Objective, Regret, Scenario, Trial, Tuning, run, tune
from mse_core.analysis.estimates import Estimator
from mse_standard import ConstantCatch, HarvestRate, Mean, Percentile, Risk
from toys import Pond, pond_scenario

SEEDS = 60


def test_errors_after_tuning_agree_with_the_spread_over_seeds():
    model = Pond(("west", "south"))
    limit = {"statistic": "risk", "target": 0.3}
    scenario = Scenario(
        trials={
            "even": Trial(model, FixedShares(shares=[0.5, 0.5])),
            "west": Trial(model, FixedShares(shares=[0.8, 0.2]), role="robustness"),
        },
        procedures={"rate": HarvestRate(rate=0), "fixed": ConstantCatch(tac=0)},
        statistics={"mean_catch": Mean(), "risk": Risk(component="west", tonnes=500)},
        default_statistics=False,
        tuning={
            "rate": Tuning(parameter="rate", between=(0, 0.5), **limit),
            "fixed": Tuning(parameter="tac", between=(0, 800), **limit),
        },
        regret=Regret(procedure="rate", trials=("even", "west")),
        sims=400,
        years=3,
    )
    found = []
    for seed in range(SEEDS):
        results = run(attrs.evolve(scenario, seed=seed), statistics_only=True)
        tuned = results.tuning.iloc[0]
        wrong = results.regret.query("tuned_for == 'even' and true_trial == 'west'").iloc[0]
        gain = results.differences.query("trial == minus_trial == 'even'").iloc[0]
        assert gain.statistic == "mean_catch"
        found.append(
            [
                (tuned.value, tuned.value_se),
                (wrong.excess, wrong.excess_se),
                (wrong.catch_forgone, wrong.catch_forgone_se),
                (gain.difference, gain.se),
            ]
        )
    values, errors = np.moveaxis(found, -1, 0)
    ratios = np.sqrt(np.mean(errors**2, axis=0)) / values.std(axis=0, ddof=1)
    # A spread from 60 seeds is itself uncertain by 9%.
    np.testing.assert_allclose(ratios, 1, atol=0.25)


@pytest.mark.parametrize(("most_risk", "bound_by"), [(0.3, "objective"), (1, "peak")])
def test_errors_of_the_most_catch_agree_with_the_spread_over_seeds(most_risk, bound_by):
    scenario = pond_scenario(
        procedures={"rate": HarvestRate(rate=0)},
        statistics={"mean_catch": Mean(years=(2003, 2003)), "risk": Risk(tonnes=500)},
        default_statistics=False,
        objectives={"risk": Objective(at_most=most_risk)},
        tuning={"rate": Tuning(parameter="rate", between=(0, 0.8))},
        sims=400,
        years=3,
    )
    answers = [tune(scenario, "rate", seed=seed) for seed in range(40)]
    assert {answer.bound_by for answer in answers} == {bound_by}
    found = [[(each.value, each.value_se), (each.catch, each.catch_se)] for each in answers]
    values, errors = np.moveaxis(found, -1, 0)
    ratios = np.sqrt(np.mean(errors**2, axis=0)) / values.std(axis=0, ddof=1)
    assert ((ratios > 0.7) & (ratios < 1.4)).all(), ratios


def test_a_mean_less_a_percentile_is_paired():
    # For normal values the variance of the median less the mean is (π/2 - 1) / n.
    sims = 20_000
    values, estimator = np.random.default_rng(3).standard_normal(sims), Estimator(1, sims)
    mean, median = (estimator.estimate(kind, [values]) for kind in (Mean(), Percentile(percent=50)))
    assert (median - mean).se == pytest.approx(np.sqrt((np.pi / 2 - 1) / sims), rel=0.15)
    assert (mean - median).se == (median - mean).se
