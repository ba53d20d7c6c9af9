import numpy as np
import pytest

from mse_core import Scenario, Trial, run
from mse_core.analysis.estimates import Estimator
from mse_core.results.evaluation import stored_trajectories
from mse_standard import HarvestRate, Mean, NoCatch, Percentile, Risk
from toys import Pond, pond_scenario

RUNS, SIMS = 200, 300
STATISTICS = {
    "mean": Mean(),
    "percentile": Percentile(percent=10),
    "risk_2": Risk(type=2, tonnes=450),
    "risk_3": Risk(type=3, tonnes=450),
}
RATES = {"light": HarvestRate(rate=0.2), "heavy": HarvestRate(rate=0.22)}


def test_errors_agree_with_the_spread_over_independent_runs():
    # Simulations are independent, so one long run can be cut into many.
    results = run(
        pond_scenario(
            procedures=RATES,
            sims=RUNS * SIMS,
            default_statistics=False,
            statistics={"mean": Mean()},
        )
    )
    whole = [stored_trajectories(results, "pond", name, range(RUNS * SIMS)) for name in RATES]
    found = {}
    for name, statistic in STATISTICS.items():
        parts = [np.split(statistic.per_simulation(each), RUNS, axis=-1) for each in whole]
        for seed, pair in enumerate(zip(*parts, strict=True)):
            estimator = Estimator(seed, SIMS)
            light, heavy = (estimator.estimate(statistic, [values]) for values in pair)
            for case, each in {"light": light, "heavy": heavy, "paired": heavy - light}.items():
                found.setdefault((name, case), []).append((each.value, each.se))
    assert len(found) == 12
    ratios = {}
    for case, pairs in found.items():
        values, errors = np.transpose(pairs)
        ratios[case] = round(float(np.sqrt(np.mean(errors**2)) / values.std(ddof=1)), 2)
    print(ratios)  # With pytest -s, this gives the table in the manual.
    # A spread from 200 runs is itself uncertain by 5%.
    assert all(0.85 < ratio < 1.2 for ratio in ratios.values()), ratios


def test_a_large_runs_median_has_the_textbook_error():
    sims = 40_000
    values = np.random.default_rng(1).standard_normal(sims)
    estimate = Estimator(seed=1, sims=sims).estimate(Percentile(percent=50), [values])
    assert estimate.se == pytest.approx(np.sqrt(np.pi / 2 / sims), rel=0.15)


@pytest.fixture(scope="module")
def weighted():
    trials = {
        "calm": Trial(Pond(process_sd=0.1), weight=3),
        "rough": Trial(Pond(process_sd=0.3), weight=1),
        "apart": Trial(Pond(growth=0.1), role="robustness", weight=100),
    }
    procedures = RATES | {"twin": RATES["light"], "closed": NoCatch()}
    return run(Scenario(trials=trials, procedures=procedures, statistics=STATISTICS, sims=200))


def mean_catches(results, trial, procedure):
    return results[trial].catch.sel(procedure=procedure).sum("component").mean("year").to_numpy()


def error_of_mean(values):
    return values.std(ddof=1) / np.sqrt(len(values))


def test_the_reference_set_weighs_trials_that_share_their_random_numbers(weighted):
    table = weighted.reference_set.set_index(["procedure", "statistic"])
    pooled = sum(
        w * mean_catches(weighted, t, "light") for t, w in [("calm", 0.75), ("rough", 0.25)]
    )
    assert table.value["light", "mean"] == pytest.approx(pooled.mean())
    assert table.se["light", "mean"] == pytest.approx(error_of_mean(pooled))
    yearly = {
        trial: (weighted[trial].biomass.sel(procedure="light") < 450).mean("sim")
        for trial in ("calm", "rough")
    }
    worst = float((0.75 * yearly["calm"] + 0.25 * yearly["rough"]).max())
    assert table.value["light", "risk_3"] == pytest.approx(worst)


@pytest.mark.parametrize(
    ("first", "second"),
    [(("calm", "heavy"), ("calm", "light")), (("rough", "light"), ("calm", "light"))],
)
def test_differences_are_paired(weighted, first, second):
    keys = ["trial", "procedure", "minus_trial", "minus_procedure", "statistic"]
    row = weighted.differences.set_index(keys).loc[*first, *second, "mean"]
    paired = mean_catches(weighted, *first) - mean_catches(weighted, *second)
    assert row.difference == pytest.approx(paired.mean())
    assert row.se == pytest.approx(error_of_mean(paired))


def test_noise_is_called_noise_with_the_simulations_that_would_settle_it(weighted):
    table = weighted.differences
    twins = table.query("procedure == 'twin' and minus_procedure == 'light'")
    assert len(twins)
    assert (twins[["difference", "se"]] == 0).all(axis=None)
    assert twins.within_noise.all()
    noisy = table[table.within_noise & (table.difference != 0)]
    assert len(noisy)
    assert (noisy.difference.abs() <= 1.96 * noisy.se).all()
    error_then = noisy.se * np.sqrt(200 / noisy.sims_needed)
    np.testing.assert_allclose(noisy.difference.abs() / error_then, 2.8, rtol=0.01)
    assert (table[~table.within_noise].eval("abs(difference) > 1.96 * se")).all()
