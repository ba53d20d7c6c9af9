import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from allocation_seasons import layout_of, season_of
from mse_allocation import BiomassProportional, ByArea, FixedShares, SummedTacs, WholeTac
from mse_allocation.plugin import mse_allocators
from mse_core import InputError

COASTS = ("west", "south")
THREE = layout_of("a", "b", "c")


def test_every_option_but_iii_has_one_default():
    defaults = [(*each.options, each.kind) for each in mse_allocators() if each.is_default]
    assert defaults == [("i", "whole-tac"), ("ii", "summed-tacs"), ("iv", "by-area")]


def test_one_stock_yields_every_tac():
    one = layout_of("all")
    assert WholeTac().allocate(season_of(70, [1], layout=one)).tolist() == [[70]]
    two_areas = season_of([70, 20], [1], layout=one, areas=COASTS)
    assert SummedTacs().allocate(two_areas).tolist() == [[90]]


def test_areas_meet_components_by_name():
    assert ByArea().allocate(season_of([20, 70], areas=COASTS[::-1])).tolist() == [[70], [20]]
    assert ByArea().misfit(COASTS[::-1], layout_of()) is None
    assert "the areas are west, east" in ByArea().misfit(["west", "east"], layout_of())


@given(st.lists(st.floats(0, 1e7), min_size=3, max_size=3), st.floats(0, 0.5))
def test_leakage_conserves_the_tac(tacs, leakage):
    season = season_of(tacs, [1, 1, 1], layout=THREE, areas=("c", "a", "b"), sims=40)
    wanted = ByArea(leakage=leakage).allocate(season)
    assert wanted.min() >= 0
    assert wanted.sum(axis=0) == pytest.approx(sum(tacs))


def test_leakage_is_uniform_and_runs_both_ways():
    leaky = ByArea(leakage=0.1)
    to_south = leaky.allocate(season_of([100, 0], areas=COASTS, sims=20_000))[1]
    to_west = leaky.allocate(season_of([0, 100], areas=COASTS, sims=20_000))[0]
    for crossing in (to_south, to_west):
        assert np.percentile(crossing, [0, 25, 50, 100]) == pytest.approx([0, 5, 10, 20], abs=0.2)
    assert abs(np.corrcoef(to_south, to_west)[0, 1]) < 0.025


@pytest.mark.parametrize(
    ("tacs", "means"), [([100, 0, 0], [80, 20, 0]), ([0, 100, 0], [10, 80, 10])]
)
def test_leakage_reaches_only_neighbours(tacs, means):
    season = season_of(tacs, [1, 1, 1], layout=THREE, areas=THREE.components, sims=20_000)
    assert ByArea(leakage=0.2).allocate(season).mean(axis=1) == pytest.approx(means, abs=0.3)


@pytest.mark.parametrize(
    ("shares", "customary"),
    [
        ([0.45, 0.35, 0.19], None),
        ({"c": 0.19, "a": 0.45, "b": 0.35}, (1, 0, 0)),
        (None, (0.45, 0.35, 0.19)),
    ],
)
def test_rounded_shares_are_rescaled(shares, customary):
    allocator, layout = FixedShares(shares=shares), layout_of(*"abc", catch_shares=customary)
    assert allocator.misfit(["all"], layout) is None
    wanted = allocator.allocate(season_of(99, [1, 1, 1], layout=layout))
    assert wanted[:, 0] == pytest.approx([45, 35, 19])


def test_fixed_shares_serve_one_component():
    assert FixedShares().misfit(["all"], layout_of("all")) is None
    assert FixedShares().allocate(season_of(70, [1], layout=layout_of("all"))).tolist() == [[70]]


@pytest.mark.parametrize("shares", [[], [0, 0], [0.5, 0.45], [0.6, 0.6], {"west": 0.7}, [45, 55]])
def test_shares_that_do_not_sum_to_one_are_refused(shares):
    with pytest.raises(InputError, match="shares must"):
        FixedShares(shares=shares)


@pytest.mark.parametrize("shares", [None, [0.5, 0.5], {"a": 0.5, "b": 0.25, "x": 0.25}])
def test_shares_that_miss_a_component_do_not_fit(shares):
    assert "one each for a, b, c" in FixedShares(shares=shares).misfit(["all"], THREE)


@pytest.mark.parametrize(("biomass", "expected"), [([1, 0, 2], [30, 0, 60]), ([0, 0, 0], [30] * 3)])
def test_catch_in_proportion_to_biomass(biomass, expected):
    wanted = BiomassProportional().allocate(season_of(90, biomass, layout=THREE))
    assert wanted[:, 0] == pytest.approx(expected)
