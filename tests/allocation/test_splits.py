import math

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy import stats

from allocation_seasons import layout_of, season_of, west_shares
from mse_allocation import (
    Beta,
    BinomialNormal,
    BiomassProportional,
    FixedShares,
    Historical,
    LogitNormal,
    SouthCap,
    Uniform,
)
from mse_core import InputError

ONE_CURVE = {"g1_sd": 0, "g2_sd": 0}
RANDOM = [
    LogitNormal(),
    LogitNormal(g1=1, sd=10),
    BinomialNormal(**ONE_CURVE),
    Beta(**ONE_CURVE),
    Uniform(),
    Historical(shares=[1, 0.2, 0, 0.7]),
]
WEST_SOUTH = [*RANDOM, SouthCap(), BinomialNormal(n=0.1, g1=1, g2_sd=1), Beta(n=1.01, g1=1)]
EVERY = [*WEST_SOUTH, BiomassProportional(), FixedShares(shares={"west": 0.66, "south": 0.33})]
tonnes = st.floats(0, 1e9) | st.floats(0, 1e-3)


def name(allocator):
    return allocator.kind


def curve(ratio):
    return 0.905 * (1 - math.exp(-0.417 * ratio))


@pytest.mark.parametrize("allocator", EVERY, ids=name)
@given(tonnes, tonnes, tonnes)
@example(0, 0, 0)
@example(0, 1e5, 1e5)
@example(1e5, 0, 0)
@example(5e-324, 1e9, 0)
def test_the_catch_is_never_negative_and_sums_to_the_tac(allocator, tac, west, south):
    wanted = allocator.allocate(season_of(tac, (west, south), sims=50))
    assert wanted.min() >= 0
    np.testing.assert_allclose(wanted.sum(axis=0), tac, rtol=1e-14, atol=1e-300)


@pytest.mark.parametrize("allocator", EVERY, ids=name)
def test_neither_the_batch_nor_the_order_of_components_matters(allocator):
    batch = allocator.allocate(season_of(biomass=(2e5, 7e5), sims=1500))
    alone = season_of(biomass=(7e5, 2e5), layout=layout_of("south", "west"), sims=[1203])
    assert allocator.allocate(alone)[::-1, 0].tolist() == batch[:, 1203].tolist()


@pytest.mark.parametrize("allocator", WEST_SOUTH, ids=name)
def test_other_components_do_not_fit(allocator):
    assert allocator.misfit(["all"], layout_of("south", "west")) is None
    assert "not north, south" in allocator.misfit(["all"], layout_of("north", "south"))


@pytest.mark.parametrize("allocator", RANDOM, ids=name)
def test_random_hypotheses_rise_and_fall_together_but_years_are_independent(allocator):
    order = np.argsort(west_shares(Uniform(), sims=3000))
    shares = west_shares(allocator, sims=3000)
    assert np.diff(shares[order]).min() >= 0
    assert abs(np.corrcoef(shares, west_shares(allocator, sims=3000, year=2017))[0, 1]) < 0.06


def test_logit_normal_has_biomass_over_tac_in_the_exponent():
    assert west_shares(LogitNormal(sd=0), ratio=5, sims=1) == pytest.approx(0.846, abs=5e-4)
    shares = west_shares(LogitNormal(), ratio=5)
    logits = np.log(shares / (1 - shares))
    assert logits.mean() == pytest.approx(math.log(0.846 / 0.154), abs=0.025)
    assert logits.std() == pytest.approx(0.976, rel=0.02)


@pytest.mark.parametrize("hypothesis", [BinomialNormal, Beta])
@pytest.mark.parametrize(("ratio", "n"), [(2, 20), (1.5, 13)])
def test_mean_and_variance_are_the_binomial_ones(hypothesis, ratio, n):
    shares = west_shares(hypothesis(n=n), ratio)
    assert shares.mean() == pytest.approx(curve(ratio), abs=0.003)
    assert shares.var() == pytest.approx(curve(ratio) * (1 - curve(ratio)) / n, rel=0.03)


def test_beta_keeps_its_mean_and_variance_where_the_normal_is_limited():
    shares = west_shares(Beta(n=13), ratio=50)
    assert shares.max() < 1
    assert shares.mean() == pytest.approx(0.905, abs=0.002)
    assert shares.var() == pytest.approx(0.905 * 0.095 / 13, rel=0.05)


@pytest.mark.parametrize(("ratio", "n"), [(10, 13), (10, 20), (0.1, 20)])
def test_the_flag_counts_how_often_either_limit_binds(ratio, n):
    season = season_of(1e5, (ratio * 1e5, 0), sims=20_000)
    west = BinomialNormal(n=n).allocate(season)[0]
    generated = stats.norm(curve(ratio), math.sqrt(curve(ratio) * (1 - curve(ratio)) / n))
    limited = season.flags["share_limited"]
    assert limited.mean() == pytest.approx(generated.sf(1) + generated.cdf(0), abs=0.008)
    assert np.array_equal(limited, (west == 0) | (west == 1e5))


def test_a_closure_does_not_count_as_limited():
    season = season_of(0, sims=1000)
    BinomialNormal().allocate(season)
    assert not season.flags["share_limited"].any()


def test_each_simulation_keeps_a_curve_from_the_published_intervals():
    exact = BinomialNormal(n=1e30)
    g1 = west_shares(exact, ratio=1000)
    g2 = -np.log(1 - west_shares(exact, ratio=1, year=2018) / g1)
    assert np.percentile(g1, [5, 50, 95]) == pytest.approx([0.903, 0.905, 0.907], abs=1e-4)
    assert np.percentile(g2, [5, 50, 95]) == pytest.approx([0.407, 0.417, 0.427], abs=3e-4)


@pytest.mark.parametrize(("tac", "south"), [(1e5, 15_000), (2e5, 30_000), (5e5, 30_000)])
def test_the_south_takes_fifteen_per_cent_up_to_its_cap(tac, south):
    assert SouthCap().allocate(season_of(tac))[1] == pytest.approx(south)


def test_uniform_fills_its_range_evenly():
    assert stats.kstest(west_shares(Uniform()), stats.uniform(0.6, 0.15).cdf).statistic < 0.012


def test_each_past_year_is_equally_likely():
    shares = west_shares(Historical(shares=[0.5, 1, 0, 0.5]))
    values, counts = np.unique(shares, return_counts=True)
    assert values.tolist() == [0, 0.5, 1]
    assert counts / len(shares) == pytest.approx([0.25, 0.5, 0.25], abs=0.01)


@pytest.mark.parametrize(
    ("hypothesis", "settings", "message"),
    [
        (Uniform, {"low": 0.8}, "cannot be above high"),
        (Beta, {"n": 1}, "above 1"),
        (BinomialNormal, {"n": 0}, "n must be above 0"),
        (Historical, {}, "give the past west shares"),
        (Historical, {"shares": []}, "give the past west shares"),
        (Historical, {"shares": [0.5], "table": "shares.csv"}, "either"),
        (Historical, {"shares": [60, 75]}, "at most 1"),
        (Historical, {"shares": [0.5], "years": [2002, 2015]}, "years picks rows"),
        (BinomialNormal, {"draws": "draws.csv", "g1": 0.8}, "g1 has no effect"),
        (Beta, {"matched": False}, "matched has no effect"),
    ],
)
def test_impossible_settings_are_refused(hypothesis, settings, message):
    with pytest.raises(InputError, match=message):
        hypothesis(**settings)
