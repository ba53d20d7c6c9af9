"""All that is random in a batch of simulations. None of it depends on the catch."""

from collections.abc import Callable, Mapping
from typing import TypeAlias

import attrs
import numpy as np
from numpy.typing import NDArray

from mse_core import Array, RandomStreams
from mse_core.population import autocorrelated, by_year, safe_ratio
from mse_sardine.models.recruitment import CURVES, CurveName, Recruitment

Picks: TypeAlias = NDArray[np.intp]
"""The draw of each simulation."""

Noise: TypeAlias = Callable[[str], Array]
"""Returns the standard normal numbers, (year, sim), of a named stream."""


@attrs.frozen(eq=False)
class FutureRecruitment:
    """A curve whose ceiling, (year, ..., sim), already holds each year's residual."""

    curve: CurveName
    ceiling: Array
    spawners: Array

    @classmethod
    def of(
        cls, curve: CurveName, parameters: Recruitment, picks: Picks, noise: Array, varies: bool
    ) -> "FutureRecruitment":
        """The curve is the median, so no σ²/2 is subtracted."""
        maximum, spawners, sd, correlation, residual = (
            values.take(picks, axis=-1) for values in attrs.astuple(parameters)
        )
        if not varies:
            return cls(curve, np.broadcast_to(maximum, noise.shape), spawners)
        ceiling = np.exp(residual_series(noise, sd, correlation, residual))
        ceiling *= maximum
        return cls(curve, ceiling, spawners)

    def scaled(self, factors: Mapping[int, float], projected: range) -> "FutureRecruitment":
        """Return sardine recruitment times a factor for each November of spawning."""
        novembers = range(projected.start - 1, projected.stop)
        return attrs.evolve(self, ceiling=self.ceiling * by_year(factors, novembers)[:, None, None])

    def recruits(self, row: int, spawning: Array) -> Array:
        """Return the recruits of one November."""
        return CURVES[self.curve](spawning, self.ceiling[row], self.spawners)


@attrs.frozen(eq=False)
class Surveys:
    """Each survey over the true biomass: its bias times its error."""

    sardine: Array
    """(year, area, sim), on the biomass of that area's component, or of the only one."""
    anchovy: Array

    def observe(self, rows: int | slice, biomass: Array, anchovy: Array) -> dict[str, Array]:
        """Return the observed series of one November, or of several."""
        by_area = biomass * self.sardine[rows]
        west, south = by_area[..., 0, :], by_area[..., 1, :]
        return {
            "survey": west + south,
            "survey_west": west,
            "survey_south": south,
            "anchovy_survey": anchovy * self.anchovy[rows],
        }


@attrs.frozen(eq=False, kw_only=True)
class Future:
    """Row 0 of each series is the last November of the history, and row 1 the first projected."""

    spawning_weight: Array
    recruitment: FutureRecruitment
    anchovy_recruitment: FutureRecruitment
    surveys: Surveys
    movement: tuple[Array, Array] | None
    """The share of age 1 that moves, from the first projected year, and the ratio of the rest."""

    def __deepcopy__(self, memo: object) -> "Future":
        return self  # It never changes, so all procedures can share it.


def residual_series(noise: Array, sd: Array, correlation: Array, last: Array) -> Array:
    """Return AR(1) residuals that carry on from `last`, the residual before the first row."""
    series = autocorrelated(noise, correlation, safe_ratio(last, sd))
    series *= sd
    return series


def november_noise(random: RandomStreams, name: str) -> Array:
    """Return standard normal numbers for the last November of the history and each one after."""
    return random.normal(name, len(random.years) + 1)


def survey_error(noise: Array, cv: float) -> Array:
    """Return log-normal multipliers with a median of 1, (year, sim)."""
    return np.exp(log_sd(cv) * noise)


def log_sd(cv: float) -> float:
    """Return the standard deviation of the log of a log-normal variable."""
    return float(np.sqrt(np.log1p(cv**2)))


def share_from_odds(odds: Array) -> Array:
    """Return the share p whose odds are p / (1 - p)."""
    return odds / (1 + odds)
