import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mse_sardine import SardineOneComponent, SardineTwoComponent
from sardine_models import (
    ANCHOVY_WEIGHTS,
    QUIET,
    anchovy_year,
    moved,
    one_draw,
    project,
    sardine_year,
    tonnes,
)

WEST = np.array([1.650, 0.782, 0.103, 0.086, 0.028])
SOUTH = np.array([5.0, 2.5, 0.6, 0.4, 0.2])
ANCHOVY = np.array([200.0, 60.0, 30.0, 10.0])
MATURITY = np.array([0.1, 0.3, 0.3, 0.3, 0.3])
KNOWN = {
    "movement_mean": math.log(0.4 / 0.6),
    "movement_ratio": 0.5,
    "anchovy_numbers": ANCHOVY,
    "anchovy_recruitment_maximum": 1000,
    "anchovy_recruitment_spawners": 2e6,
    "anchovy_survey_bias": 0.6,
}
for stock, numbers, maximum in [("west", WEST, 17), ("south", SOUTH, 3), ("all", WEST + SOUTH, 20)]:
    KNOWN |= {
        f"{stock}_numbers": numbers,
        f"{stock}_maturity": MATURITY,
        f"{stock}_recruitment_maximum": maximum,
        f"{stock}_recruitment_spawners": 10_000,
    }


def two(changes=None, **parameters):
    draws = one_draw(**KNOWN | (changes or {}))
    return SardineTwoComponent(draws=draws, **QUIET | {"movement": "constant"} | parameters)


def one():
    return SardineOneComponent(draws=one_draw(**KNOWN), west_share_sd=0, **QUIET)


def unfished(age_one, older, ages=5):
    """Equilibrium numbers when the share `older` of each age reaches the next."""
    numbers = age_one * older ** np.arange(ages)
    numbers[-1] /= 1 - older
    return numbers


def test_one_year_matches_the_equations_worked_in_calendar_order():
    model = two({"west_recruitment_spawners": 80_000})
    _, year, state = project(model, 1, catch=[40_000, 25_000], anchovy_tac=150_000, tab=20_000)
    spawners = tonnes(WEST * MATURITY) + 0.08 * tonnes(SOUTH * MATURITY)
    west = sardine_year(WEST, 17 * spawners / 80_000, 43_500, juvenile_catch=7_500)
    west, south = moved(west, sardine_year(SOUTH, 3, 25_000), 0.4, 0.5)
    start = tonnes(ANCHOVY, ANCHOVY_WEIGHTS)
    anchovy = tonnes(anchovy_year(ANCHOVY, 1000 * start / (2e6 + start), 150_000), ANCHOVY_WEIGHTS)
    assert pytest.approx(np.array([west, south])) == state.numbers[..., 0].T
    expected = {
        "catch": [40_000, 25_000],
        "bycatch": 11_000,
        "biomass": [tonnes(west), tonnes(south)],
        "spawning_biomass": [tonnes(west * MATURITY), tonnes(south * MATURITY)],
        "west_effective_spawning_biomass": tonnes((west + 0.08 * south) * MATURITY),
        "survey_west": 0.749 * tonnes(west),
        "survey_south": 0.749 * tonnes(south),
        "survey": 0.749 * tonnes(west + south),
        "anchovy_catch": 150_000,
        "anchovy_biomass": anchovy,
        "anchovy_survey": 0.6 * anchovy,
    }
    for name, value in expected.items():
        assert year[name][0, ..., 0] == pytest.approx(value), name


def test_one_stock_settles_at_its_closed_form_equilibrium():
    _, run, _ = project(one(), 60)
    biomass = tonnes(unfished(20 * math.exp(-1), math.exp(-0.8)))
    assert run["biomass"][-1, 0, 0] == pytest.approx(biomass, rel=1e-9)
    assert run["survey_west"][-1, 0] == pytest.approx(0.47 * 0.749 * biomass)
    assert run["survey"][-1, 0] == pytest.approx(0.749 * biomass)


def test_two_components_settle_at_their_closed_form_equilibrium():
    _, run, _ = project(two(), 60)
    west = tonnes(unfished(17 * math.exp(-1) * 0.6, math.exp(-0.8) * (1 - 0.5 * 0.4)))
    total = tonnes(unfished(20 * math.exp(-1), math.exp(-0.8)))
    assert run["biomass"][-1, :, 0] == pytest.approx([west, total - west], rel=1e-9)


