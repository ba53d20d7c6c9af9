"""A fit with heavy-tailed errors that are as wide as the misfit, and draws from its posterior.

Student's t is a normal error whose variance differs from value to value. So a value that lies far
off is given a wide error of its own, and the fit is again one of least squares.
"""

import attrs
import numpy as np

from mse_core import Array
from mse_sardine.conditioning.estimation import Objective
from mse_sardine.conditioning.least_squares import Solutions

MOST_ROUNDS = 100
# The errors have settled when none changes by more than this share in a round.
TOLERANCE = 0.005


@attrs.frozen(eq=False, kw_only=True)
class RobustFit:
    """The best fit."""

    objective: Objective
    tail_degrees: float
    parameters: Array
    iterations: int
    converged: bool

    residuals: Array
    """Each value's residual over its assumed error."""

    chi_square: float
    """Of the observed values, at their assumed errors, with those far off given less weight."""

    degrees_of_freedom: float
    """The number of observed values, less the number of parameters that they determine."""

    error_factor: float
    """What the assumed errors are multiplied by, so that χ² is at most its degrees of freedom."""

    def draw(self, noise: Array, quantiles: Array) -> Solutions:
        """Fit again for each column of normal `noise` and uniform `quantiles`, (value, draw).

        Each value's error is drawn given its residual, and the value is then moved by that error.
        For a linear model with normal errors this draws exactly from the posterior. Unlike a
        Laplace approximation, it keeps every draw on the model's curved surface, and able to
        supply the catch.
        """
        from scipy.special import chdtri

        spread = np.asarray(chdtri(self.tail_degrees + 1, quantiles), dtype=float)
        widths = _widths(
            self.objective, self.residuals, self.error_factor, self.tail_degrees, spread
        )
        return self.objective.solve(self.parameters, widths, noise)


def robust_fit(objective: Objective, plain: Solutions, tail_degrees: float) -> RobustFit:
    """Starting from the `plain` fit, work out the errors and fit again until they settle."""
    found, iterations, factor, previous = plain, plain.iterations, 1.0, np.zeros(1)
    observed = objective.observed
    for _ in range(MOST_ROUNDS):
        residuals, slopes = objective.near(found.parameters[:, 0])
        widths = _widths(objective, residuals, factor, tail_degrees, tail_degrees + 1)
        chi_square = factor**2 * float(np.square(residuals / widths[:, 0])[observed].sum())
        degrees = float((1 - _leverage(slopes / widths))[observed].sum())
        settled = np.allclose(widths, previous, rtol=TOLERANCE)
        if settled:
            break
        # Series from one assessment can agree far better than they are known, so never narrow.
        factor, previous = max(1.0, (chi_square / degrees) ** 0.5), widths
        widths = _widths(objective, residuals, factor, tail_degrees, tail_degrees + 1)
        found = objective.solve(found.parameters[:, 0], widths, 0 * widths)
        iterations += found.iterations
    return RobustFit(
        objective=objective,
        tail_degrees=tail_degrees,
        parameters=found.parameters[:, 0],
        iterations=iterations,
        converged=settled and bool(found.converged[0]),
        residuals=residuals,
        chi_square=chi_square,
        degrees_of_freedom=degrees,
        error_factor=factor,
    )


def _widths(
    objective: Objective, residuals: Array, factor: float, degrees: float, spread: Array | float
) -> Array:
    """Return each value's normal error over its assumed one, (value, draw).

    Given its residual z, the variance of a t error is (ν + z²) / `spread`, a χ² variable with
    ν + 1 degrees of freedom.
    """
    own = np.sqrt((degrees + np.square(residuals / factor))[:, None] / spread)
    common = np.where(objective.observed, factor, 1.0)[:, None]
    widths: Array = common * np.where(objective.heavy_tailed[:, None], own, 1.0)
    return widths


def _leverage(slopes: Array) -> Array:
    """Return how much of a parameter each value determines: the diagonal of the hat matrix."""
    leverage: Array = np.square(np.linalg.qr(slopes).Q).sum(axis=1)
    return leverage
