"""The batched bootstrap, and the error that comes from a model's limited set of draws."""

import math

import attrs
import numpy as np
import pytest

from mse_core import PerformanceStatistic, Scenario, Trial, run
from mse_core.analysis.estimates import Estimator
from mse_standard import CatchShare, ConstantCatch, HarvestRate, Mean, Percentile, Risk
from report_studies import DrawnPond
from toys import Pond


@attrs.frozen
class OneByOne(PerformanceStatistic):
    """An outsider's statistic, which has only `summarise`."""

    inner: PerformanceStatistic

    def per_simulation(self, run):
        return self.inner.per_simulation(run)

    def summarise(self, values, weights):
        return self.inner.summarise(values, weights)


def examples(sims, trials):
    random = np.random.default_rng(sims)
    levels = [random.lognormal(size=sims) for _ in range(trials)]
    for percent in (0, 10, 50, 99, 100):
        yield Percentile(percent=percent), levels
    yield Percentile(percent=50), [each.round() for each in levels]
    yield Risk(type=3, tonnes=1), [random.random((4, sims)) < 0.3 for _ in levels]
    yield CatchShare(component="a"), [np.stack([each, each.round()]) for each in levels]


@pytest.mark.parametrize(("sims", "trials"), [(2, 1), (7, 2), (300, 1), (2100, 1)])
def test_all_resamples_at_once_equal_one_at_a_time(sims, trials):
    estimator, weights = Estimator(1, sims), [1 / trials] * trials
    for statistic, values in examples(sims, trials):
        quick, slow = (
            estimator.estimate(each, values, weights).errors(draws=5)
            for each in (statistic, OneByOne(statistic))
        )
        assert quick == pytest.approx(slow, rel=1e-5, nan_ok=True), statistic


def test_with_unequal_weights_they_nearly_do():
    estimator = Estimator(1, 400)
    for statistic, values in examples(400, 2):
        if getattr(statistic, "percent", 50) in (10, 50):
            quick, slow = (
                estimator.estimate(each, values, [0.85, 0.15]).errors(draws=40)
                for each in (statistic, OneByOne(statistic))
            )
            assert quick == pytest.approx(slow, rel=0.05, abs=1e-9), statistic


@pytest.mark.parametrize("share", [0.1, 0.3, 1 / 3])
@pytest.mark.parametrize("sims", [100, 1000])
def test_simulations_that_are_all_alike_have_no_error_whatever_the_weights(sims, share):
    ones = np.ones(sims)
    for statistic, values in [
        (Percentile(percent=100 * share), [ones, 5 * ones]),
        (Risk(type=3, tonnes=1), [np.ones((2, sims), bool), np.zeros((2, sims), bool)]),
        (CatchShare(component="a"), [np.stack([part * ones, 10 * ones]) for part in (3, 7)]),
    ]:
        assert Estimator(1, sims).estimate(statistic, values, [share, 1 - share]).se == 0


def test_a_summary_can_be_a_whole_number():
    class Count(Mean):
        def summarise(self, values, weights):
            return int(values.sum())

    # A binomial count, whose error is the root of n p (1 - p).
    estimate = Estimator(1, 400).estimate(Count(), [np.arange(400) % 2])
    assert (estimate.value, estimate.se) == (200, pytest.approx(10, rel=0.15))


def test_a_subclass_with_its_own_summary_is_not_given_its_parents_shortcut():
    class Doubled(Percentile):
        def summarise(self, values, weights):
            return 2 * super().summarise(values, weights)

    values, estimator = [np.random.default_rng(1).random(50)], Estimator(1, 50)
    plain, doubled = (estimator.estimate(each, values) for each in (Percentile(), Doubled()))
    assert doubled.se == pytest.approx(2 * plain.se)


def test_the_error_with_draws_is_the_spread_over_fresh_sets_of_draws():
    statistics = {
        "mean": Mean(variable="biomass"),
        "median": Percentile(variable="biomass", percent=50),
        "risk_2": Risk(type=2, tonnes=550),
        "risk_3": Risk(type=3, tonnes=550),
    }
    found = {}
    for seed in range(40):
        scenario = Scenario(
            trials={"pond": Trial(DrawnPond(process_sd=0.1, sample=seed))},
            procedures={"rate": HarvestRate(rate=0.1), "fixed": ConstantCatch(tac=200)},
            statistics=statistics,
            default_statistics=False,
            sims=1500,
            years=2,
            seed=seed,
        )
        results = run(scenario, statistics_only=True)
        for row in results.performance.query("procedure == 'fixed'").itertuples():
            found.setdefault(row.statistic, []).append((row.value, row.se, row.se_with_draws))
        for row in results.differences.itertuples():
            pair = (row.difference, row.se, row.se_with_draws)
            found.setdefault(f"{row.statistic}, paired", []).append(pair)
    ratios = {}
    for case, rows in found.items():
        values, *errors = np.transpose(rows)
        ratios[case] = [math.sqrt(np.mean(each**2)) / values.std(ddof=1) for each in errors]
    print(
        {case: np.round(pair, 2).tolist() for case, pair in ratios.items()}
    )  # The manual's table.
    assert len(ratios) == 8
    assert all(0.7 < whole < 1.4 for _, whole in ratios.values()), ratios
    assert ratios["mean"][0] < 0.3


def test_without_draws_the_two_errors_are_one():
    scenario = Scenario(
        trials={"t": Trial(Pond())}, procedures={"p": HarvestRate(rate=0.1)}, sims=9
    )
    table = run(scenario, statistics_only=True).performance
    assert table.se.tolist() == table.se_with_draws.tolist()
