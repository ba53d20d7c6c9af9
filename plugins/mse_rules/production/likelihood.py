"""How well a production model fits: ln I[t] = ln q + ln B[t] + a normal error, for each index.

The parameters are r, u and, if it is free, the first biomass over K. With the catch scaled by its
largest value, u is that largest catch over K. Data fix MSY far better than r or K, and in r and u
the ridge of equal MSY is a straight line, which a search follows easily.
"""

import math
from itertools import combinations_with_replacement
from typing import Any

import attrs
import numpy as np
from numpy.typing import DTypeLike, NDArray

from mse_core import Array
from mse_rules.production.dynamics import ProductionCurve

SMALLEST_SD = 0.01
"""Without a floor, an index that the model can match exactly would outweigh all the others."""


def total(rows: Array) -> Array:
    """Return the sum over the first axis, in an order that does not depend on the batch."""
    # NumPy adds rows one by one, unless they are single numbers or do not lie one after another.
    summed: Array = (
        np.ascontiguousarray(rows).sum(axis=0) if rows[0].size > 1 else rows.cumsum(axis=0)[-1]
    )
    return summed


@attrs.frozen(eq=False)
class Likelihood:
    """The data of many independent fits, with the fit as the last axis of every array."""

    curve: ProductionCurve
    depletion: float | None
    catch: Array
    """Over its largest value, (year, fit). The indices have one year more."""
    log_indices: Array
    """(index, year, fit), with zero where there is no value."""
    observed: Array
    """1 where there is a value, and 0 elsewhere."""
    counts: Array
    prior: Array | None
    """The mean and the standard deviation of ln r, (2, fit)."""

    def select(self, fits: NDArray[np.intp], precision: DTypeLike | None = None) -> "Likelihood":
        """Return the data of some fits."""
        arrays: dict[str, Any] = {
            name: values.take(fits, axis=-1).astype(precision or values.dtype, copy=False)
            for name, values in attrs.asdict(self, recurse=False).items()
            if isinstance(values, np.ndarray)
        }
        return attrs.evolve(self, **arrays)

    def biomass(self, parameters: Array) -> Array:
        """Return the biomass over K, (year, fit)."""
        depletion = parameters[2] if self.depletion is None else self.depletion
        return self.curve.project(parameters[0], depletion, self.catch * parameters[1])

    def value(self, parameters: Array) -> Array:
        """Return the negative log-likelihood, which is infinite where the stock dies out."""
        biomass = self.biomass(parameters)
        log_biomass, value = np.log(biomass), self._penalty(parameters[0])
        for log_index, observed, count in self._indices():
            residuals = _centred(log_index - log_biomass, observed, count)
            value += _normal(total(residuals**2), count)[0]
        return np.where((biomass[-1] > 0) & ~np.isnan(value), value, np.inf)

    def linearised(self, parameters: Array) -> tuple[Array, Array, Array]:
        """Return the value, its gradient, (parameter, fit), and the Gauss-Newton curvature."""
        r, biomass = parameters[0], self.biomass(parameters)
        log_biomass, value = np.log(biomass), self._penalty(r)
        derivatives = self._derivatives(parameters, biomass)
        gradient = np.zeros_like(parameters)
        curvature = np.zeros((len(parameters), *parameters.shape), parameters.dtype)
        for log_index, observed, count in self._indices():
            residuals = _centred(log_index - log_biomass, observed, count)
            part, variance = _normal(total(residuals**2), count)
            value += part
            centred = _centred(derivatives, observed[:, np.newaxis], count)
            gradient -= total(centred * residuals[:, np.newaxis]) / variance
            for one, other in combinations_with_replacement(range(len(parameters)), 2):
                curvature[one, other] += total(centred[:, one] * centred[:, other]) / variance
                curvature[other, one] = curvature[one, other]
        if self.prior is not None:
            mean, sd = self.prior
            gradient[0] += (np.log(r) - mean) / (r * sd**2)
            curvature[0, 0] += 1 / (r * sd) ** 2
        return np.where((biomass[-1] > 0) & ~np.isnan(value), value, np.inf), gradient, curvature

    def bend(self, parameters: Array, step: Array) -> Array:
        """Return the change to u that keeps the biomass on the course that `step` aims for.

        Near a collapse, good fits lie in a narrow curved valley, which a straight step would leave.
        """
        biomass = self.biomass(parameters)
        derivatives = self._derivatives(parameters, biomass)
        aim = biomass * np.exp(sum(map(np.multiply, derivatives.swapaxes(0, 1), step)))
        r, u = (parameters + step)[:2]
        # Each year has the miss that the step would bring, and its derivative with respect to u.
        sources = np.zeros((len(aim), 2, len(r)), aim.dtype)
        sources[1:, 0] = aim[:-1] * (1 + r * self.curve.room(aim[:-1])) - self.catch * u - aim[1:]
        sources[1:, 1] = -self.catch
        if self.depletion is None:
            sources[0, 0] = parameters[2] + step[2] - aim[0]
        miss, slope = self._carried(sources, r, aim).swapaxes(0, 1)
        return np.nan_to_num(-total(miss * slope) / total(slope**2))

    def observation_error(self, parameters: Array) -> tuple[Array, Array]:
        """Return each index's mean of ln(I / (B/K)) and the spread about it, (index, fit)."""
        log_biomass, means, spreads = np.log(self.biomass(parameters)), [], []
        for log_index, observed, count in self._indices():
            means.append(total((log_index - log_biomass) * observed) / count)
            residuals = _centred(log_index - log_biomass, observed, count)
            spreads.append(np.sqrt(total(residuals**2) / count))
        return np.array(means), np.array(spreads)

    def _indices(self) -> "zip[tuple[Array, Array, Array]]":
        return zip(self.log_indices, self.observed, self.counts, strict=True)

    def _penalty(self, r: Array) -> Array:
        if self.prior is None:
            return np.zeros_like(r)
        penalty: Array = ((np.log(r) - self.prior[0]) / self.prior[1]) ** 2 / 2
        return penalty

    def _derivatives(self, parameters: Array, biomass: Array) -> Array:
        """Return the derivatives of ln B, (year, parameter, fit)."""
        sources = np.empty((len(biomass), *parameters.shape), biomass.dtype)
        sources[0, :2], sources[0, 2:] = 0.0, 1.0
        sources[1:, 0] = biomass[:-1] * self.curve.room(biomass[:-1])
        sources[1:, 1], sources[1:, 2:] = -self.catch, 0.0
        return self._carried(sources, parameters[0], biomass)

    def _carried(self, changes: Array, r: Array, biomass: Array) -> Array:
        """Turn small changes to each year's biomass, in place, into their summed effect on ln B."""
        lasting = 1 + r * self.curve.slope(biomass[:-1])
        for now, after, share in zip(changes, changes[1:], lasting, strict=False):
            after += share * now
        changes /= biomass[:, np.newaxis]
        return changes


def _centred(values: Array, observed: Array, count: Array) -> Array:
    """Taking out the mean is what the best q does."""
    centred = values * observed
    centred -= total(centred) / np.maximum(count, 1)
    centred *= observed
    return centred


def _normal(squares: Array, count: Array) -> tuple[Array, Array]:
    """Return the negative log-likelihood at the best variance, and that variance."""
    variance = np.maximum(squares / np.maximum(count, 1), SMALLEST_SD**2)
    return (count * np.log(2 * math.pi * variance) + squares / variance) / 2, variance
