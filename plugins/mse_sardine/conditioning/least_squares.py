"""Levenberg-Marquardt for many problems at once.

SciPy solves one at a time. Here a run of the dynamics costs about the same for one parameter set
as for hundreds, so solving the bootstrap's problems side by side is several times faster.
"""

from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from mse_core import Array

DIFFERENCE_STEP = 1e-6
MOST_ITERATIONS = 300
# In units of χ², in which a change of 1 is one standard error.
TOLERANCE = 1e-3


@attrs.frozen(eq=False)
class Solutions:
    """Where each problem stopped. The problem is the last axis."""

    parameters: Array
    squares: Array
    converged: Any
    iterations: int


def linearised(predict: Callable[[Array], Array], points: Array) -> tuple[Array, Array]:
    """Return the values, (problem, value, 1), and their slopes, (problem, value, parameter)."""
    size, problems = points.shape
    offsets = DIFFERENCE_STEP * np.eye(size, size + 1)[:, None]
    nearby = predict((points[..., None] + offsets).reshape(size, -1))
    nearby = nearby.reshape(-1, problems, size + 1).swapaxes(0, 1)
    return nearby[..., -1:], (nearby[..., :-1] - nearby[..., -1:]) / DIFFERENCE_STEP


def least_squares(
    predict: Callable[[Array], Array], targets: Array, start: Array, errors: Array
) -> Solutions:
    """Minimise Σ ((predict(x) - target) / error)² for each column of `targets` and `errors`."""
    size, problems = len(start), targets.shape[1]
    found = np.tile(start[:, None], problems)
    squares, damping = np.empty(problems), np.full(problems, 10.0)
    converged = np.zeros(problems, dtype=bool)
    iterations = 0
    while iterations < MOST_ITERATIONS and not converged.all():
        iterations += 1
        active = np.flatnonzero(~converged)
        values, slopes = linearised(predict, found[:, active])
        jacobian = slopes / errors.T[active, :, None]
        residuals = (values - targets.T[active, :, None]) / errors.T[active, :, None]
        curvature = jacobian.mT @ jacobian + damping[active, None, None] * np.eye(size)
        gradient = jacobian.mT @ residuals
        step = np.linalg.solve(curvature, -gradient)
        trial = found[:, active] + step[..., 0].T
        before = np.square(residuals).sum(axis=(1, 2))
        after = np.square((predict(trial) - targets[:, active]) / errors[:, active]).sum(axis=0)
        promised = -(gradient * step).sum(axis=(1, 2))
        found[:, active] = np.where(after < before, trial, found[:, active])
        squares[active] = np.fmin(before, after)
        damping[active] *= np.where(before - after > promised / 4, 1 / 3, 4)
        converged[active] = promised < TOLERANCE
    return Solutions(found, squares, converged, iterations)
