import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mse_core import InputError
from mse_lobster.standardisation import fit_linear_model


def test_matches_the_published_trawl_index(outside_data):
    shots = pd.read_csv(outside_data / "checks" / "trawl_shots.csv")
    expected = pd.read_csv(outside_data / "checks" / "trawl_index.csv")
    names = ["year", "zone", "vessel", "month", "day_night", "depth_class"]
    fit = fit_linear_model(np.log(shots.catch_kg / shots.effort), {n: shots[n] for n in names})
    effect, se = fit.estimate(fit.effects("year"))
    index = np.exp(effect + se**2 / 2)
    assert fit.levels("year") == tuple(expected.year)
    np.testing.assert_allclose(se, expected.se, atol=1e-6, rtol=0)
    np.testing.assert_allclose(index / index.mean(), expected["index"], atol=1e-6, rtol=0)


def test_one_factor_gives_differences_of_means():
    fit = fit_linear_model([1, 3, 6, 8, 10], {"boat": ["a", "a", "b", "b", "b"]})
    assert fit.columns == (("intercept", None), ("boat", "b"))
    assert fit.coefficients == pytest.approx([2, 6])
    assert fit.residual_sd == pytest.approx(np.sqrt(10 / 3))
    assert fit.standard_errors == pytest.approx(np.sqrt(10 / 3 * np.array([1 / 2, 1 / 2 + 1 / 3])))


@pytest.mark.parametrize(("offset", "unit"), [(0, 1), (1e9, 1), (0, 1e-9), (0, 1e9)])
def test_a_covariate_matches_polyfit_in_any_unit(offset, unit):
    x = np.arange(20.0)
    y = 3 - 0.5 * x + np.random.default_rng(1).normal(size=20)
    (slope, intercept), covariance = np.polyfit(x, y, 1, cov=True)
    fit = fit_linear_model(y, covariates={"x": offset + unit * x})
    assert fit.coefficients == pytest.approx(
        [intercept - slope * offset, slope / unit], rel=1e-9, abs=0
    )
    assert fit.standard_errors[1] == pytest.approx(
        np.sqrt(covariance[0, 0]) / unit, rel=1e-9, abs=0
    )


@given(seed=st.integers(0, 10**6), levels=st.integers(2, 12))
def test_sparse_designs_match_the_singular_value_decomposition(seed, levels):
    """So few records for so many levels leave all manner of aliasing."""
    random = np.random.default_rng(seed)
    a, b = random.integers(levels, size=(2, 2 * levels + 2))
    y = random.normal(size=len(a))
    fit = fit_linear_model(y, {"a": a, "b": b, "nest": b // 2}, {"size": 0.3 * b})
    dense = np.column_stack([v == level for v in (a, b) for level in np.unique(v)]).astype(float)
    inverse = np.linalg.pinv(dense, rcond=1e-9)
    assert fit.degrees_of_freedom == len(y) - np.linalg.matrix_rank(dense)
    np.testing.assert_allclose(fit.fitted, dense @ inverse @ y, atol=1e-9)

    contrasts = np.eye(dense.shape[1])[: len(np.unique(a))] - np.eye(dense.shape[1])[0]
    estimable = np.abs(contrasts @ inverse @ dense - contrasts).max(axis=1) < 1e-8
    errors = fit.residual_sd * np.linalg.norm(contrasts @ inverse, axis=1)
    expected = np.where(estimable, [contrasts @ inverse @ y, errors], np.nan)
    np.testing.assert_allclose(fit.estimate(fit.effects("a")), expected, atol=1e-9)


def test_the_later_of_two_aliased_columns_is_dropped_and_named():
    grid, area = list("ppqqrrss"), [1, 1, 1, 1, 2, 2, 2, 2]
    fit = fit_linear_model(np.arange(8.0) ** 2, {"grid": grid, "area": area})
    assert fit.aliased_columns == [("area", 2)]
    assert np.isnan(fit.coefficients[-1])
    assert np.isnan(fit.estimate(fit.effects("grid"))[0]).tolist() == [False, False, True, True]
    assert fit.comparable_groups(fit.effects("grid")).tolist() == [0, 0, 2, 2]
    assert "area" in fit.confounded_terms(fit.effects("grid")[2])


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_a_slope_that_a_factor_explains_has_no_estimate_in_any_unit(unit):
    boat = np.repeat([1, 2, 5], 3)
    fit = fit_linear_model(np.arange(9.0) ** 2, {"boat": boat}, {"length": boat * unit})
    assert np.isnan(fit.estimate(fit.effects("length"))).all()
    assert np.isnan(fit.estimate(fit.effects("boat"))[0][1:]).all()


def test_one_record_among_many_is_enough_to_link_two_fleets():
    year = np.repeat([0, 1], 100_000)
    boat = year.copy()
    boat[-1] = 0
    fit = fit_linear_model(0.25 * year + 2.0 * boat, {"year": year, "boat": boat})
    assert fit.coefficients == pytest.approx([0, 0.25, 2], abs=1e-10)


def test_terms_that_never_vary_are_dropped():
    fit = fit_linear_model([1, 2, 6], {"gps": ["y"] * 3}, {"traps": [0.3, 0.1 + 0.2, 0.3]})
    assert fit.constant_terms == ("gps", "traps")
    assert fit.coefficients == pytest.approx([3])


@pytest.mark.parametrize(
    ("response", "factors", "covariates", "message"),
    [
        ([1, -np.inf, 2], {}, {}, "finite numbers"),
        ([1, 2, 3], {"a": [1, 2]}, {}, "'a' has 2 values for 3 records"),
        ([1, 2, 3], {"a": [1, np.nan, 1]}, {}, "'a' has a missing value"),
        ([1, 2, 3], {"a": ["x", np.nan, "x"]}, {}, "'a' has a missing value"),
        ([1, 2, 3], {"a": pd.array(["x", None, "x"], dtype="string")}, {}, "'a' has a missing"),
        ([1, 2, 3], {"a": ["x", 1, "1"]}, {}, "'a' mixes"),
        ([1, 2, 3], {}, {"x": [1, np.nan, 1]}, "'x' has a missing or infinite"),
        ([1, 2, 3], {"a": [1, 1, 2]}, {"a": [1, 2, 3]}, "Two terms are called 'a'"),
        ([1, 2, 3], {"a": [1, 2, 3]}, {}, "too few"),
    ],
)
def test_bad_terms_are_refused(response, factors, covariates, message):
    with pytest.raises(InputError, match=message):
        fit_linear_model(response, factors, covariates)
