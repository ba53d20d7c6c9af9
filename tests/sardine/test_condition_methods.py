import numpy as np
import pytest
from scipy import optimize

from mse_core import InputError
from mse_sardine import Draws, FitOptions
from mse_sardine.conditioning.estimation import Hindcast, Normal, Objective
from mse_sardine.conditioning.least_squares import least_squares
from mse_sardine.models.curve_fit import fit_curve

YEARS = range(1984, 2184)
CURVES = {
    "hockey-stick": lambda spawners: 17 * np.minimum(spawners / 40_000, 1),
    "beverton-holt": lambda spawners: 17 * spawners / (40_000 + spawners),
}


def test_the_optimiser_agrees_with_scipy():
    time = np.linspace(0, 3, 20)[:, None]

    def predict(x):
        return 50 * x[0] * np.exp(-x[1] * time)

    targets = predict([2, 1.3]) + np.random.default_rng(1).standard_normal((20, 4))
    found = least_squares(predict, targets, np.array([0.1, 0.1]))
    assert found.converged.all()
    for parameters, target in zip(found.parameters.T, targets.T, strict=True):
        expected = optimize.least_squares(lambda x, y=target: predict(x)[:, 0] - y, [1, 1]).x
        assert parameters == pytest.approx(expected, rel=1e-3)


class Line(Hindcast):
    design = np.array([[1.0, 0], [1, 1], [1, 2], [1, 3]])
    logs = np.array([1.0, 1.4, 2.1, 2.4])

    def priors(self):
        return {"line": Normal(np.zeros(2), 0.5)}

    def data(self):
        return {"y": Normal(self.logs, 0.3)}

    def simulate(self, parameters):
        line = parameters["line"]
        return {"y": np.exp(self.design @ line), "missed": np.zeros((1, line.shape[1]))}


def test_the_bootstrap_of_a_linear_model_is_its_posterior():
    covariance = np.linalg.inv(Line.design.T @ Line.design / 0.3**2 + np.eye(2) / 0.5**2)
    objective = Objective(Line())
    noise = np.random.default_rng(1).standard_normal((6, 10_000))
    drawn = objective.bootstrap(objective.best_fit(), noise).parameters
    assert drawn.mean(axis=1) == pytest.approx(covariance @ Line.design.T @ Line.logs / 0.09, 0.02)
    assert np.cov(drawn) == pytest.approx(covariance, rel=0.06)


def simulated(curve, years=YEARS, draws=100):
    """Each draw is a separate history, with σR = 0.6 and a correlation of 0.4."""
    random = np.random.default_rng(2)
    spawners = np.exp(random.uniform(np.log(8e3), np.log(3e5), (draws, len(years))))
    residuals = 0.6 * random.standard_normal(spawners.shape)
    for year in range(1, len(years)):
        residuals[:, year] = 0.4 * residuals[:, year - 1] + 0.84**0.5 * residuals[:, year]
    recruits = CURVES[curve](spawners) * np.exp(residuals)
    return {"all_spawning_biomass": spawners, "all_recruits": recruits}, residuals


@pytest.mark.parametrize("curve", CURVES)
def test_a_curve_is_recovered_as_a_median_despite_the_peak_and_a_gap(curve):
    values, residuals = simulated(curve)
    values["all_recruits"][:, 16:19] *= 1000
    values["all_recruits"][:, 70] = np.nan
    fit = fit_curve(Draws(values, YEARS), "all", curve, FitOptions())
    assert np.median(fit.maximum) == pytest.approx(17, rel=0.05)
    assert np.exp(np.log(fit.spawners).mean()) == pytest.approx(40_000, rel=0.07)
    assert np.median(fit.sd) == pytest.approx(0.6, rel=0.04)
    assert fit.correlation.mean() == pytest.approx(0.4, abs=0.04)
    assert np.std(fit.residual - residuals[:, -2]) < 0.15


def test_next_to_no_recruits_are_left_out_for_the_south_alone():
    values, _ = simulated("hockey-stick", draws=20)
    values["all_recruits"][:, [5, 50]] = 1e-5
    values |= {name.replace("all", "south"): history for name, history in values.items()}
    south, whole = (
        np.median(fit_curve(Draws(values, YEARS), stock, "hockey-stick", FitOptions()).sd)
        for stock in ("south", "all")
    )
    assert south == pytest.approx(0.6, rel=0.06)
    assert whole > 1


def test_a_curves_spread_is_that_of_its_estimate_over_repeated_histories():
    years = range(1984, 2044)
    values, _ = simulated("hockey-stick", years, draws=300)
    repeated = {name: np.tile(history[:1], (300, 1)) for name, history in values.items()}
    across, within = (
        np.log(fit_curve(Draws(each, years), "all", "hockey-stick", FitOptions()).maximum).std()
        for each in (values, repeated)
    )
    # A draw from each history carries the sampling error twice: in the history and in the draw.
    assert across / within == pytest.approx(2**0.5, rel=0.25)


def test_too_few_years_of_recruits_are_refused():
    values, _ = simulated("hockey-stick", draws=2)
    values["all_recruits"][:, 8:] = np.nan
    with pytest.raises(InputError, match="10 usable years of all_recruits, and there are 7"):
        fit_curve(Draws(values, YEARS), "all", "hockey-stick", FitOptions())