def test_anchovy_settles_at_its_beverton_holt_equilibrium():
    per_recruit = tonnes(unfished(math.exp(-1.2), math.exp(-1.2), ages=4), ANCHOVY_WEIGHTS)
    _, run, _ = project(one(), 100)
    assert run["anchovy_biomass"][-1, 0] == pytest.approx(1000 * per_recruit - 2e6, rel=1e-9)


@given(st.floats(0.2, 0.8), st.floats(0, 150_000))
def test_two_components_fished_in_proportion_add_up_to_one(share, catch):
    alike = {
        "west_numbers": share * (WEST + SOUTH),
        "south_numbers": (1 - share) * (WEST + SOUTH),
        "west_recruitment_maximum": share * 20,
        "south_recruitment_maximum": (1 - share) * 20,
    }
    _, parts, _ = project(
        two(alike, movement="none"), 15, catch=np.array([share, 1 - share]) * catch
    )
    _, whole, _ = project(one(), 15, catch=catch)
    for name in ("biomass", "spawning_biomass", "catch", "recruits"):
        assert parts[name].sum(axis=1) == pytest.approx(whole[name][:, 0], rel=1e-10)


@given(st.floats(0.01, 100))
def test_movement_conserves_fish(odds):
    _, moving, _ = project(two(movement_odds=odds), 5)
    _, whole, _ = project(one(), 5)
    assert moving["movement"][0, 0] == pytest.approx(0.4 * odds / (0.4 * odds + 0.6))
    assert moving["biomass"].sum(axis=1) == pytest.approx(whole["biomass"][:, 0], rel=1e-12)


@pytest.mark.parametrize("early_share", [0, 1e-9, 0.2, 7 / 12, 1])
def test_a_year_leaves_one_twentieth_of_the_most_selected_age(early_share):
    _, run, state = project(two(movement="none", early_catch_share=early_share), 1, catch=[1e9, 0])
    assert state.numbers[4, 0, 0] == pytest.approx(0.05 * (WEST[3] + WEST[4]) * math.exp(-0.8))
    assert 0 < run["catch"][0, 0, 0] < tonnes(WEST)


def test_shortfall_moves_to_the_other_coast_only_when_asked():
    _, stays, _ = project(two(), 1, catch=[200_000, 10_000], tab=3_500)
    _, moves, _ = project(two(move_shortfall=True), 1, catch=[200_000, 10_000], tab=3_500)
    west = stays["catch"][0, 0, 0]
    assert west < 150_000
    assert stays["catch"][0, 1, 0] == 10_000
    assert moves["catch"][0, :, 0] == pytest.approx([west, 210_000 - west])
    assert moves["allocated"].tolist() == moves["catch"].tolist()
    assert moves["bycatch"][0, 0] == 3_500


@pytest.mark.parametrize(
    ("multiplier", "tab", "bycatch"),
    [(1, 20_000, 8_500), (2, 20_000, 13_500), (2, 10_000, 10_000), (1, 2_000, 2_000), (1, 0, 0)],
)
def test_bycatch_follows_the_anchovy_catch_up_to_the_tab(multiplier, tab, bycatch):
    _, run, _ = project(two(anchovy_catch_multiplier=multiplier), 1, anchovy_tac=100_000, tab=tab)
    assert run["anchovy_catch"][0, 0] == multiplier * 100_000
    assert run["bycatch"][0, 0] == pytest.approx(bycatch)
    assert not run["catch"].any()


masses = st.sampled_from([0, 1e-9, 1e12]) | st.floats(0, 1e6)


@given(masses, masses, masses, masses, st.booleans())
def test_any_catch_leaves_finite_fish_and_is_never_exceeded(west, south, anchovy, tab, move):
    model = SardineTwoComponent(move_shortfall=move)
    _, run, state = project(model, 25, sims=20, catch=[west, south], anchovy_tac=anchovy, tab=tab)
    for values in (*run.values(), state.numbers, state.anchovy):
        assert np.isfinite(values).all()
        assert (values >= 0).all()
    allocated = run.get("allocated", np.array([[[west], [south]]]))
    assert (run["catch"] <= allocated).all()
    assert allocated.sum(axis=1) == pytest.approx(west + south)
    assert (run["bycatch"] <= tab).all()
    assert (run["anchovy_catch"] <= anchovy).all()


def test_an_empty_stock_yields_nothing():
    empty = {"west_numbers": np.zeros(5), "south_numbers": np.zeros(5)}
    _, run, _ = project(two(empty), 2, catch=1e5, anchovy_tac=1e5, tab=1e4)
    assert not any(run[name].any() for name in ("catch", "bycatch", "biomass", "survey"))
