"""An assessment's tables on one grid of years and ages, with their gaps accounted for."""

import numpy as np

from mse_core import Array, InputError
from mse_stock.importing.ices.yearly import Assessment

_CATCHES = ("catch_numbers", "landings_numbers", "total_catch", "total_landings")
_SHARES = ("maturity", "landed_fraction", "f_before_spawning", "m_before_spawning")
_NEEDED = {
    "numbers": "FILE",
    "fishing_mortality": "FILE",
    "stock_weight": "FILE",
    "natural_mortality": "0.2",
    "maturity": '"[0,0.5,1,...]"',
}


class Aligned:
    """Arrays are (year, age, group, draw), and totals (year, draw).

    `years` ends in the last year with a catch. The arrays have one more year if the assessment
    estimates the numbers at its start.
    """

    landed_share: Array
    catch_weight: Array
    landed_weight: Array
    to_kg: float

    def __init__(self, found: Assessment) -> None:
        self.found = found
        self._tables = {name: t for name, t in found.tables.items() if t.known_years()}
        self._require_tables()
        self._find_grid()
        self.numbers = self._complete("numbers", len(self._span))
        self.f = self._complete("fishing_mortality", len(self.years))
        self.m = self.filled("natural_mortality")
        self.maturity, self.stock_weight = self.filled("maturity", 0.0), self.filled("stock_weight")
        self.f_before, self.m_before = (
            self.filled(name) if self.has(name) else np.zeros(self.shape)
            for name in ("f_before_spawning", "m_before_spawning")
        )

    def has(self, *names: str) -> bool:
        return all(name in self._tables for name in names)

    def unit(self, name: str) -> str:
        return self._tables[name].unit.strip().lower() if self.has(name) else ""

    def raw(self, name: str) -> Array:
        table = self._tables[name]
        if table.ages and max(table.ages) > self.ages[-1] and name.endswith("numbers"):
            return np.full(self.shape, np.nan)  # Its plus group is another.
        try:
            values = np.broadcast_to(table.on(self._span, self.ages), self.shape)
        except ValueError:
            raise InputError(f"{name} has other units or iterations than the numbers.") from None
        if name in _SHARES and (values > 1.001).any():
            raise InputError(f"{name} has values above 1. It must hold shares, not percentages.")
        return values

    def total(self, name: str) -> Array:
        """Return one of the assessment's own totals, or NaN."""
        values = np.full((len(self._span), 1), np.nan)
        if self.has(name):
            values = self._tables[name].on(self._span)[:, 0].sum(axis=1)
        if values.shape[1] not in (1, self.shape[-1]):
            raise InputError(f"{name} has other iterations than the numbers.")
        return np.broadcast_to(values, (len(values), self.shape[-1]))

    def following(self, name: str) -> Array:
        """Return a table's values in the year after the history, in its own unit, or NaN."""
        if not self.has(name):
            return np.full((1, 1, 1), np.nan)
        year = range(self.years.stop, self.years.stop + 1)
        return np.asarray(self._tables[name].on(year, self.ages)[0])

    def filled(self, name: str, youngest: Array | float | None = None) -> Array:
        return self.fill(name, self.raw(name), youngest)

    def fill(self, name: str, values: Array, youngest: Array | float | None) -> Array:
        """Fill a gap from the nearest year at that age, and an absent young age with `youngest`."""
        known = np.isfinite(values)
        absent = ~known.any(axis=0)
        too_young = np.logical_and.accumulate(absent, axis=0) & (youngest is not None)
        if (lacking := (absent & ~too_young).any(axis=(1, 2))).any() or absent.all():
            raise InputError(f"{name} has no value for age {self.ages[int(lacking.argmax())]}.")
        if gaps := np.count_nonzero((~known & ~absent)[: len(self.years)].any(axis=(2, 3))):
            self.found.notes.append(f"Gaps in {name}, filled from the nearest year: {gaps}.")
        steps = np.arange(len(values)).reshape(-1, 1, 1, 1)
        before = np.maximum.accumulate(np.where(known, steps, -(10**6)))
        after = np.minimum.accumulate(np.where(known, steps, 10**6)[::-1])[::-1]
        nearest = np.where(steps - before <= after - steps, before, after).clip(0, len(values) - 1)
        values = np.take_along_axis(values, nearest, axis=0)
        return values if youngest is None else np.where(too_young, youngest, values)

    def _complete(self, name: str, years: int) -> Array:
        """Return estimates, in which only the F of young ages may be absent, and is then zero."""
        values = self.raw(name)
        gaps = np.isnan(values[:years])
        if name == "fishing_mortality":
            gaps &= ~np.logical_and.accumulate(gaps.all(axis=0), axis=0)
            if self.unit(name) not in ("f", "", "na"):
                raise InputError(f"its harvest is in '{self.unit(name)}', not F, as is needed.")
        if gaps.any():
            year, age = np.argwhere(gaps)[0][:2]
            raise InputError(f"{name} has no value for age {self.ages[age]} in {self._span[year]}.")
        return np.nan_to_num(values)

    def _require_tables(self) -> None:
        lacking = [name for name in _NEEDED if not self.has(name)]
        if "numbers" in lacking and "numbers" in self.found.tables:
            raise InputError(
                "its numbers at age (stock.n) are all NA, so it holds the data of an assessment "
                "and not its estimates. Add the fit to it first."
            )
        if lacking:
            flags = " ".join(f"--set {name}={_NEEDED[name]}" for name in lacking)
            raise InputError(
                f"it has no table of {', '.join(lacking)}. Give the values that the assessment "
                f"used, as a file, a constant or a list with one for each age, as in {flags}"
            )

    def _find_grid(self) -> None:
        numbers = self._tables["numbers"]
        if numbers.ages is None or len(numbers.ages) < 2:
            raise InputError("the numbers must have at least two ages.")
        self.ages = range(min(numbers.ages), max(numbers.ages) + 1)
        known = {name: table.known_years() for name, table in self._tables.items()}
        first = max(known[name][0] for name in _NEEDED)
        last = min(known["numbers"][-1], known["fishing_mortality"][-1])
        last = min(last, max((known[n][-1] for n in _CATCHES if n in known), default=last))
        self.years = range(first, last + 1)
        if len(self.years) < 3:
            raise InputError("its tables have fewer than three years in common.")
        if first > known["numbers"][0]:
            late = next(name for name in _NEEDED if known[name][0] == first)
            self.found.notes.append(f"The history starts in {first}, since {late} does.")
        if known["numbers"][-1] > last + 1:
            self.found.notes.append(f"The years after {last + 1} are left out as a forecast.")
        for name in ("stock_weight", "catch_weight", "maturity", "natural_mortality"):
            if self.has(name) and max(self._tables[name].ages or [0]) > self.ages[-1]:
                self.found.caveats.append(
                    f"{name} has older ages than the numbers. Its value at age {self.ages[-1]} "
                    "stands for the whole plus group."
                )
        following = numbers.on(range(last + 1, last + 2), self.ages)
        self._span = range(first, last + 1 + bool(np.isfinite(following).all()))
        draws = max(table.values.shape[-1] for table in self._tables.values())
        self.shape = (len(self._span), len(self.ages), numbers.values.shape[2], draws)
