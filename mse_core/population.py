"""Age-structured arithmetic that fisheries share. Age is the first axis, simulation the last."""

import warnings
from collections.abc import Mapping

import numpy as np

from mse_core.arrays import Array
from mse_core.errors import DoubtfulInputWarning, InputError

__all__ = [
    "autocorrelated",
    "beverton_holt",
    "by_year",
    "divide_total",
    "grow_older",
    "hockey_stick",
    "pulse_catch",
    "safe_ratio",
    "survival",
    "weighted_total",
]

_EARLIEST_CALENDAR_YEAR = 1000
_CANNOT_OVERFLOW = 1e-100
_FITS_IN_CACHE = 40_000


def safe_ratio(top: Array | float, bottom: Array, otherwise: float = 0.0) -> Array:
    """Return top / bottom, or `otherwise` where the bottom is not above zero."""
    if bottom.min() > _CANNOT_OVERFLOW:
        return top / bottom
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(bottom > 0, top / bottom, otherwise)


def divide_total(total: Array, weights: Array) -> Array:
    """Divide `total`, (sim,), in proportion to `weights`, (part, sim), or equally if all are zero.

    The last part takes what is left, so that the parts add up to the total.
    """
    whole = weights.sum(axis=0)
    parts = [safe_ratio(weight, whole, 1 / len(weights)) * total for weight in weights[:-1]]
    return np.stack([*parts, np.maximum(total - sum(parts), 0.0)])


def survival(natural_mortality: Array | float, years: float = 1.0) -> Array:
    """Return the share of fish that survives natural mortality for a time."""
    return np.asarray(np.exp(-natural_mortality * years))


def weighted_total(numbers: Array, weight: Array) -> Array:
    """Return the sum over ages of numbers × weight.

    The ages are added in order, so that the total rounds alike for any number of simulations.
    """
    total: Array
    lined_up = type(numbers) is type(weight) is np.ndarray and numbers.ndim == weight.ndim
    if lined_up and len(weight) == len(numbers) < numbers.size <= _FITS_IN_CACHE:
        # NumPy adds whole rows in order too. It would add a single column pairwise.
        products = np.multiply(numbers, weight, order="C")
        total = np.asarray(np.add.reduce(products, dtype=products.dtype))
    else:
        total = numbers[0] * weight[0]
        for age in range(1, len(numbers)):
            total += numbers[age] * weight[age]
    return total


def pulse_catch(
    numbers: Array,
    selectivity: Array,
    weight: Array,
    wanted: Array | float,
    max_harvest: float,
) -> tuple[Array, Array, Array]:
    """Take a catch in one instant. Return the survivors, the catch and F.

    The share F × selectivity of each age is caught, but never more than `max_harvest` of the most
    selected age. The catch is exactly `wanted` unless that limit binds.
    """
    available = weighted_total(numbers, selectivity * weight)
    catch = np.minimum(wanted, available * (max_harvest / _largest(selectivity)))
    harvest = safe_ratio(catch, available)
    survivors = -selectivity * harvest
    survivors += 1.0
    survivors *= numbers
    return survivors, catch, harvest


def _largest(selectivity: Array) -> Array | np.float64:
    """Return the most selected age's value. One number is quicker, where all share it."""
    if type(selectivity) is np.ndarray and selectivity.size == len(selectivity):
        return selectivity.flat[selectivity.argmax()]
    largest: Array = selectivity.max(axis=0)
    return largest


def grow_older(numbers: Array, recruits: Array | float) -> Array:
    """Move each age up one. The oldest is a plus group and `recruits` fill the youngest."""
    older = np.empty_like(numbers)
    older[0] = recruits
    older[1:] = numbers[:-1]
    older[-1] += numbers[-1]
    return older


def hockey_stick(spawners: Array, maximum: Array | float, break_point: Array | float) -> Array:
    """Return recruitment that rises in proportion up to the break point, then stays level."""
    return maximum * np.minimum(spawners / break_point, 1.0)


def beverton_holt(spawners: Array, maximum: Array | float, half_point: Array | float) -> Array:
    """Return recruitment that reaches half its maximum at `half_point` spawners."""
    return maximum * safe_ratio(spawners, half_point + spawners)


def by_year(changes: Mapping[int, float] | float, years: range, before: float = 1.0) -> Array:
    """Return a value for each year, (year,), from a table in which each holds until the next.

    Years before the table's first take `before`. A plain number holds in every year.
    """
    if not isinstance(changes, Mapping):
        return np.full(len(years), float(changes))
    if changes and min(changes) < _EARLIEST_CALENDAR_YEAR <= years.start:
        raise InputError(f"write years in full, such as {years.start}, and not as {min(changes)}.")
    if changes and min(changes) >= years.stop:
        doubt = (
            f"A change from {min(changes)} on has no effect, since it is after the last year run."
        )
        warnings.warn(doubt, DoubtfulInputWarning, stacklevel=2)
    values = np.full(len(years), before)
    for year in sorted(changes):
        values[max(year - years.start, 0) :] = changes[year]
    return values


def autocorrelated(noise: Array, correlation: Array | float, last: Array | float) -> Array:
    """Turn standard normal `noise`, (year, ...), into an AR(1) series of unit variance.

    `last` is the standardised value of the year before the first.
    """
    series: Array = noise * np.sqrt(1 - np.square(correlation))
    for row in series:
        row += correlation * last
        last = row
    return series
