"""A working group's table, checked and served to a rule as its observations."""

import re
from collections.abc import Iterator, Mapping, Sequence

import attrs
import numpy as np

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.interfaces.observations import Series
from mse_core.tables import Column, Table, TableFormat, read_table
from mse_core.tables.headers import no_such_column
from mse_core.tables.reading import Source

MAX_MEGABYTES = 10

_YEAR = Column("year", "year", aliases=["season"])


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
        self._reading = reading
        self._columns = [_column(series, list(self.needs), stock, year) for series in needs]
        self.table = read_table(
            source, [_YEAR, *self._columns], reading=reading, max_megabytes=MAX_MEGABYTES
        )
        self._index_of = _index_of_years(self.table)
        for name in self.needs:
            if name in self.table and (negative := self.table[name] < 0).any():
                problem = "the value is negative. Correct it, or write NA if there is none."
                self.table.refuse(negative.argmax(), name, problem)

    def years_of(self, name: str) -> list[int]:
        """Return the years in which a series has a value."""
        self._require_column(name)
        values = self.table[name]
        return [year for year, index in self._index_of.items() if not np.isnan(values[index])]

    def value(self, name: str, year: int) -> Input:
        """Return a value that the rule needs, or refuse its absence."""
        table = self.table
        self._require_column(name)
        if year not in self._index_of:
            raise TableError(
                f"{table.source}: there is no row for {year}, and the rule needs that year's "
                f"'{table.header(name)}'. The rows run from {min(self._index_of)} to "
                f"{max(self._index_of)}. Add the row, or check the year of the advice."
            )
        index = self._index_of[year]
        value = float(table[name][index])
        if np.isnan(value) or (value == 0 and self.needs[name].positive):
            problem = "is zero, and must be above zero" if value == 0 else "is missing"
            raise TableError(
                f"{table.place(index, name)}: the value for {year} {problem}. The rule needs it."
            )
        unit = self.needs[name].unit
        return Input(name, year, value, unit, int(table.rows[index]), table.header(name))

    def _require_column(self, name: str) -> None:
        table = self.table
        if name not in table:
            absent = [column for column in self._columns if column.name not in table]
            taken = {table.header(present) for present in table.names}
            spare = [header for header in table.headers if header not in taken]
            raise TableError(f"{table.source}: {no_such_column(absent, spare, self._reading)}")

    def doubt(self, used: Input) -> str | None:
        """Return a warning if a value looks as though it is in the wrong unit."""
        index, value = self._index_of[used.year], used.value
        if usual := self.needs[used.series].usual:
            low, high = usual
            fits_rescaled = any(low <= value * factor <= high for factor in (1e3, 1e-3))
            odd = not low <= value <= high and (fits_rescaled or not low / 30 < value < high * 30)
            expected = f"the usual {spaced(low)} to {spaced(high)}"
        else:
            others = np.delete(self.table[used.series], index)
            typical = float(np.median(others[others > 0])) if (others > 0).any() else value
            odd = not typical / 200 < value < typical * 200
            expected = f"the other years, which are near {spaced(typical)}"
        if not odd or value == 0:
            return None
        unit = "" if used.unit == "1" else f" {used.unit}"
        cause = "are t, kt and kg mixed up, or" if used.unit == "t" else "is the unit wrong, or"
        return (
            f"{self.table.place(index, used.series)}: {spaced(value)}{unit} is far from "
            f"{expected}. It was used as it stands: {cause} is the decimal mark misplaced?"
        )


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


def spaced(number: float, style: str = ".10g") -> str:
    """Return a number with spaces between thousands, which reads the same in every country."""
    return f"{number:,{style}}".replace(",", " ")


def _column(series: Series, names: Sequence[str], stock: str, year: int) -> Column:
    return Column(
        series.name,
        "mass" if series.unit == "t" else "number",
        required=False,
        aliases=[alias for alias in _aliases(series.name, names, stock) if alias not in names],
        unit=series.unit,
        last_year=year - series.lag,
    )


def _aliases(name: str, names: Sequence[str], stock: str) -> Iterator[str]:
    """The name with or without its stock, and `cpue area 1` or `area 1` for `cpue_1`."""
    if stock:
        prefix = f"{stock}_"
        yield name.removeprefix(prefix) if name.startswith(prefix) else prefix + name
    if numbered := re.fullmatch(r"(.+)_(\d)", name):
        stem, number = numbered.groups()
        yield from (f"{stem} area {number}", f"area {number} {stem}")
        if sum(other.endswith(f"_{number}") for other in names) == 1:
            yield f"area {number}"


def _index_of_years(table: Table) -> dict[int, int]:
    index_of: dict[int, int] = {}
    for index, year in enumerate(table[_YEAR.name].tolist()):
        if index_of.setdefault(year, index) != index:
            earlier = table.rows[index_of[year]]
            table.refuse(index, _YEAR.name, f"{year} is also in row {earlier}. Keep one of them.")
    return index_of
