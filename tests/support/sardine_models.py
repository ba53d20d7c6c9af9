"""A second, plain statement of the sardine and anchovy year, and ways to drive the models."""

import math

import attrs
import numpy as np

from mse_core import RandomStreams
from mse_sardine import bundled_draws

WEIGHTS = [36.79, 84.44, 97.41, 100.07, 100.58]
ANCHOVY_WEIGHTS = [10, 14, 16, 18]
EARLY = [0.36, 0.80, 0.86, 0.87, 0.87]
LATE = [0.83, 0.93, 0.94, 0.95, 0.95]
QUIET = {"recruitment_noise": False, "survey_cv": 0, "anchovy_survey_cv": 0}


def tonnes(numbers, weights=WEIGHTS):
    return 1000 * float(np.dot(numbers, weights))


def _pulse(numbers, selectivity, november_weights, month, catch):
    later = [*november_weights[1:], november_weights[-1]]
    weights = ((12 - month) * np.array(november_weights) + month * np.array(later)) / 12
    selected = np.array(selectivity) * numbers
    return numbers - catch / tonnes(selected, weights) * selected


def sardine_year(numbers, recruits, catch, juvenile_catch=0.0):
    """The equations of de Moor's west coast projection, in the order of the calendar."""
    numbers = np.array(numbers) * math.exp(-3.5 * 0.8 / 12)
    june = _pulse(numbers, EARLY, WEIGHTS, 3.5, catch * 7 / 12) * math.exp(-3.5 * 0.8 / 12)
    numbers = _pulse(june * math.exp(-2.5 * 0.8 / 12), LATE, WEIGHTS, 9.5, catch * 5 / 12)
    numbers *= math.exp(-2.5 * 0.8 / 12)
    juveniles = recruits * math.exp(-7 / 12) - juvenile_catch / (1000 * WEIGHTS[0] * 7 / 12)
    return np.array([juveniles * math.exp(-5 / 12), *numbers[:3], numbers[3] + numbers[4]])


def anchovy_year(numbers, recruits, catch):
    numbers = np.array([recruits, *numbers]) * math.exp(-1.2 * 7 / 12)
    numbers = _pulse(numbers, [1, 0.2, 0.2, 0.2, 0.2], [0, *ANCHOVY_WEIGHTS], 7, catch)
    numbers *= math.exp(-1.2 * 5 / 12)
    return np.array([*numbers[:3], numbers[3] + numbers[4]])


def moved(west, south, youngest, ratio):
    moving = west * youngest * np.array([1, ratio, ratio, ratio, ratio])
    return west - moving, south + moving


def one_draw(**changes):
    """The first bundled draw with some variables set, and a history that joins its numbers."""
    values = {name: array[:1].copy() for name, array in bundled_draws().values.items()}
    values |= {name: np.array([value], dtype=float) for name, value in changes.items()}
    for stock in ("west", "south", "all"):
        numbers = values[f"{stock}_numbers"][0]
        values[f"{stock}_biomass"][0, -1] = tonnes(numbers)
        values[f"{stock}_spawning_biomass"][0, -1] = tonnes(
            numbers * values[f"{stock}_maturity"][0]
        )
    values["anchovy_biomass"][0, -1] = tonnes(values["anchovy_numbers"][0], ANCHOVY_WEIGHTS)
    return attrs.evolve(bundled_draws(), values=values)


def without(draws, *names):
    return attrs.evolve(draws, values={k: v for k, v in draws.values.items() if k not in names})


def project(model, years, sims=1, catch=0.0, anchovy_tac=0.0, tab=0.0):
    """Return the past, the projection by name with the year first, and the last state."""
    numbers = np.arange(sims) if isinstance(sims, int) else np.array(sims)
    random = RandomStreams(1, numbers, range(2016, 2016 + years))
    state, past = model.start(random)
    allocated = np.full((len(model.components), random.size), np.reshape(catch, (-1, 1)), float)
    limits = {
        "anchovy_tac": np.full(random.size, float(anchovy_tac)),
        "sardine_tab": np.full(random.size, float(tab)),
    }
    for given in (allocated, *limits.values()):
        given.setflags(write=False)
    steps = [model.advance(state, year, allocated, limits) for year in random.years]
    return past, {name: np.array([step[name] for step in steps]) for name in steps[0]}, state
