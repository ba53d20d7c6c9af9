"""The age-structured model against separate calculations."""

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import brentq

import stock_reports as made_up
from mse_stock import AgeStructured, forecast, read_stock, reference_points
from mse_stock.ages.fishing import LifeTable
from mse_stock.ages.solving import solve_f
from stock_runs import NO_NOISE, STORED, projected

DEAD, LANDED = 1, 2


def next_year(f):
    start = made_up.history(1000.0)[2010]["next"]
    return made_up.live(start, f, lambda ssb: made_up.curve(ssb, 1000.0))


@pytest.mark.parametrize(("tac_is", "counted"), [("dead catch", DEAD), ("landings", LANDED)])
def test_a_year_of_two_sexes_seasons_and_fleets_equals_plain_loops(tac_is, counted):
    year = next_year(brentq(lambda f: next_year(f)["catch"][..., counted].sum() - 120, 0, 5))
    _, run = projected(AgeStructured(stock=STORED, tac_is=tac_is, **NO_NOISE), 120.0, 1)
    weights = [[made_up.weight(sex, age) for age in made_up.AGES] for sex in made_up.SEXES]
    expected = {
        "catch": 120,
        "dead_catch": year["catch"][..., DEAD].sum(),
        "landings": year["catch"][..., LANDED].sum(),
        "fleet_2_long_line": year["catch"][:, 1, counted].sum(),
        "spawning_biomass": year["ssb"],
        "recruits": year["numbers"][1][:, 0].sum(),
        "biomass": (year["next"] * weights).sum(),
        "index": (year["next"] * weights).sum(),
    }
    assert expected["dead_catch"] > 1.05 * expected["landings"]
    for name, value in expected.items():
        assert_allclose(run[name], value, rtol=1e-6, err_msg=name)


@pytest.mark.parametrize(
    "settings",
    [
        {"recruitment_curve": "beverton-holt"},
        {"recruitment_curve": "ricker", "spawning_time": 0.5},
        {"recruitment_curve": "hockey-stick", "steepness": 0.95},
        {"stock": STORED, "tac_is": "landings"},
    ],
)
def test_with_no_noise_fishing_at_fmsy_settles_at_msy(settings):
    model = AgeStructured(**settings, **NO_NOISE)
    msy = reference_points(model.described_stock())["msy"]
    _, run = projected(model, lambda biomass: biomass * msy.catch / msy.biomass, 160)
    for name in ("b_over_bmsy", "f_over_fmsy", "catch_over_msy"):
        assert_allclose(run[name][-1], 1, rtol=1e-4)
    stock = attrs.evolve(model.described_stock(), tac_is="landings")
    near = forecast(stock, np.outer(np.ones(200), msy.f * [0.97, 1, 1.03]))["landings"][-1]
    assert near.argmax() == 1
    assert near[1] == pytest.approx(msy.catch[0], rel=1e-4)


@pytest.mark.parametrize("curve", ["beverton-holt", "ricker", "hockey-stick"])
def test_life_history_parameters_mean_what_they_say(curve):
    model = AgeStructured(recruitment_curve=curve, steepness=0.6, depletion=0.4, unfished_ssb=5e4)
    stock, ages = model.described_stock(), np.arange(1, 400)
    weight = 1e-5 * (80 * (1 - np.exp(-0.2 * (np.minimum(ages, 20) + 0.5)))) ** 3
    mature = 1 / (1 + 19 ** (-(np.minimum(ages, 20) - 4) / 2))
    r0 = 5e4 / (np.exp(-0.2 * (ages - 1)) * weight * mature).sum()
    assert_allclose(stock.curve.recruits(np.array([5e4, 1e4])), [r0, 0.6 * r0])
    assert_allclose(stock.past_spawning[[0, -1], 0], [5e4, 2e4], rtol=1e-8)


def test_per_recruit_points_equal_their_closed_forms():
    """With one weight, selectivity and M at all ages, yield per recruit is F / (F + M)."""
    stock = AgeStructured().described_stock()
    names = ("selectivity", "dead_weight", "fecundity")
    points = reference_points(
        attrs.evolve(stock, **{name: np.ones_like(getattr(stock, name)) for name in names})
    )
    assert points["f0.1"].f == pytest.approx(0.2 * (10**0.5 - 1))
    assert points["spr40"].f == pytest.approx(-np.log(1 - (1 - np.exp(-0.2)) / 0.4) - 0.2)
    assert np.isnan(points["fmax"].f)


