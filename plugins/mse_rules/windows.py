"""Reading series that have gaps. A result is NaN in a simulation whose years are all missing."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np

from mse_core import Array, InputError, Observations, Series
from mse_core.population import safe_ratio

Level: TypeAlias = float | tuple[int, int]
"""A reference level: a number, or the first and last of the years from which it is taken."""

LONGEST_GAP = 4
"""For how many years an older value can stand in for the newest."""


def mean_of(rows: Iterable[Array]) -> Array:
    """Return the mean of the values that exist. Adding row by row rounds alike in any batch."""
    total, count = np.zeros(1), np.zeros(1)
    for row in rows:
        exists = ~np.isnan(row)
        total, count = total + np.where(exists, row, 0.0), count + exists
    return safe_ratio(total, count, np.nan)


def recent_mean(data: Observations, series: Series, years: int = 1) -> Array:
    """Return the mean of the newest years or, if all are missing, the last value before them."""
    mean = mean_of(data.recent(series.name, years))
    newest = data.year - series.lag
    for age in range(years, LONGEST_GAP + 1):
        if np.isnan(mean).any():
            mean = np.where(np.isnan(mean), data.at(series.name, newest - age), mean)
    return mean


def reference_years(
    data: Observations, series: Series, years: tuple[int, int] | None, count: int | None = None
) -> range:
    """Return years that were known at the first decision, so that a level never rolls forward.

    They are `years` if those are given, or else the last `count`, or else all.
    """
    begins, known = data.first_year(series.name), data.first_decision - series.lag
    first, last = years or (begins if count is None else max(begins, known - count + 1), known)
    if years and (first < begins or last > known):
        raise InputError(
            f"it takes a reference level from {series.name} of {first} to {last}, but only "
            f"{begins} to {known} can be known for the TAC of {data.first_decision}."
        )
    # A rule is also asked in years whose TAC is already decided, and knows less in those.
    last = min(last, data.year - series.lag)
    period = range(min(first, last), last + 1)
    if not years and all(np.isnan(data.at(series.name, year)).all() for year in period):
        raise InputError(
            f"it takes a reference level from past {series.name}, but there is none for "
            f"{span(period)}. Give the level as a number, or name other years."
        )
    return period


def reference_level(
    data: Observations, label: str, series: Series, level: Level | None, count: int | None = None
) -> Array:
    """Show and return a level: the number given, or each simulation's own mean of past years."""
    if isinstance(level, float):
        values = np.full(data.size, level)
    else:
        years = reference_years(data, series, level, count)
        values = above_zero(mean_of(data.at(series.name, year) for year in years))
        label = f"{label}, the mean of {span(years)}"
    return data.steps.record(label, values, "t" if series.unit == "t" else "")


def above_zero(level: Array) -> Array:
    """Return NaN in place of zero, against which nothing can be measured."""
    return np.where(level > 0, level, np.nan)


def span(years: range) -> str:
    """Return a period in words."""
    return str(years[0]) if len(years) == 1 else f"{years[0]}–{years[-1]}"
