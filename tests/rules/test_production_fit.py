"""The batched fit, against the truth, a textbook likelihood and SciPy."""

import attrs
import numpy as np
import pytest
from scipy.optimize import minimize

from mse_rules import ProductionModel
from production_data import histories, plain_nll, scipy_nll


@pytest.mark.parametrize("shape", ["schaefer", "fox"])
@pytest.mark.parametrize("timing", ["start", "end"])
def test_without_noise_it_recovers_the_truth(shape, timing):
    catch, indices, truth = histories(30, shape=shape, sds=(0,), process_sd=0)
    if timing == "end":
        indices = 1e-3 * truth["biomass"][np.newaxis, 1:]
    fit = ProductionModel(shape=shape, index_timing=timing).fit(catch, indices)
    assert (fit.converged & ~fit.on_bound).all()
    for name, values in {**truth, "q": 1e-3}.items():
        assert getattr(fit, name) == pytest.approx(values, rel=1e-4)
    peak = truth["r"] * truth["k"] / (4 if shape == "schaefer" else np.e)
    assert fit.msy == pytest.approx(peak, rel=1e-4)


def test_without_noise_it_recovers_a_first_biomass():
    catch, indices, truth = histories(10, patterns=["down and up"], sds=(0,), process_sd=0)
    fit = ProductionModel(depletion="estimated").fit(catch[12:], indices[:, 12:])
    assert fit.biomass == pytest.approx(truth["biomass"][12:], rel=1e-4)


@pytest.mark.parametrize(
    ("shape", "depletion", "sds"),
    [("schaefer", 1.0, (0.2,)), ("fox", 1.0, (0.1, 0.4)), ("schaefer", "estimated", (0.2,))],
)
def test_it_is_as_good_as_scipy_from_several_starts(shape, depletion, sds):
    catch, indices, _ = histories(6, 30, shape, sds=sds, seed=3)
    fit = ProductionModel(shape=shape, depletion=depletion).fit(catch, indices)
    misses = 0
    for n, nll in enumerate(fit.nll):
        data = catch[:, n], indices[..., n], shape
        first = fit.biomass[0, n] / fit.k[n]
        assert nll == pytest.approx(plain_nll(fit.r[n], fit.k[n], first, *data))
        misses += nll > scipy_nll(*data, depletion == "estimated") + 1e-3
    # Either search now and then misses a second peak. The benchmark measures how often.
    assert misses <= 1


def test_a_prior_is_a_penalty_on_log_r():
    catch, indices, truth = histories(1, patterns=["one way"])
    fit = ProductionModel(r_prior=(0.3, 0.2)).fit(catch, indices)

    def penalised(logs):
        penalty = ((logs[0] - np.log(0.3)) / 0.2) ** 2 / 2
        return plain_nll(*np.exp(logs), 1, catch[:, 0], indices[..., 0]) + penalty

    start = np.log([truth["r"][0], 2 * truth["k"][0]])
    best = minimize(penalised, start, method="Nelder-Mead", options={"xatol": 1e-7})
    assert [fit.r[0], fit.k[0]] == pytest.approx(np.exp(best.x), rel=1e-3)


@pytest.mark.parametrize("settings", [{}, {"shape": "fox", "depletion": "estimated"}])
def test_a_fit_has_the_same_bits_in_any_batch(settings):
    catch, indices, _ = histories(45, 25, sds=(0.2, 0.3), missing=0.3)
    model = ProductionModel(**settings)
    whole = model.fit(catch, indices)
    for part in (slice(0, 1), slice(1, 3), slice(3, 44), slice(44, 45)):
        alone = model.fit(catch[:, part], indices[..., part])
        for field in attrs.fields(type(whole))[1:]:
            found, expected = getattr(alone, field.name), getattr(whole, field.name)[..., part]
            assert np.array_equal(found, expected, equal_nan=True), field.name


def test_data_that_say_nothing_fail_or_end_on_a_bound():
    catch, indices = np.full((20, 3), 100.0), np.ones((1, 20, 3))
    catch[:, 0] = 0
    indices[0, 4:, 1] = np.nan
    indices[0, :, 2] = np.linspace(1, 2, 20)
    fit = ProductionModel().fit(catch, indices)
    assert fit.converged.tolist() == [False, False, True]
    assert fit.on_bound.tolist() == [False, False, True]
    assert np.isnan(fit.msy[:2]).all()


def test_an_index_with_too_few_values_is_left_out():
    catch, indices, _ = histories(3, sds=(0.2, 0.2), missing=0)
    indices[1, 4:] = np.nan
    both, first = (ProductionModel().fit(catch, each) for each in (indices, indices[:1]))
    assert np.array_equal(both.k, first.k)
