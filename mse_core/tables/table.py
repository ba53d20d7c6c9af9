"""A table that has been read, and can still say where each value came from."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, NoReturn

import attrs
import numpy as np
from numpy.typing import NDArray

from mse_core.errors import InputError
from mse_core.tables.cells import NO_YEAR
from mse_core.tables.slips import slip


@attrs.frozen(eq=False, kw_only=True)
class Table:
    """Columns by name, as NumPy arrays in the file's order of rows."""

    source: str
    """The file, and for a workbook the sheet."""

    rows: NDArray[np.int64] = attrs.field(repr=False)
    """Each row's number, as a spreadsheet shows it. With years across, each column's number."""

    headers: Sequence[str]
    """Every header in the file, read or not."""

    notes: Sequence[str]
    """Sentences on what was left out."""

    warnings: Sequence[str] = ()
    """Sentences on what was read although it looks like a mistake. Each names the file."""

    _values: Mapping[str, NDArray[Any]] = attrs.field(factory=dict, repr=False)
    _header_of: Mapping[str, str] = attrs.field(repr=False)
    _year_columns: Sequence[str] = attrs.field(default=(), repr=False)
    # By column and index, why a cell could not be read.
    _faults: Mapping[str, Mapping[int, str]] = attrs.field(factory=dict, repr=False)
    # Only for a table with its years across: the file's row for each of our columns.
    _row_of: Mapping[str, int] = attrs.field(factory=dict, repr=False)

    def __getitem__(self, column: str) -> NDArray[Any]:
        # An integer has no NaN to show that it is absent.
        return self.require(column) if column in self._year_columns else self._values[column]

    def __contains__(self, column: str) -> bool:
        return column in self._values

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def names(self) -> list[str]:
        """The columns that were read."""
        return list(self._values)

    @property
    def line(self) -> str:
        """What `rows` counts in the file: "row", or "column" if the years run across."""
        return "column" if self._row_of else "row"

    def header(self, column: str) -> str:
        """Return a column's header as the file has it."""
        return self._header_of[column]

    def cell(self, index: int | np.integer[Any], column: str) -> tuple[int, str]:
        """Return the row and the header under which the file has `table[column][index]`."""
        if not self._row_of:
            return int(self.rows[index]), self.header(column)
        year = self._values[self._year_columns[0]][index]
        return self._row_of[column], str(year) if year != NO_YEAR else f"number {self.rows[index]}"

    def place(self, index: int | np.integer[Any], column: str) -> str:
        """Return the file, row and column of `table[column][index]`, for a message."""
        row, header = self.cell(index, column)
        label = f" ('{self.header(column)}')" if self._row_of else ""
        return f"{self.source}, row {row}{label}, column '{header}'"

    def refuse(self, index: int | np.integer[Any], column: str, problem: str) -> NoReturn:
        """Raise an `InputError` about `table[column][index]`."""
        raise InputError(f"{self.place(index, column)}: {problem}")

    def missing(self, column: str) -> NDArray[np.bool_]:
        """Return which rows have no value. A cell that could not be read is not missing."""
        values = self._values[column]
        absent: NDArray[np.bool_] = values == "" if values.dtype.kind in "UO" else np.isnan(values)
        if column in self._year_columns:
            absent = values == NO_YEAR
        absent[list(self._faults.get(column, ()))] = False
        return absent

    def check(self, column: str, where: NDArray[np.bool_] | None = None) -> NDArray[Any]:
        """Return a column, refusing an unreadable cell in any row, or in the rows of `where`."""
        for index, problem in self._faults.get(column, {}).items():
            if where is None or where[index]:
                self.refuse(index, column, problem)
        return self._values[column]

    def require(self, column: str, where: NDArray[np.bool_] | None = None) -> NDArray[Any]:
        """Return a column as `check` does, but refuse a missing value too."""
        if column not in self:
            raise InputError(f"{self.source}: there is no column '{column}'. Add one.")
        values = self.check(column, where)
        absent = self.missing(column) if where is None else self.missing(column) & where
        if absent.any():
            problem = "the value is missing, and it is needed."
            if column in self._year_columns:
                problem = f"the year is missing, and every {self.line} needs one."
            self.refuse(absent.argmax(), column, problem)
        return values

    def slips(
        self, column: str, used: Collection[int] | None = None, *, steady: bool = False
    ) -> list[str]:
        """Return a warning for each value of a yearly series that looks like a slip of typing.

        Only the years in `used` are judged, or else all. A `steady` series, such as a TAC, seldom
        changes much, so its last value is also held against the one before.
        """
        years, values = self[self._year_columns[0]], self[column]
        known = [index for index in np.argsort(years, kind="stable") if values[index] >= 0]
        return [
            f"{self.place(index, column)}: {doubt}"
            for at, index in enumerate(known)
            if (used is None or years[index] in used)
            and (doubt := slip(years[known], values[known], at, steady))
        ]
