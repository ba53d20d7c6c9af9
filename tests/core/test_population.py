import math

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from mse_core import DoubtfulInputWarning, InputError
from mse_core.population import (
    autocorrelated,
    beverton_holt,
    by_year,
    grow_older,
    hockey_stick,
    pulse_catch,
    safe_ratio,
    survival,
    weighted_total,
)

SELECTIVITY = np.array([[0.2], [0.4], [0.8]])
WEIGHT = np.array([[1.0], [2.0], [5.0]])
NUMBERS = np.array([[100.0], [50.0], [10.0]])


def test_a_pulse_takes_each_age_by_its_selectivity():
    # 20 + 40 + 40 t are available, so 25 t is F = 0.25.
    left, catch, harvest = pulse_catch(NUMBERS, SELECTIVITY, WEIGHT, 25.0, 0.9)
    assert (catch[0], harvest[0]) == (25, pytest.approx(0.25))
    assert left[:, 0] == pytest.approx([95, 45, 8])


def test_a_pulse_stops_at_the_limit_of_the_most_selected_age():
    left, catch, _ = pulse_catch(NUMBERS, SELECTIVITY, WEIGHT, 1e9, 0.9)
    assert left[2, 0] == pytest.approx(1)
    assert catch[0] == pytest.approx(100 * 0.9 / 0.8)


@given(arrays(float, (3, 4), elements=st.floats(0, 1e6)), st.floats(0, 1e8))
def test_a_pulse_conserves_mass_and_leaves_its_input_alone(numbers, wanted):
    numbers.setflags(write=False)
    left, catch, _ = pulse_catch(numbers, SELECTIVITY, WEIGHT, wanted, 0.95)
    assert (left >= 0).all()
    assert (catch <= wanted).all()
    assert ((numbers - left) * WEIGHT).sum(axis=0) == pytest.approx(catch, abs=1e-6)


@pytest.mark.parametrize("labelled", [pd.Series, xr.DataArray])
def test_a_pulse_takes_a_labelled_selectivity(labelled):
    numbers, selectivity = np.array([100.0, 50.0]), labelled([0.5, 1.0])
    left, catch, _ = pulse_catch(numbers, selectivity, np.ones(2), 10.0, 0.9)
    assert (float(catch), np.asarray(left).tolist()) == (10, pytest.approx([95, 45]))


def test_a_weighted_total_rounds_alike_for_one_simulation_and_many():
    numbers, weight = np.random.default_rng(1).random((2, 21, 50))
    together = weighted_total(numbers, weight)
    assert together == pytest.approx((numbers * weight).sum(axis=0))
    alone = [weighted_total(numbers[:, [sim]], weight[:, [sim]])[0] for sim in range(50)]
    assert together.tolist() == alone


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("sims", [1, 2, 1000, 5000])
def test_a_weighted_total_adds_the_ages_in_order_at_any_size(sims, order):
    numbers, weight = (
        np.array(a, order=order) for a in np.random.default_rng(2).random((2, 21, sims))
    )
    expected = 0.0
    for of_age, weight_of_age in zip(numbers, weight, strict=True):
        expected = expected + of_age * weight_of_age
    assert np.array_equal(weighted_total(numbers, weight), expected)


def test_a_weighted_total_takes_one_plain_weight_for_each_age():
    numbers = np.array([[1.0, 2.0], [10.0, 20.0]])
    for weight in ([3, 5], np.array([3.0, 5.0]), np.array([[3.0], [5.0], [7.0]])):
        assert weighted_total(numbers, weight).tolist() == [53, 106]


def test_the_oldest_age_is_a_plus_group():
    assert grow_older(NUMBERS, 7.0)[:, 0].tolist() == [7, 100, 60]


def test_survival_is_exponential():
    assert survival(math.log(4), 0.5) == pytest.approx(0.5)


def test_recruitment_curves_pass_through_their_named_points():
    spawners = np.array([0.0, 10.0, 20.0, 60.0])
    assert hockey_stick(spawners, 8.0, 20.0).tolist() == [0, 4, 8, 8]
    assert beverton_holt(spawners, 12.0, 20.0) == pytest.approx([0, 4, 6, 9])


def test_a_ratio_over_nothing_is_the_fallback():
    assert safe_ratio(np.array([1.0, 0.0, 6.0]), np.array([0.0, 0.0, 3.0]), 9).tolist() == [9, 9, 2]


def test_an_autocorrelated_series_forgets_its_start_and_has_unit_variance():
    series = autocorrelated(np.random.default_rng(1).standard_normal((30, 20_000)), 0.6, 2.0)
    assert series[:3].mean(axis=1) == pytest.approx([1.2, 0.72, 0.432], abs=0.03)
    assert series[-1].std() == pytest.approx(1, abs=0.02)
    assert np.corrcoef(series[-2:])[0, 1] == pytest.approx(0.6, abs=0.02)


def test_a_value_by_year_holds_until_the_next():
    values = by_year({2003: 2.0, 1990: 0.5}, range(2001, 2005))
    assert values.tolist() == [0.5, 0.5, 2, 2]


def test_a_year_that_cannot_be_meant_is_refused_or_doubted():
    with pytest.raises(InputError, match="write years in full"):
        by_year({5: 0.5}, range(2001, 2005))
    with pytest.warns(DoubtfulInputWarning, match="from 2081 on has no effect"):
        by_year({2081: 0.5}, range(2001, 2005))
