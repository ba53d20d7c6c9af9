import numpy as np
import pytest
from scipy import optimize, stats

from mse_core import InputError
from mse_sardine import Draws, FitOptions
from mse_sardine.conditioning.estimation import Hindcast, Objective, Term
from mse_sardine.conditioning.least_squares import least_squares
from mse_sardine.conditioning.robust_fit import robust_fit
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
    errors = np.random.default_rng(2).uniform(0.5, 2, targets.shape)
    found = least_squares(predict, targets, np.array([0.1, 0.1]), errors)
    assert found.converged.all()
    for parameters, y, error in zip(found.parameters.T, targets.T, errors.T, strict=True):
        expected, _ = optimize.curve_fit(lambda _, *x: predict(x)[:, 0], time, y, [1, 1], error)
        assert parameters == pytest.approx(expected, rel=1e-3)


class Linear(Hindcast):
    def __init__(self, design, logs, sd, prior_sd, heavy_tailed=False):
        self.design, self.term = design, Term(logs, sd, heavy_tailed=heavy_tailed)
        self.prior = Term(np.zeros(design.shape[1]), prior_sd, observed=False)

    def priors(self):
        return {"line": self.prior}

    def data(self):
        return {"y": self.term}

    def simulate(self, parameters):
        line = parameters["line"]
        return {"y": np.exp(self.design @ line), "missed": np.zeros((1, line.shape[1]))}


def fit_and_draws(hindcast):
    objective, random = Objective(hindcast), np.random.default_rng(1)
    fit = robust_fit(objective, objective.plain_fit(), tail_degrees=4)
    shape = (len(objective.centre), 10_000)
    return fit, fit.draw(random.standard_normal(shape), random.random(shape)).parameters


DESIGN, LOGS = np.array([[1.0, 0], [1, 1], [1, 2], [1, 3]]), np.array([1.0, 1.4, 2.1, 2.4])


def test_the_draws_of_a_linear_model_are_its_posterior_and_errors_are_never_narrowed():
    covariance = np.linalg.inv(DESIGN.T @ DESIGN / 0.3**2 + np.eye(2) / 0.5**2)
    fit, drawn = fit_and_draws(Linear(DESIGN, LOGS, 0.3, prior_sd=0.5))
    assert fit.error_factor == 1
    assert drawn.mean(axis=1) == pytest.approx(covariance @ DESIGN.T @ LOGS / 0.09, 0.02)
    assert np.cov(drawn) == pytest.approx(covariance, rel=0.06)


def test_errors_that_were_assumed_too_small_become_those_of_ordinary_regression():
    regression = stats.linregress(DESIGN[:, 1], LOGS)
    fit, drawn = fit_and_draws(Linear(DESIGN, LOGS, 0.01, prior_sd=100))
    assert fit.degrees_of_freedom == pytest.approx(4 - 2, rel=1e-3)
    assert drawn.std(axis=1) == pytest.approx(
        [regression.intercept_stderr, regression.stderr], 0.03
    )


def test_a_stray_value_does_not_drag_a_heavy_tailed_fit_whose_draws_are_near_its_posterior():
    logs = np.append(0.2 * stats.norm.ppf(np.linspace(0.05, 0.95, 19)), 5)
    fit, (drawn,) = fit_and_draws(Linear(np.ones((20, 1)), logs, 0.3, 100, heavy_tailed=True))
    level = np.linspace(-1, 1, 4001)
    posterior = stats.t.pdf(logs[:, None], 4, level, 0.3).prod(axis=0)
    assert fit.parameters == pytest.approx(level[posterior.argmax()], abs=0.002)
    assert abs(drawn.mean()) < 0.01 < 0.2 < logs.mean()
    assert drawn.std() == pytest.approx(np.cov(level, aweights=posterior, ddof=0) ** 0.5, rel=0.06)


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
