"""A statistic's value and its Monte Carlo error, in one trial or over several."""

import math
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from mse_core.analysis.resampling import Resamples, shares
from mse_core.arrays import Array
from mse_core.errors import blamed_on
from mse_core.interfaces.record import kind_of
from mse_core.interfaces.statistic import PerformanceStatistic
from mse_core.streams import RandomStreams


@attrs.frozen(eq=False)
class _Sample:
    """One statistic's simulations. Those of a mean are kept as their deviations from it."""

    estimator: "Estimator"
    statistic: PerformanceStatistic
    values: NDArray[Any]
    weights: Sequence[float]
    is_mean: bool
    _found: dict[tuple[int | None, bool], Array] = attrs.field(factory=dict)

    def deviations(self, draws: int | None, resampled: bool) -> Array:
        """Return numbers whose root sum of squares is the error: by group, or by resample."""
        if (draws, resampled) not in self._found:
            self._found[draws, resampled] = self._work_out(draws, resampled)
        return self._found[draws, resampled]

    def _work_out(self, draws: int | None, resampled: bool) -> Array:
        if self.is_mean and draws is None and not resampled:
            return self.values
        resamples = self.estimator.resamples(draws)
        if not self.is_mean:
            with blamed_on(f"statistic '{kind_of(self.statistic)}'"):
                return resamples.of_statistic(self.statistic, self.values, self.weights)
        if resampled:
            return resamples.of_mean(self.deviations(draws, False))
        return np.asarray(np.bincount(resamples.groups, self.values), float)


@attrs.frozen(eq=False)
class Estimate:
    """A value that is a weighted sum of statistics, whose errors are worked out when asked for.

    Statistics with one seed line up simulation by simulation, so a difference is paired.
    """

    value: float
    terms: tuple[tuple[float, _Sample], ...] = ()
    error_is_known: bool = True

    @classmethod
    def exactly(cls, value: float) -> "Estimate":
        return cls(value)

    @property
    def se(self) -> float:
        """The spread over seeds, with the model's parameter draws as they are."""
        return self._error(None)

    def errors(self, draws: int | None) -> tuple[float, float]:
        """Return `se`, and the spread if the model's `draws` parameter sets were new as well.

        Simulations that share a draw are not independent, so the second is clustered by draw.
        """
        se = self.se
        if draws is None or not se > 0:
            return se, se
        used = self.terms[0][1].estimator.resamples(draws)
        if not 1 < used.group_count < len(used.groups):
            return se, se
        clustered = self._error(draws) * math.sqrt(used.group_count / (used.group_count - 1))
        # Draws can only add to the error, so a smaller estimate is chance.
        return se, max(clustered, se)

    def _error(self, draws: int | None) -> float:
        if not self.error_is_known:
            return math.nan
        resampled = not all(sample.is_mean for _, sample in self.terms)
        total: Array | float = 0.0
        for factor, sample in self.terms:
            total = total + factor * sample.deviations(draws, resampled)
        return math.sqrt(np.square(total).sum())

    def __add__(self, other: "Estimate") -> "Estimate":
        known = self.error_is_known and other.error_is_known
        return Estimate(self.value + other.value, self.terms + other.terms, known)

    def __sub__(self, other: "Estimate") -> "Estimate":
        return self + other * -1.0

    def __mul__(self, factor: float) -> "Estimate":
        terms = tuple((factor * own, sample) for own, sample in self.terms)
        return Estimate(self.value * factor, terms, self.error_is_known and factor == factor)


@attrs.frozen
class Estimator:
    """Estimates from `sims` simulations, always with the same bootstrap resamples."""

    seed: int
    sims: int
    _resamples: dict[int | None, Resamples] = attrs.field(factory=dict, init=False, eq=False)

    def estimate(
        self,
        statistic: PerformanceStatistic,
        by_trial: Sequence[NDArray[Any]],
        weights: Sequence[float] = (1.0,),
    ) -> Estimate:
        """Pool the trials' simulations with these weights, which sum to 1."""
        value = point_estimate(statistic, by_trial, weights)
        if self.sims == 1 or math.isnan(value):
            return Estimate(value, error_is_known=False)
        if statistic.is_mean:
            values = _weighted_sum(by_trial, weights) - value
            if values.min() == values.max():
                values.fill(0)
            values /= math.sqrt(self.sims * (self.sims - 1))
        else:
            values = np.concatenate(by_trial, axis=-1)
        sample = _Sample(self, statistic, values, weights, statistic.is_mean)
        return Estimate(value, ((1.0, sample),))

    def resamples(self, draws: int | None) -> Resamples:
        """Return the resamples of single simulations, or of those that share one of `draws`."""
        if draws not in self._resamples:
            groups, stream = np.arange(self.sims), "bootstrap"
            if draws is not None:
                picked = RandomStreams(self.seed, groups, range(0)).draw_indices(draws)
                groups, stream = np.unique(picked, return_inverse=True)[1], "bootstrap of draws"
            self._resamples[draws] = Resamples(groups, int(groups.max()) + 1, self.seed, stream)
        return self._resamples[draws]


def point_estimate(
    statistic: PerformanceStatistic, by_trial: Sequence[NDArray[Any]], weights: Sequence[float]
) -> float:
    """Return the statistic over the pooled simulations, without its error."""
    if statistic.is_mean:
        return float(_weighted_sum(by_trial, weights).mean())
    pooled = np.concatenate(by_trial, axis=-1)
    with blamed_on(f"statistic '{kind_of(statistic)}'"):
        return float(statistic.summarise(pooled, shares(weights, by_trial[0].shape[-1])))


def _weighted_sum(by_trial: Sequence[NDArray[Any]], weights: Sequence[float]) -> Array:
    return np.asarray(sum(w * values for w, values in zip(weights, by_trial, strict=True)))
