"""A table by year and age, whatever file it came from."""

from collections.abc import Sequence

import attrs
import numpy as np

from mse_core import Array, InputError

_MOST_YEARS, _MOST_AGES = 1000, 200


@attrs.frozen(eq=False)
class Yearly:
    """Values (year, age, group, draw), with NaN for gaps. A total has no `ages`."""

    years: Sequence[int]
    ages: Sequence[int] | None
    values: Array
    unit: str = ""

    def __attrs_post_init__(self) -> None:
        require_axis("year", self.years, _MOST_YEARS)
        require_axis("age", self.ages or [0], _MOST_AGES)
        if (self.values < 0).any() or (self.values > 1e30).any():
            raise InputError("it has a value that is negative or infinite.")

    def on(self, years: range, ages: range | None = None) -> Array:
        """Return the values for these years and ages, with NaN where there are none."""
        values = _placed(self.values, self.years, years)
        if self.ages is None or ages is None:
            return values
        return _placed(values.swapaxes(0, 1), self.ages, ages).swapaxes(0, 1)

    def known_years(self) -> list[int]:
        rows = zip(self.years, self.values, strict=True)
        return sorted(year for year, row in rows if np.isfinite(row).any())


@attrs.define
class Assessment:
    """The tables that were found, by their names in `TABLES`, and `ssb` and `fbar` if given."""

    tables: dict[str, Yearly] = attrs.field(factory=dict)
    name: str = ""
    fbar_ages: tuple[int, int] | None = None
    notes: list[str] = attrs.field(factory=list)
    caveats: list[str] = attrs.field(factory=list)
    warnings: list[str] = attrs.field(factory=list)
    assumed: list[str] = attrs.field(factory=list)
    """The tables for which the user gave numbers in place of a file."""


def require_axis(what: str, labels: Sequence[int], most: int) -> None:
    if not labels or len(set(labels)) < len(labels):
        raise InputError(f"it must have each {what} once.")
    if max(labels) - min(labels) >= most or min(labels) < 0:
        raise InputError(f"its {what}s run from {min(labels)} to {max(labels)}, which cannot be.")


def thousandfold(ours: Array, theirs: Array) -> float | None:
    """Return the power of 1000 by which `ours` is too small, or None if nothing can tell."""
    known = (ours > 0) & (theirs > 0)
    if not known.any():
        return None
    return float(1000.0 ** round(np.median(np.log10(theirs[known] / ours[known])) / 3))


def age_of(label: str) -> int | None:
    """Return the age in a header such as `3`, `X3`, `age 3` or `6+`."""
    digits = label.strip().lower().removeprefix("age").lstrip("xa_. ").rstrip("+.")
    return int(digits) if digits.isdecimal() and len(digits) < 4 else None


def _placed(values: Array, labels: Sequence[int], wanted: range) -> Array:
    placed = np.full((len(wanted), *values.shape[1:]), np.nan)
    for label, row in zip(labels, values, strict=True):
        if label in wanted:
            placed[label - wanted.start] = row
    return placed


def require_one_season_and_area(seasons: int, areas: int) -> None:
    for count, what in ((seasons, "seasons"), (areas, "areas")):
        if count > 1:
            raise InputError(
                f"it has {count} {what}, and an import of an FLStock represents one. In R, "
                "simplify(stock) joins them."
            )
