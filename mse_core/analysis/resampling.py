"""Bootstrap resamples of the simulations, taken one by one or a parameter draw at a time."""

import math
from collections.abc import Sequence
from functools import cache, cached_property
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from mse_core.arrays import Array, Indices, read_only
from mse_core.interfaces.statistic import PerformanceStatistic
from mse_core.streams import generator

REPLICATES = 200
# Larger runs are resampled at this size and the error rescaled: the m-out-of-n bootstrap.
LARGEST_RESAMPLE = 2000
# Beyond this many groups a table of counts is mostly zeros, and separate calls are quicker.
_MOST_GROUPS_COUNTED = 20_000
# If more resamples than this disagree on whether a value is infinite, its error is unknown.
_MOST_STRAYS = 5


@attrs.frozen(eq=False)
class Resamples:
    """Groups of simulations, picked with replacement. `groups` gives each simulation's group."""

    groups: Indices
    group_count: int
    seed: int
    stream: str

    @cached_property
    def picks(self) -> Indices:
        """The groups in each resample, (resample, pick)."""
        shape = (REPLICATES, min(self.group_count, LARGEST_RESAMPLE))
        random = generator(self.seed, self.stream)
        return random.integers(self.group_count, size=shape).astype(np.intp, copy=False)

    @cached_property
    def counts(self) -> NDArray[np.float32]:
        """How often each group is in each resample, (group, resample)."""
        # Bytes fit the processor's cache, and a group is picked once on average, or less.
        tally = np.zeros(self.group_count * REPLICATES, np.uint8)
        places = self.picks * REPLICATES
        places += np.arange(REPLICATES)[:, np.newaxis]
        np.add.at(tally, places.ravel(), np.uint8(1))
        return read_only(tally.astype(np.float32).reshape(self.group_count, REPLICATES))

    def of_mean(self, by_group: Array) -> Array:
        """Turn a mean's deviations, one for each group, into one for each resample."""
        scale = math.sqrt((self.group_count - 1) / self.picks.shape[1])
        return _deviations(by_group.take(self.picks).sum(axis=1)) * scale

    def of_statistic(
        self, statistic: PerformanceStatistic, pooled: NDArray[Any], weights: Sequence[float]
    ) -> Array:
        """Return a deviation for each resample. `pooled` has the trials one after another.

        Trials share their random numbers, so a simulation is resampled in all of them at once.
        """
        sims, replicates = len(self.groups), None
        if self.group_count <= _MOST_GROUPS_COUNTED and _has_own_batches(type(statistic)):
            groups = np.concatenate([self.groups] * len(weights))
            replicates = statistic.summarise_resamples(
                pooled, shares(weights, sims), groups, self.counts
            )
        if replicates is None:
            offsets = sims * np.arange(len(weights))[:, np.newaxis]
            replicates = np.array(
                [
                    statistic.summarise(
                        pooled.take((chosen + offsets).ravel(), axis=-1),
                        shares(weights, len(chosen)),
                    )
                    for chosen in map(self._simulations_in, self.picks)
                ]
            )
        return _deviations(replicates) * math.sqrt(self.picks.shape[1] / self.group_count)

    def _simulations_in(self, picked: Indices) -> Indices:
        if self.group_count == len(self.groups):
            return picked
        repeats = np.bincount(picked, minlength=self.group_count)[self.groups]
        return np.arange(len(self.groups)).repeat(repeats)


def shares(weights: Sequence[float], sims: int) -> Array:
    """Return each pooled simulation's weight."""
    each: Array = np.array(weights, float) / sims
    return read_only(each.repeat(sims))


@cache
def _has_own_batches(kind: type) -> bool:
    """A subclass that changes only `summarise` must not inherit its parent's shortcut."""
    methods = {"summarise", "summarise_resamples"}
    nearest = next(vars(base) for base in kind.__mro__ if methods & vars(base).keys())
    return "summarise_resamples" in nearest


def _deviations(replicates: Array) -> Array:
    # Centred on one replicate first, so that identical replicates give exactly zero.
    if (defined := np.isfinite(replicates)).all():
        shifted: Array = np.subtract(replicates, replicates[0], dtype=float)
        shifted -= shifted.sum() / len(shifted)
        return shifted / math.sqrt(len(shifted) - 1)
    infinite = np.count_nonzero(np.isinf(replicates))
    if infinite >= REPLICATES - _MOST_STRAYS:
        return np.zeros(REPLICATES)
    if defined.sum() < 2 or infinite > _MOST_STRAYS:
        return np.full(REPLICATES, np.nan)
    deviations = np.zeros(REPLICATES)
    deviations[defined] = _deviations(replicates[defined])
    return deviations
