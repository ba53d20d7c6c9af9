"""A number that says how well a procedure did."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, Literal

import attrs
import numpy as np
from numpy.typing import NDArray

from mse_core.arrays import Array
from mse_core.errors import PluginError
from mse_core.interfaces.trajectories import Trajectories


@attrs.frozen(kw_only=True)
class Threshold:
    """A level to stay above: `fraction` of each simulation's own mean over `years`.

    Where `years` is None the level is `tonnes`.
    """

    variable: str
    component: str | None = None
    years: tuple[int, int] | None = None
    fraction: float = 1.0
    tonnes: float = 0.0

    def level(self, run: Trajectories) -> Array | float:
        """Return the level, (sim,) or one number for all."""
        if self.years is None:
            return self.tonnes
        mean: Array = run.select(self.variable, self.component, self.years).mean(axis=0)
        return self.fraction * mean


def _one_if_blank(unit: str) -> str:
    return unit or "1"


@attrs.frozen
class Meaning:
    """How to read a statistic in tables and plots.

    `label` is a short name in words, such as "Risk to the west, at least once".
    """

    definition: str
    unit: str = attrs.field(default="1", converter=_one_if_blank)
    better: Literal["higher", "lower"] | None = attrs.field(default=None, kw_only=True)
    threshold: Threshold | None = attrs.field(default=None, kw_only=True)
    label: str = attrs.field(default="", kw_only=True)

    def __attrs_post_init__(self) -> None:
        # Any other word would be read as "lower", and turn rankings and tuning upside down.
        if self.better not in ("higher", "lower", None):
            raise PluginError(f'`better` must be "higher", "lower" or None, not {self.better!r}.')


class PerformanceStatistic(ABC):
    """A statistic in two stages, so that batches can be reduced as they finish.

    Its Monte Carlo error is worked out for it: exactly for a mean, and by the bootstrap if it
    has a `summarise` of its own.
    """

    kind: ClassVar[str]
    """The name by which scenarios choose it."""

    @abstractmethod
    def per_simulation(self, run: Trajectories) -> NDArray[Any]:
        """Return finite numbers or truth values, (sim,), or (k, sim) for `summarise` to combine."""

    def summarise(self, values: NDArray[Any], weights: Array) -> float:
        """Combine all simulations, whose weights sum to 1. Return NaN if it is undefined."""
        return float(np.sum(values * weights))

    def summarise_resamples(
        self,
        values: NDArray[Any],
        weights: Array,
        groups: NDArray[np.intp],
        counts: NDArray[np.float32],
    ) -> Array | None:
        """Optionally, return `summarise` of every bootstrap resample at once, which is quicker.

        Simulation `i` appears `counts[groups[i], r]` times in resample `r`, whose weights must be
        scaled to sum to 1 again. Every column of `counts` has the same sum. With None,
        `summarise` is called for each resample.
        """
        return None

    @property
    def is_mean(self) -> bool:
        """Whether `summarise` is the plain mean, whose error needs no bootstrap."""
        return type(self).summarise is PerformanceStatistic.summarise

    def meaning(self, run: Trajectories) -> Meaning:
        """Say how to read it. The default is the class's docstring, with no unit."""
        return Meaning((type(self).__doc__ or type(self).__name__).strip().splitlines()[0])
