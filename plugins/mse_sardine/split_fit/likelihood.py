"""The binomial fit of de Moor and Butterworth, for all draws of biomass at once.

For a given g2 the likelihood is convex in g1, so g1 is solved for and only g2 is searched. That
needs no starting values, and cannot stop short on the bound g1 = 1.
"""

from collections.abc import Callable

import attrs
import numpy as np

from mse_allocation import expected_west_share
from mse_core import Array

GRID_POINTS = 40
HALVINGS = 40

# g2 is searched from where the curve is nearly zero in every year to where it is level.
LOWEST_EXPONENT = 1e-4
LEVEL_EXPONENT = 20.0


@attrs.frozen(eq=False)
class Curves:
    """One fitted curve for each draw. Each value is an array, (draw,)."""

    g1: Array
    g2: Array

    n: Array
    """N, by the estimator of McAllister and Ianelli."""

    sd_fit: Array
    """The standard deviation of the observed shares about the curve (equation 3)."""

    gain: Array
    """The gain in ln L / N over a level line. If it is zero, g2 is only a lower limit."""


def fit_curves(shares: Array, tac: Array, biomass: Array) -> Curves:
    """Fit equation 1 to `shares` and `tac`, (year,), for each draw of `biomass`, (year, draw)."""
    profile = _Profile(shares[:, np.newaxis], tac[:, np.newaxis], biomass)
    ratio = biomass / profile.tac
    grid = np.geomspace(
        LOWEST_EXPONENT / ratio.max(axis=0), LEVEL_EXPONENT / ratio.min(axis=0), GRID_POINTS
    )
    losses = np.array([profile.loss(g2) for g2 in grid])
    best, draws = losses.argmin(axis=0), np.arange(biomass.shape[1])
    g2 = _bisect(
        profile.slope,
        grid[np.maximum(best - 1, 0), draws],
        grid[np.minimum(best + 1, GRID_POINTS - 1), draws],
    )
    g1, predicted = profile.curve(g2)
    squares = np.square(profile.observed - predicted).sum(axis=0)
    with np.errstate(divide="ignore"):
        n = (predicted * (1 - predicted)).sum(axis=0) / squares
    return Curves(g1, g2, n, np.sqrt(squares / len(shares)), losses[-1] - profile.loss(g2))


@attrs.frozen(eq=False)
class _Profile:
    """The likelihood as a function of g2, with g1 at its best."""

    observed: Array
    tac: Array
    biomass: Array

    def curve(self, g2: Array) -> tuple[Array, Array]:
        """Return the best g1, and the predicted shares."""
        rise = expected_west_share(self.biomass, self.tac, 1.0, g2)
        south = 1 - self.observed
        # d(-ln L)/d(g1) has the sign of Σ (1 - observed) / (1 - predicted), less the years' count.
        g1 = _bisect(
            lambda g1: (south / (1 - g1 * rise)).sum(axis=0) - len(south),
            np.zeros_like(g2),
            np.ones_like(g2),
        )
        return g1, g1 * rise

    def loss(self, g2: Array) -> Array:
        """Return -ln L / N."""
        _, predicted = self.curve(g2)
        terms = self.observed * np.log(predicted) + (1 - self.observed) * np.log1p(-predicted)
        total: Array = -terms.sum(axis=0)
        return total

    def slope(self, g2: Array) -> Array:
        """Return the derivative of `loss`."""
        g1, predicted = self.curve(g2)
        ratio = self.biomass / self.tac
        by_share = (predicted - self.observed) / (predicted * (1 - predicted))
        total: Array = (by_share * g1 * ratio * np.exp(-g2 * ratio)).sum(axis=0)
        return total


def _bisect(rising: Callable[[Array], Array], low: Array, high: Array) -> Array:
    """Return where a function crosses zero upward, or a point just inside the nearer end."""
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        above = rising(middle) > 0
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return (low + high) / 2
