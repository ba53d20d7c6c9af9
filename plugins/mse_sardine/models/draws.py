"""Sets of parameters and history for the sardine models, one for each draw."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

import attrs
import numpy as np

from mse_core import Array, InputError, suggest
from mse_sardine.models.quantities import QUANTITIES, ages_of

# The default thresholds are levels of these years.
REFERENCE_YEARS = range(1984, 2008)
# Of the files. Format 1 had no mark of its format, and no harvest proportions.
FORMAT = 2


def check_format(mark: object) -> None:
    """Refuse a file of a later format, whose variables could mean something else."""
    number = str(mark).removesuffix(".0")
    if number.isdecimal() and int(number) > FORMAT:
        raise InputError(f"these draws are of format {number}, from a later release. Upgrade mse.")


def _as_arrays(values: Mapping[str, Any]) -> dict[str, Array]:
    arrays = {}
    for name, value in values.items():
        if name not in QUANTITIES:
            raise InputError(f"'{name}' is no variable of the draws. {suggest(name, QUANTITIES)}")
        try:
            arrays[name] = np.array(value, dtype=float, order="C")
        except (TypeError, ValueError):
            raise InputError(f"{name} must be an array of numbers.") from None
        arrays[name].setflags(write=False)
    return arrays


def _as_settings(settings: Mapping[str, Any] | str) -> dict[str, Any]:
    """Files hold the settings as JSON."""
    try:
        return dict(json.loads(settings) if isinstance(settings, str) else settings)
    except (TypeError, ValueError):
        raise InputError('fitted_with must be JSON, such as {"adult_mortality": 0.8}.') from None


@attrs.frozen(eq=False)
class Draws:
    """Equally likely parameter sets, such as a posterior sample.

    Each of `values` is (draw,), (draw, age) or (draw, year), and `years` are those of the history.
    """

    values: Mapping[str, Array] = attrs.field(converter=_as_arrays, repr=False)
    years: range
    source: str = attrs.field(default="", kw_only=True)
    """Where they came from."""
    fitted_with: Mapping[str, Any] = attrs.field(
        factory=dict, converter=_as_settings, kw_only=True, repr=False
    )
    """The fixed quantities of the fit, so that a model can say where it departs from them."""

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.years, range) or not set(REFERENCE_YEARS) <= set(self.years):
            raise InputError(
                f"the years of the history must be a range that covers {REFERENCE_YEARS[0]} to "
                f"{REFERENCE_YEARS[-1]}, from which the risk thresholds come."
            )
        if not self.values or not len(self):
            raise InputError("there are no draws.")
        for name in self.values:
            self._check_shape(name)
            self._check_range(name)

    def __len__(self) -> int:
        return len(np.atleast_1d(next(iter(self.values.values()))))

    def __getitem__(self, name: str) -> Array:
        self.require([name])
        return self.values[name]

    def require(self, names: Iterable[str]) -> None:
        """Refuse draws that lack any of these variables."""
        missing = [name for name in names if name not in self.values]
        if missing:
            more = f" and {len(missing) - 6} more" if len(missing) > 6 else ""
            raise InputError(f"the draws have no {', '.join(missing[:6])}{more}.")

    def labels(self, name: str) -> range:
        """Return the ages or years of a variable's second axis."""
        return ages_of(name) if QUANTITIES[name].axis == "age" else self.years

    def between(self, name: str, first: int, last: int) -> Array:
        """Return the years `first` to `last` of a variable, (year, draw), refusing any gap."""
        history = self[name].T
        for year in range(first, last + 1):
            if year not in self.years or np.isnan(history[year - self.years.start]).any():
                raise InputError(f"the draws have no {name} for {year}.")
        return history[first - self.years.start : last - self.years.start + 1]

    def _check_shape(self, name: str) -> None:
        axis, found = QUANTITIES[name].axis, self.values[name].shape
        wanted = (len(self), len(self.labels(name))) if axis else (len(self),)
        if found != wanted:
            axes = f"draw, {axis}" if axis else "draw"
            raise InputError(f"{name} must have the shape {wanted} ({axes}), not {found}.")

    def _check_range(self, name: str) -> None:
        quantity, values = QUANTITIES[name], self.values[name]
        above = values > quantity.low if quantity.positive else values >= quantity.low
        valid = above & (values <= quantity.high) & np.isfinite(values)
        wrong = np.argwhere(~(valid | (np.isnan(values) & quantity.optional)))
        if len(wrong):
            draw, *rest = wrong[0]
            place = "".join(f", {quantity.axis} {self.labels(name)[index]}" for index in rest)
            value = values[tuple(wrong[0])]
            limits = f"{'above' if quantity.positive else 'at least'} {quantity.low:g}"
            if np.isfinite(quantity.high):
                limits += f" and at most {quantity.high:g}"
            raise InputError(
                f"{name} of draw {draw + 1}{place} is "
                f"{'missing' if np.isnan(value) else f'{value:g}'}. It must be {limits}"
                f"{' (billions)' if quantity.unit == '1e9' else ''}."
            )
