"""The OMP against closed forms, SciPy's regression and the paper's figures."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.stats import linregress

from mse_core import InputError, Observations, Steps
from mse_lobster import LobsterOmp08, area_weights

SEASONS = np.arange(2003, 2016)
YEAR = 2015
UNLIMITED = {"max_increase": 100, "max_decrease": 1}
any_cpue = arrays(float, (len(SEASONS), 3), elements=st.floats(0.01, 10), fill=st.nothing())


class KeptSteps(Steps):
    def __init__(self):
        super().__init__()
        self.values = {}

    def record(self, label, value, unit="t"):
        self.values[label] = value
        return value


def advise(cpue, year=YEAR, tac=300.0, steps=None, seasons=SEASONS, **settings):
    """Return the TAC from CPUE, (season, area) or (season, area, sim)."""
    rule = LobsterOmp08(**settings)
    cpue = np.atleast_3d(cpue)
    values = {
        f"cpue_{area + 1}": {season: cpue[season - SEASONS[0], area] for season in seasons}
        for area in range(3)
    }
    values["lobster_tac"] = {year - 1: np.full(cpue.shape[-1], tac)}
    data = Observations(
        year=year,
        size=cpue.shape[-1],
        steps=steps or Steps(),
        needs={series.name: series for series in rule.needs},
        values=values,
    )
    return rule.advise(data).squeeze()


def exponential(rate):
    return np.exp(rate * (SEASONS - 2003))[:, np.newaxis] * [1.4, 0.9, 0.6]


def noisy(seed, *sims):
    return np.random.default_rng(seed).lognormal(0, [[0.2], [0.5], [0.9]], (13, 3, *sims))


def test_area_weights_follow_from_the_papers_catchability_and_biomass():
    assert area_weights() == pytest.approx((0.0805, 0.8707, 0.0488), abs=5e-5)
    assert tuple(round(weight, 2) for weight in area_weights()) == LobsterOmp08().area_weights


@pytest.mark.parametrize(
    ("catchability", "biomass"), [([1, 0], [1, 1]), ([1], [1, 1]), ([1], [np.nan]), ([], [])]
)
def test_area_weights_refuse_impossible_values(catchability, biomass):
    with pytest.raises(InputError, match="catchability"):
        area_weights(catchability, biomass)


@given(st.floats(-0.3, 0.3))
def test_exponential_cpue_returns_its_growth_rate(rate):
    steps = KeptSteps()
    advise(exponential(rate), steps=steps)
    assert steps.values["Weighted slope s (equation 2)"] == pytest.approx(rate, abs=1e-12)


@pytest.mark.parametrize(
    ("rate", "level_factor"), [(0.01, 1), (0, 1), (-0.01, np.exp(-0.08)), (-0.05, 0.8)]
)
def test_equation_1_in_each_branch_of_h(rate, level_factor):
    # 2011-2013 is eight seasons after 2003-2005, so r = exp(8 × rate).
    expected = 300 * (1 + 3 * (rate + 0.029)) * level_factor
    assert advise(exponential(rate), **UNLIMITED) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(8))
def test_noisy_cpue_matches_a_calculation_with_scipy(seed):
    cpue = noisy(seed, 1)[..., 0]
    window = (SEASONS >= 2009) & (SEASONS <= 2013)
    fits = [linregress(SEASONS[window], np.log(series[window])) for series in cpue.T]
    slope = np.average(
        [fit.slope for fit in fits], weights=[max(fit.stderr, 0.15) ** -2 for fit in fits]
    )
    combined = dict(zip(SEASONS, cpue @ [0.08, 0.87, 0.05], strict=True))
    ratio = sum(map(combined.get, (2011, 2012, 2013))) / sum(map(combined.get, (2003, 2004, 2005)))
    expected = 300 * (1 + 3 * (slope + 0.029)) * min(max(ratio, 0.8), 1)
    assert advise(cpue, **UNLIMITED) == pytest.approx(max(expected, 0))


@given(any_cpue, st.floats(1e-3, 1e3))
def test_rescaling_all_cpue_leaves_advice_unchanged(cpue, scale):
    assert advise(cpue * scale, **UNLIMITED) == pytest.approx(advise(cpue, **UNLIMITED), abs=1e-8)


@given(any_cpue, st.floats(0, 1000), st.floats(-1, 1))
def test_the_tac_never_moves_by_more_than_five_percent(cpue, tac, delta):
    assert 0.95 * tac <= advise(cpue, tac=tac, delta=delta) <= 1.05 * tac


@pytest.mark.parametrize(("rate", "expected"), [(0.2, 315), (-0.2, 285)])
def test_both_limits_bind(rate, expected):
    assert advise(exponential(rate)) == pytest.approx(expected)


def test_it_reads_exactly_the_reference_seasons_and_the_window():
    needed = {2003, 2004, 2005, 2009, 2010, 2011, 2012, 2013}
    cpue = noisy(1, 1)
    assert advise(cpue, seasons=needed, **UNLIMITED) == advise(cpue, **UNLIMITED)
    for season in needed:
        with pytest.raises(InputError, match=f"cpue_1 of {season}"):
            advise(cpue, seasons=needed - {season})


def test_a_year_before_the_reference_seasons_are_known_is_refused():
    with pytest.raises(InputError, match="first TAC that it can set is for 2007"):
        advise(exponential(0), year=2006)


def test_a_simulation_gets_the_same_bits_alone_as_in_a_batch():
    cpue = noisy(2, 20)
    settings = {"trend_seasons": 10, "level_seasons": 9, **UNLIMITED}
    alone = [advise(cpue[..., [sim]], **settings) for sim in range(20)]
    np.testing.assert_array_equal(alone, advise(cpue, **settings))


@pytest.mark.parametrize(
    "setting",
    [{"trend_seasons": 2}, {"area_weights": (0, 0, 0)}, {"reference_seasons": (2005, 2003)}],
)
def test_impossible_settings_are_refused(setting):
    with pytest.raises(InputError, match=next(iter(setting))):
        LobsterOmp08(**setting)
