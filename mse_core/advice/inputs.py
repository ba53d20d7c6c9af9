"""A working group's table, checked and served to a rule as its observations."""

import copy
from collections.abc import Collection, Iterator, Mapping, Sequence

import attrs
import numpy as np

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.interfaces.observations import ANY_UNIT, Series
from mse_core.interfaces.series_tables import (
    MAX_MEGABYTES,
    NEGATIVE,
    YEAR,
    column_of,
    index_of_years,
    slips_in,
)
from mse_core.tables import Source, TableFormat, read_table
from mse_core.tables.absent import no_such_column
from mse_core.tables.cells import spaced
from mse_core.tables.headers import match_column


class TableError(InputError):
    """The table lacks what the rule asked for, so the rule is not to blame."""


@attrs.frozen
class Input:
    """One value that the rule read, in the unit of its series."""

    series: str
    year: int
    value: float
    unit: str
    row: int
    column: str


class YearlyTable:
    """The series that a rule needs, as far as they can be known for the TAC of `year`."""

    def __init__(
        self,
        source: Source,
        needs: Sequence[Series],
        stock: str,
        year: int,
        reading: TableFormat | None,
    ) -> None:
        # A wrapper and its rule may both need one series. It is read up to the shorter lag.
        self.needs = {series.name: series for series in needs}
        for series in needs:
            if series.lag < self.needs[series.name].lag:
                self.needs[series.name] = series
        needs = list(self.needs.values())
        self._reading = reading or TableFormat()
        self._year, self._stock = year, stock
        self._factors: Mapping[str, float] = {}
        columns = [YEAR, *(column_of(s, list(self.needs), stock, year - s.lag) for s in needs)]
        self._wanted = {each.column.name: each for each in self._reading.for_columns(columns)}
        self.table = read_table(
            source, columns, reading=reading, max_megabytes=MAX_MEGABYTES, lazy=True
        )
        self._index_of = index_of_years(self.table)

    def years_of(self, name: str) -> list[int]:
        """Return the years for which something is written in a series' column."""
        self._require_column(name)
        missing = self.table.missing(name)
        return [year for year, index in self._index_of.items() if not missing[index]]

    def value(self, name: str, year: int) -> Input:
        """Return a value that the rule needs, or refuse it. Other cells may hold anything."""
        table = self.table
        self._require_column(name)
        if year not in self._index_of:
            raise TableError(
                f"{table.source}: there is no {table.line} for {year}, and the rule needs that "
                f"year's '{table.header(name)}'. The years run from {min(self._index_of)} to "
                f"{max(self._index_of)}. Add the {table.line}, or check the year of the advice."
            )
        index = self._index_of[year]
        try:
            value = float(table.check(name, np.arange(len(table)) == index)[index])
            if value < 0:
                table.refuse(index, name, NEGATIVE)
            if np.isnan(value) or (value == 0 and self.needs[name].positive):
                problem = "is zero, and must be above zero" if value == 0 else "is missing"
                table.refuse(index, name, f"the value for {year} {problem}. The rule needs it.")
        except InputError as error:
            raise TableError(str(error)) from None
        value *= self._factors.get(name, 1.0)
        return Input(name, year, value, self.needs[name].unit, *table.cell(index, name))

    def last_tac(self) -> tuple[str, float]:
        """Return the newest TAC above zero and words for it, or zero if the table has none."""
        for name in ("tac", f"{self._stock}_tac"):
            for year in sorted(self._index_of, reverse=True) if name in self.table else ():
                if (tonnes := float(self.table[name][self._index_of[year]])) > 0:
                    return f"the TAC of {year}", tonnes
        return "", 0.0

    def lacks_unit(self, name: str) -> bool:
        """Return whether a series of any unit was given no unit of mass."""
        match = match_column(self._wanted[name], [self.table.header(name)], self._reading)
        return self.needs[name].unit == ANY_UNIT and match is not None and match.scale is None

    def rescaled(self, name: str, factor: float) -> "YearlyTable":
        """Return the table as it would be with one series in another unit."""
        changed = copy.copy(self)
        changed._factors = {name: factor}
        return changed

    def warnings(self, inputs: Sequence[Input], gaps: Collection[tuple[str, int]]) -> list[str]:
        """Return what looks like a mistake in the table, or in the values that the rule read."""
        table, doubts = self.table, list(self.table.warnings)
        for used in inputs:
            doubts += self._unusual(used) or slips_in(table, used.series, [used.year])
        newest = {year for name, year in gaps if year == self._year - self.needs[name].lag}
        doubts += [
            f"{table.source}: there is no {table.line} for {year}, so the rule took it as a year "
            f"with no data. Check the year of the advice, or add the {table.line} with NA in it."
            for year in sorted(newest - self._index_of.keys())
        ]
        return doubts

    def notes(self, gaps: Collection[tuple[str, int]]) -> list[str]:
        """Return what was left out of the table, and the gaps that the rule met."""
        met = {name: sorted(y for own, y in gaps if own == name) for name in self.needs}
        return [
            *self.table.notes,
            *(
                f"The table has no {name} for {', '.join(map(str, years))}. The rule allows gaps."
                for name, years in met.items()
                if years
            ),
        ]

    def _require_column(self, name: str) -> None:
        table = self.table
        if name not in table:
            # Other columns may be absent too, but the rule may never ask for them.
            absent = [self._wanted[name].column]
            taken = {table.header(present) for present in table.names}
            spare = [header for header in table.headers if header not in taken]
            raise TableError(f"{table.source}: {no_such_column(absent, spare, self._reading)}")

    def _unusual(self, used: Input) -> list[str]:
        """A whole series in the wrong unit has no slips, but is far from its `usual` range."""
        if (usual := self.needs[used.series].usual) is None or used.value == 0:
            return []
        (low, high), value = usual, used.value
        fits_rescaled = any(low <= value * factor <= high for factor in (1e3, 1e-3))
        if low <= value <= high or (not fits_rescaled and low / 30 < value < high * 30):
            return []
        unit = "" if used.unit in ("1", "any") else f" {used.unit}"
        cause = "are t, kt and kg mixed up, or" if used.unit == "t" else "is the unit wrong, or"
        return [
            f"{self.table.place(self._index_of[used.year], used.series)}: {spaced(value)}{unit} is "
            f"far from the usual {spaced(low)} to {spaced(high)}. It was used as it stands: "
            f"{cause} is the decimal mark misplaced?"
        ]


@attrs.frozen(eq=False)
class LoggedSeries(Mapping[int, Array]):
    """One series by year, which notes in `log` each value that is read."""

    table: YearlyTable
    name: str
    log: list[Input]
    gaps: set[tuple[str, int]] | None = None
    """For a rule that copes with gaps, gathers the series and year of each that it meets."""

    def __getitem__(self, year: int) -> Array:
        if self.gaps is not None and year not in self.table.years_of(self.name):
            self.gaps.add((self.name, int(year)))
            return np.array([np.nan])
        used = self.table.value(self.name, int(year))
        self.log.append(used)
        return np.array([used.value])

    def __iter__(self) -> Iterator[int]:
        return iter(self.table.years_of(self.name))

    def __len__(self) -> int:
        return len(self.table.years_of(self.name))
