"""Levenberg-Marquardt within bounds, for many fits at once and for each on its own."""

from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mse_core import Array
from mse_rules.production.likelihood import Likelihood, total

_STRAIGHT_STEPS = 5  # Most fits are done by then, and a bent step costs twice as much.
_NEAR_THE_END = 0.01
_GOOD_ENOUGH = 1e-4  # In a very narrow valley, rounding keeps a search from getting any closer.
_LEAST_DAMPING, _MOST_DAMPING = 1e-6, 1e16


class Found(NamedTuple):
    """Where each search ended."""

    parameters: Array
    value: Array
    promised: Array
    """By how much a further step is expected to lower the value."""

    @property
    def converged(self) -> NDArray[np.bool_]:
        return self.promised < _GOOD_ENOUGH


def descend(data: Likelihood, start: Array, bounds: Array, steps: int, tolerance: float) -> Found:
    """Improve each fit until a further step promises less than `tolerance`, and then drop it."""
    lower, upper = bounds.T[..., np.newaxis].astype(start.dtype)
    now, (value, gradient, curvature) = start, data.linearised(start)
    found = Found(start.copy(), value.copy(), np.empty_like(value))
    active, damping = np.arange(len(value)), np.ones_like(value)
    for taken in range(steps + 1):
        free = ~(((now <= lower) & (gradient > 0)) | ((now >= upper) & (gradient < 0)))
        promised = -total(gradient * _step(gradient, curvature, free, _LEAST_DAMPING / now**2)) / 2
        found.promised[active] = promised = np.abs(promised)
        going = np.flatnonzero(
            (promised >= tolerance) & np.isfinite(value) & (damping < _MOST_DAMPING)
        )
        if taken == steps or not len(going):
            break
        if len(going) < len(active):
            data, active, free = data.select(going), active[going], free[:, going]
            now, value, gradient, curvature, damping = (
                each.take(going, axis=-1) for each in (now, value, gradient, curvature, damping)
            )
        trial = np.clip(now + _step(gradient, curvature, free, damping / now**2), lower, upper)
        if taken >= _STRAIGHT_STEPS:
            bent = np.clip(trial[1] + data.bend(now, trial - now), lower[1], upper[1])
            trial[1] = np.where((trial[1] > lower[1]) & (trial[1] < upper[1]), bent, trial[1])
        new_value, new_gradient, new_curvature = data.linearised(trial)
        near = value - new_value < _NEAR_THE_END
        new_curvature = _corrected(new_curvature, trial - now, new_gradient - gradient, near)
        better = new_value < value
        now, value = np.where(better, trial, now), np.where(better, new_value, value)
        gradient = np.where(better, new_gradient, gradient)
        curvature = np.where(better, new_curvature, curvature)
        damping = np.where(better, damping / 5, damping * 8)
        found.parameters[:, active], found.value[active] = now, value
    return found


def _step(gradient: Array, curvature: Array, free: NDArray[np.bool_], damping: Array) -> Array:
    """Solve the damped normal equations for the free parameters, by Gauss-Jordan elimination."""
    matrix, step = curvature * free * free[:, np.newaxis], -gradient * free
    rows = range(len(step))
    matrix[rows, rows] += damping
    for pivot, row in permutations(rows, 2):
        factor = matrix[row, pivot] / matrix[pivot, pivot]
        matrix[row] -= factor * matrix[pivot]
        step[row] -= factor * step[pivot]
    solved: Array = step / matrix[rows, rows]
    return solved


def _corrected(curvature: Array, moved: Array, change: Array, near: NDArray[np.bool_]) -> Array:
    """Match the curvature to the `change` in the gradient over the last step (a BFGS update).

    Gauss-Newton misjudges the curvature along a flat ridge, and alone would zigzag on it.
    """
    expected, met = total(curvature * moved[:, np.newaxis]), total(moved * change)
    correction = change * change[:, np.newaxis] / met
    correction -= expected * expected[:, np.newaxis] / total(moved * expected)
    return np.where(near & (met > 0), curvature + correction, curvature)