def test_the_cap_on_f_leaves_the_catch_of_that_f():
    model = AgeStructured(max_f=0.5, **NO_NOISE)
    stock, (_, run) = model.described_stock(), projected(model, 1e9, 1)
    n, f = stock.numbers.ravel().copy(), 0.5 * stock.selectivity.ravel()
    n[0] = stock.curve.recruits(stock.past_spawning[-1])[0]
    deaths = n * f / (f + 0.2) * (1 - np.exp(-f - 0.2))
    assert_allclose(run["catch"], (deaths * stock.dead_weight.ravel()).sum())
    assert_allclose(run["fishing_mortality"], 0.5)
    lengths = 80 * (1 - np.exp(-0.2 * (np.arange(1, 21) + 1)))
    assert_allclose(run["mean_length"], np.average(lengths, weights=deaths))


@pytest.fixture(scope="module")
def table():
    return LifeTable.of(read_stock(STORED))


@given(st.integers(0, 10**6))
def test_the_solver_finds_f_whatever_else_is_in_the_batch(table, seed):
    random = np.random.default_rng(seed)
    numbers = np.exp(random.normal(0, 4, (14, 12))) * (random.random((14, 12)) < 0.7)
    cap, f = np.array([3.0]), np.append([0, 1e-14, 2.999], random.uniform(0, 3, 9))
    wanted = f * table.catch_per_f(table.live(numbers, f)[1])
    solved = solve_f(table, numbers, wanted, cap)
    taken = solved * table.catch_per_f(table.live(numbers, solved)[1])
    assert_allclose(taken, wanted, rtol=1e-9)
    for at in range(12):
        alone = solve_f(table, numbers[:, [at]], wanted[[at]], cap)
        assert_array_equal(alone, solved[[at]])
    assert_array_equal(solve_f(table, 0 * numbers, wanted + 1, cap), 3)


@pytest.mark.parametrize("pool", ["shared", "local"])
def test_two_components_fished_in_proportion_add_up_to_one(pool):
    def tenth(biomass):
        return 0.1 * biomass

    two = AgeStructured(stock=STORED, components={"west": 0.3, "south": 0.7}, spawning_pool=pool)
    for whole, parts in zip(
        projected(AgeStructured(stock=STORED), tenth, 10), projected(two, tenth, 10), strict=True
    ):
        for name in ("biomass", "spawning_biomass", "catch"):
            assert_allclose(parts[name], whole[name] * np.array([[0.3], [0.7]]), rtol=1e-9)
        for name in ("f_over_fmsy", "index", "mean_length"):
            assert_allclose(parts[name], whole[name], rtol=1e-9)
        assert_allclose(parts["b_over_limit_west"], whole["b_over_limit"], rtol=1e-9)
        assert_allclose(parts["index_west"] + parts["index_south"], whole["index"])


def test_movement_conserves_fish_and_starts_in_balance():
    unfished = {"depletion": 1, **NO_NOISE}
    model = AgeStructured(components=("a", "b"), movement={"a": {"b": 0.25}}, **unfished)
    past, run = projected(model, 0.0, 30)
    assert_allclose(run["spawning_biomass"].sum(axis=1), 1e5)
    assert_allclose(run["biomass"][-1], past["biomass"][-1])
    # Half of the recruits start in a, and three quarters of its fish stay each year.
    ages = np.arange(400)
    output = model.described_stock().fecundity.ravel()[ages.clip(max=19)] * np.exp(-0.2 * ages)
    in_a = np.average(0.5 * 0.75**ages, weights=output)
    assert_allclose(run["spawning_biomass"][:, 0], 1e5 * in_a)


def test_only_a_shared_pool_refills_an_emptied_component():
    left = {}
    for pool in ("shared", "local"):
        model = AgeStructured(components=("a", "b"), spawning_pool=pool, max_f=50, **NO_NOISE)
        left[pool] = projected(model, np.array([[1e9], [0]]), 40)[1]["biomass"][-1, 0, 0]
    assert left["local"] < 1e-3 * left["shared"]
