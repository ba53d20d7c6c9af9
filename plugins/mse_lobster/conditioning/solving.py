"""The most probable parameters, and draws around them."""

from functools import lru_cache

import numpy as np

from mse_core import Array, InputError
from mse_lobster.conditioning.problem import Noise, Problem

DERIVATIVE_STEP = 1e-6

DAMPING = 0.5
MOST_STEPS = 100
SETTLED = 1e-4


def solve(problem: Problem, start: Array, noise: Noise) -> Array:
    """Return the parameter vector with the least sum of squares, for one set of noise."""
    from scipy.optimize import least_squares

    @lru_cache(maxsize=1)
    def linearised(*vector: float) -> tuple[Array, Array]:
        return _linearised(problem, np.array(vector), noise)

    def residuals(vector: Array) -> Array:
        return linearised(*vector)[0]

    def jacobian(vector: Array) -> Array:
        return linearised(*vector)[1]

    solution = least_squares(residuals, start, jacobian, ftol=1e-5, max_nfev=300)
    vector: Array = solution.x
    if not (solution.success and problem.possible(vector[:, np.newaxis]).all()):
        raise InputError(
            "no stock was found that yields these catches and ends at the anchor biomass. "
            "Check the unit of the catch, the anchor, the catch by area and any cpue_scale."
        )
    return vector


def sample(problem: Problem, best: Array, noise: Noise) -> Array:
    """Return a draw for each set of noise, (parameter, set), by randomise-then-optimise.

    The fit is repeated with each observation and each prior mean moved by its own error, which
    for a linear model samples the posterior exactly. Every refit steps with the derivatives of
    the best fit, so that one replay serves all draws. One that does not settle is solved in full.
    """
    correction = np.linalg.pinv(_linearised(problem, best, problem.noise(None))[1])
    vectors = best[:, np.newaxis].repeat(noise["deviations"].shape[1], axis=1)
    with np.errstate(all="ignore"):
        for _ in range(MOST_STEPS):
            step = correction @ problem.residuals(vectors, noise)
            settled = np.abs(step).max(axis=0) < SETTLED
            if settled.all():
                break
            vectors -= DAMPING * step * ~settled
        settled &= problem.possible(vectors)
    for draw in np.flatnonzero(~settled):
        own = {name: values[:, [draw]] for name, values in noise.items()}
        vectors[:, draw] = solve(problem, best, own)
    return vectors


def _linearised(problem: Problem, vector: Array, noise: Noise) -> tuple[Array, Array]:
    """Return the residuals and their derivatives.

    Each parameter's step is one "simulation" and the last takes no step, so one replay gives all.
    """
    steps = DERIVATIVE_STEP * np.eye(len(vector), len(vector) + 1)
    values = problem.residuals(vector[:, np.newaxis] + steps, noise)
    return values[:, -1], (values[:, :-1] - values[:, -1:]) / DERIVATIVE_STEP
