"""One season of the population, against closed forms and a loop over single numbers."""

import math

import attrs
import numpy as np
import pytest

from mse_core import InputError
from mse_lobster.conditioning.status import replacement_yield
from mse_lobster.model.assumptions import VARIANTS, Assumptions
from mse_lobster.model.dynamics import Dynamics, Stock

RECRUITS = np.array([[4.0], [5.0], [2.0]])
NOTHING = np.zeros((3, 1))
USUAL = np.ones((3, 1))


def length(age):
    return 106.5 * (1 - math.exp(-0.09 * (age + 1.93)))


def weight(age):
    return 0.0007 * length(age) ** 2.846


def selected(age, variant="model-3", deviation=0.0):
    if variant != "model-4":
        return 1 / (1 + math.exp(-math.log(19) * (length(age) - 67 - 2 * deviation) / 10))
    return selected(age) * np.interp(length(age), [67, 77], [math.exp(0.4 * deviation), 1])


def per_recruit(harvest=0.0):
    """Return yield and spawning biomass per recruit, following a cohort for 400 years."""
    alive, caught, spawning = 1.0, 0.0, 0.0
    for year in range(400):
        age = min(year, 20)
        caught += alive * harvest * selected(age) * weight(age)
        alive *= 1 - harvest * selected(age)
        spawning += alive * weight(age) * (age >= 10)
        alive *= math.exp(-0.1)
    return caught, spawning


@pytest.mark.parametrize(
    ("variant", "steepness", "saturation"),
    [
        ("model-3", 0.713, 0),
        ("model-4", 0.724, 0),
        ("model-3-es", 0.714, 2),
        ("model-3-cdw", 0.938, 0),
        ("model-3-h08", 0.8, 0),
    ],
)
def test_a_season_matches_the_documented_equations(variant, steepness, saturation):
    numbers = np.random.default_rng(1).uniform(0.1, 1, (21, 3))
    wanted, deviations = [150.0, 120.0, 60.0], [1.3, -0.7, 0.0]
    dynamics = Dynamics(VARIANTS[variant])
    stock = Stock(numbers[..., np.newaxis], RECRUITS)
    multipliers = dynamics.selectivity_multipliers(np.c_[deviations])
    outcome = dynamics.fish(stock, np.c_[wanted], multipliers, 1.5)

    spawning = 0
    for area, (catch, deviation) in enumerate(zip(wanted, deviations, strict=True)):
        chosen = [selected(age, variant, deviation) for age in range(21)]
        before = sum(numbers[age, area] * chosen[age] * weight(age) for age in range(21))
        left = [numbers[age, area] * (1 - chosen[age] * catch / before) for age in range(21)]
        middle = sum(left[age] * chosen[age] * weight(age) for age in range(21)) + catch / 2
        spawning += sum(left[age] * weight(age) for age in range(10, 21))
        older = np.array([*left[:19], left[19] + left[20]]) * math.exp(-0.1)
        assert stock.numbers[1:, area, 0] == pytest.approx(older)
        assert outcome.catch[area] == catch
        assert outcome.biomass[area] == pytest.approx(
            sum(left[age] * selected(age) * weight(age) for age in range(21))
        )
        assert outcome.apparent_biomass[area] == pytest.approx(
            middle / (1 + saturation * catch / middle)
        )
    depletion = spawning / (11 * per_recruit()[1])
    curve = 4 * steepness * depletion / (1 - steepness + (5 * steepness - 1) * depletion)
    assert outcome.spawning_biomass.sum() == pytest.approx(spawning)
    assert stock.numbers[0] == pytest.approx(RECRUITS * curve * 1.5)


def test_an_unfished_stock_stays_at_its_capacity():
    dynamics = Dynamics(Assumptions())
    stock = dynamics.unfished(RECRUITS)
    outcome = dynamics.fish(stock, NOTHING, USUAL, 1.0)
    assert stock.numbers == pytest.approx(dynamics.unfished(RECRUITS).numbers)
    assert outcome.spawning_biomass.sum() == pytest.approx(11 * per_recruit()[1])
    assert dynamics.capacity(stock) == pytest.approx(11 * per_recruit()[1])


@pytest.mark.parametrize("steepness", [0.3, 0.8, 1.0])
def test_steepness_is_the_recruitment_at_a_fifth_of_capacity(steepness):
    dynamics = Dynamics(Assumptions(steepness=steepness))
    stock = Stock(dynamics.unfished(RECRUITS).numbers / 5, RECRUITS)
    dynamics.fish(stock, NOTHING, USUAL, 1.0)
    assert stock.numbers[0] == pytest.approx(steepness * RECRUITS)


@pytest.mark.parametrize("recruitment_sd", [0, 0.4])
def test_replacement_yield_at_equilibrium_is_the_sustainable_yield(recruitment_sd):
    harvest, steepness, mean = 0.08, 0.713, math.exp(recruitment_sd**2 / 2)
    caught, spawning = per_recruit(harvest)
    ratio = spawning / per_recruit()[1]
    recruits = 11 * (4 * steepness * mean * ratio - 1 + steepness) / ((5 * steepness - 1) * ratio)
    alive = np.cumprod([1] + [(1 - harvest * selected(age)) * math.exp(-0.1) for age in range(20)])
    alive[20] /= 1 - (1 - harvest * selected(20)) * math.exp(-0.1)
    stock = Stock(alive[:, np.newaxis, np.newaxis] * RECRUITS * recruits / 11, RECRUITS)
    dynamics = Dynamics(Assumptions(catch_by_area=(4, 5, 2), recruitment_sd=recruitment_sd))
    found = replacement_yield(dynamics, stock, np.array([recruits * spawning]))
    assert found == pytest.approx(recruits * caught, rel=1e-5)


@pytest.mark.parametrize("change", [{"maturity_age": 21}, {"max_length": 60}, {"steepness": 0.2}])
def test_impossible_assumptions_are_refused(change):
    with pytest.raises(InputError, match=next(iter(change))):
        attrs.evolve(Assumptions(), **change)
