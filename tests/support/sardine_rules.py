"""Applying a sardine procedure to plain numbers, and OMP-08 written again one case at a time."""

import math

import numpy as np

from mse_core import Observations, Steps

INPUTS_2008 = {
    "sardine_survey": 260_685,
    "anchovy_survey": 2_507_501,
    "sardine_tac": 162_436,
    "anchovy_tac": 386_942,
}


def apply_rule(rule, steps=None, **changes):
    """Return the advice from the inputs of 2008 with some changed, each a number or a list."""
    given = INPUTS_2008 | changes
    arrays = np.broadcast_arrays(*(np.array(value, float, ndmin=1) for value in given.values()))
    return rule.advise(
        Observations(
            year=2008,
            size=len(arrays[0]),
            steps=Steps() if steps is None else steps,
            needs={series.name: series for series in rule.needs},
            values={name: {2007: array} for name, array in zip(given, arrays, strict=True)},
        )
    )


def exceptional_factor(level):
    if level < 0.25:
        return 0.0
    return ((level - 0.25) / 0.75) ** 2


def directed_kt(survey, previous, beta):
    if survey < 250:
        return directed_kt(250, previous, beta) * exceptional_factor(survey / 250)
    if previous > 255:
        previous = 255
    tac = beta * survey
    if survey >= 800:
        lower = 0.8 * previous
    else:
        starred = max(tac, 90)
        lower = 0.8 * previous * (survey - 250) / 550 + starred * (800 - survey) / 550
    if lower < 90:
        lower = 90
    if tac < lower:
        tac = lower
    if tac > 500:
        tac = 500
    return tac


def anchovy_kt(survey, previous, alpha):
    if survey < 400:
        return anchovy_kt(400, previous, alpha) * exceptional_factor(survey / 400)
    tac = alpha * 0.85 * 300 * (0.7 + 0.3 * survey / 1380.28)
    if previous > 330:
        previous = 330
    return min(max(tac, 0.75 * previous, 120), 600)


def tab_kt(survey, anchovy_tac):
    gamma = 0.1 + 0.1 / (1 + math.exp(-(1 / 0.1) * 0.00025 * (survey - 2000)))
    return gamma * anchovy_tac + 3.5
