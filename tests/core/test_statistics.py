"""Each statistic against a calculation by hand."""

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mse_core import InputError, Trajectories
from mse_core.analysis.estimates import point_estimate
from mse_standard import (
    AnnualVariation,
    BiomassRatio,
    CatchShare,
    Closures,
    Frequency,
    HarvestProportion,
    Mean,
    Percentile,
    Risk,
)
from mse_standard.quantiles import weighted_percentile


def by_component(west, south):
    """From rows of simulations to (year, component, sim)."""
    return np.array([west, south], dtype=float).transpose(2, 0, 1)


def trajectories(biomass, without_fishing=None):
    catch = by_component([[10, 30, 0], [20, 20, 20]], [[10, 10, 0], [0, 20, 60]])
    values = {
        "biomass": biomass,
        "catch": catch,
        "tac": catch.sum(axis=1),
        "alarm": np.array([[True, False], [False, False], [True, True]]),
    }
    return Trajectories(
        years=range(2001, 2004),
        components=("west", "south"),
        values=values,
        past={"biomass": by_component([[60, 100], [120, 200]], [[100, 100], [100, 100]])},
        units=dict.fromkeys(values, "t"),
        without_fishing=lambda: without_fishing,
    )


RUN = trajectories(
    by_component([[50, 40, 120], [250, 100, 300]], np.full((2, 3), 100)),
    trajectories(by_component([[200, 200, 240], [400, 400, 300]], np.full((2, 3), 100))),
)
WEST_2000 = {"component": "west", "reference_years": (2000, 2000)}


@pytest.mark.parametrize(
    ("statistic", "expected"),
    [
        (Mean(), (60 + 140) / 6),
        (Mean(component="south", years=(2002, 2003)), (10 + 0 + 20 + 60) / 4),
        (Mean(variable="biomass", component="west", years=(2000, 2001)), 600 / 4),
        (Percentile(percent=25), 0.75 * 20 + 0.25 * 140 / 3),
        (Risk(type=1, **WEST_2000), 3 / 6),
        (Risk(type=2, **WEST_2000), 1),
        (Risk(type=3, **WEST_2000), 1),
        (Risk(type=3, component="west", tonnes=100), 1 / 2),
        (Risk(type=2, **WEST_2000, years=(2003, 2003)), 0),
        (Risk(type=1, component="west", reference_years=(1999, 2000), fraction=0.6), 1 / 6),
        (Risk(type=1, tonnes=150), 1 / 6),
        (BiomassRatio(component="west"), (1.2 + 1.5) / 2),
        (BiomassRatio(component="west", of="lowest", percent=0), 0.4),
        (BiomassRatio(component="west", year=2001, reference_years=(1999, 1999)), 35 / 24),
        (BiomassRatio(component="west", against="no-catch"), (0.5 + 1) / 2),
        (BiomassRatio(component="west", of="lowest", against="no-catch"), (0.2 + 1 / 3) / 2),
        (AnnualVariation(), ((20 + 40) / 60 + (20 + 40) / 140) / 2),
        (AnnualVariation(years=(2003, 2003)), 0),
        (Closures(), 1 / 6),
        (Closures(at_most=20), 3 / 6),
        (Frequency(flag="alarm"), 3 / 6),
        (CatchShare(component="west"), (0.5 + 0.75 + 1 + 0.5 + 0.25) / 5),
        (CatchShare(component="west", when_biomass_below_years=(2000, 2000)), (0.75 + 0.25) / 2),
        (HarvestProportion(component="west"), (0.1 + 0.6 + 0 + 0.1 + 0.08 + 0.2) / 6),
        (HarvestProportion(component="west", at_least=0.2), 2 / 6),
    ],
    ids=str,
)
def test_value(statistic, expected):
    assert point_estimate(statistic, [statistic.per_simulation(RUN)], [1]) == pytest.approx(
        expected
    )
    assert statistic.meaning(RUN).definition.endswith(".")


def test_a_risk_says_what_its_threshold_is():
    risk = Risk(variable="biomass", reference_years=(1999, 2000), fraction=0.1, component="west")
    assert risk.meaning(RUN).definition == (
        "Probability that west biomass is below 10% of its 1999–2000 mean at least once in "
        "2001–2003 (risk 2)."
    )


@pytest.mark.parametrize(
    "settings", [{}, {"tonnes": 1, "reference_years": (1, 1)}, {"reference_years": (2, 1)}]
)
def test_a_risk_needs_one_clear_threshold(settings):
    with pytest.raises(InputError, match="reference_years"):
        Risk(**settings)


@given(st.lists(st.floats(-1e6, 1e6), min_size=1, max_size=20), st.floats(0, 100))
def test_equal_weights_give_numpys_percentile(values, percent):
    weights = np.full(len(values), 1 / len(values))
    found = weighted_percentile(np.array(values), weights, percent)
    assert found == pytest.approx(np.percentile(values, percent), abs=1e-6)


def test_a_weighted_percentile_is_that_of_the_mixture():
    # Three quarters U(0, 1) and a quarter U(1, 2): the median is 2/3.
    grid = np.linspace(0, 1, 2001)
    median = point_estimate(Percentile(percent=50), [grid, grid + 1], [0.75, 0.25])
    assert median == pytest.approx(2 / 3, abs=1e-3)


def test_a_constant_catch_does_not_vary_however_it_is_split():
    west = np.random.default_rng(1).random((20, 50))
    catch = np.stack([west, 1 - west], axis=1) * 333.3
    assert np.ptp(catch.sum(axis=1)) > 0
    constant = attrs.evolve(RUN, years=range(2001, 2021), values={"catch": catch})
    assert not AnnualVariation().per_simulation(constant).any()


def test_a_mean_leaves_out_missing_years_and_other_statistics_refuse_them():
    survey = np.array([[1, np.nan], [np.nan, 5], [3, np.nan]])
    run = attrs.evolve(RUN, values={"survey": survey})
    assert Mean(variable="survey").per_simulation(run).tolist() == [2, 5]
    with pytest.raises(InputError, match="no survey at all in 2002"):
        Mean(variable="survey", years=(2002, 2002)).per_simulation(run)
    for statistic in (
        Risk(variable="survey", tonnes=2),
        Frequency(flag="survey"),
        AnnualVariation(variable="survey"),
        BiomassRatio(variable="survey", of="lowest", against="no-catch"),
    ):
        with pytest.raises(InputError, match="survey has no value in some years"):
            statistic.per_simulation(run)


@pytest.mark.parametrize(
    ("statistic", "label"),
    [
        (Risk(**WEST_2000), "Risk to the west, at least once"),
        (
            Risk(type=1, tonnes=1, years=(2001, 2002)),
            "Risk to the whole stock, in an average year, 2001–2002",
        ),
        (Percentile(component="west"), "Low west catch (10% point)"),
        (BiomassRatio(against="no-catch"), "Final biomass, relative to no catch"),
        (Mean(variable="tac", label="Quota"), "Quota"),
    ],
)
def test_a_label_is_made_from_the_settings_unless_one_is_given(statistic, label):
    assert statistic.meaning(RUN).label == label
