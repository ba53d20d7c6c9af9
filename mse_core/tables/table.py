"""A table that has been read, and can still say where each value came from."""

from collections.abc import Mapping, Sequence
from typing import Any, NoReturn

import attrs
import numpy as np
from numpy.typing import NDArray

from mse_core.errors import InputError


@attrs.frozen(eq=False, kw_only=True)
class Table:
    """Columns by name, as NumPy arrays in the file's order of rows."""

    source: str
    """The file, and for a workbook the sheet."""

    rows: NDArray[np.int64] = attrs.field(repr=False)
    """Each row's number, as a spreadsheet shows it."""

    headers: Sequence[str]
    """Every header in the file, read or not."""

    notes: Sequence[str]
    """Sentences on what was left out."""

    warnings: Sequence[str] = ()
    """Sentences on what was read although it looks like a mistake."""

    _values: Mapping[str, NDArray[Any]] = attrs.field(factory=dict, repr=False)
    _header_of: Mapping[str, str] = attrs.field(repr=False)

    def __getitem__(self, column: str) -> NDArray[Any]:
        return self._values[column]

    def __contains__(self, column: str) -> bool:
        return column in self._values

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def names(self) -> list[str]:
        """The columns that were read."""
        return list(self._values)

    def header(self, column: str) -> str:
        """Return a column's header as the file has it."""
        return self._header_of[column]

    def place(self, index: int | np.integer[Any], column: str) -> str:
        """Return the file, row and column of `table[column][index]`, for a message."""
        return f"{self.source}, row {self.rows[index]}, column '{self.header(column)}'"

    def refuse(self, index: int | np.integer[Any], column: str, problem: str) -> NoReturn:
        """Raise an `InputError` about `table[column][index]`."""
        raise InputError(f"{self.place(index, column)}: {problem}")

    def missing(self, column: str) -> NDArray[np.bool_]:
        """Return which rows have no value."""
        values = self[column]
        absent: NDArray[np.bool_] = values == "" if values.dtype.kind in "UO" else np.isnan(values)
        return absent

    def require(self, column: str, where: NDArray[np.bool_] | None = None) -> NDArray[Any]:
        """Return a column, refusing a missing value in any row, or in the rows of `where`."""
        if column not in self:
            raise InputError(f"{self.source}: there is no column '{column}'. Add one.")
        absent = self.missing(column) if where is None else self.missing(column) & where
        if absent.any():
            self.refuse(absent.argmax(), column, "the value is missing, and it is needed.")
        return self[column]
