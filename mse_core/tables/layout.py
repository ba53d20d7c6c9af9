"""Finding the header of a table, below any titles."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

import attrs

from mse_core.errors import InputError
from mse_core.tables.cells import cell_text, is_missing, is_value
from mse_core.tables.columns import Wanted
from mse_core.tables.headers import find_headers
from mse_core.tables.sheets import Sheet
from mse_core.tables.units import is_unit

MAX_TITLE_ROWS = 100


@attrs.frozen
class Heading:
    """The row of a sheet that is most like the header."""

    sheet: Sheet
    headers: Sequence[str]
    row: int
    last_row: int
    """The header's own row, or a row of units under it."""

    found: Sequence[Wanted]

    @property
    def fit(self) -> tuple[int, int]:
        """Higher for a likelier header: the wanted columns in it, then its words."""
        words = sum(bool(header) and not is_value(header) for header in self.headers)
        return len(self.found), 0 if self.sheet.separator == " " else words

    @property
    def point_is_usual(self) -> bool:
        """Whether 1.234 is a decimal: those who write 1.234 for 1234 do not separate by commas."""
        if self.sheet.source == "text":
            return self.sheet.separator in ", " or len(self.headers) == 1
        return self.sheet.source == "memory"


def top_rows(sheet: Sheet) -> list[list[str]]:
    """Return the rows among which the header must be."""
    top: list[list[str]] = []
    with suppress(InputError):  # Quotes may be unbalanced only because the separator is wrong.
        for row in islice(sheet.rows(), MAX_TITLE_ROWS + 1):
            top.append([cell_text(cell) for cell in row])
    return top


def find_heading(sheet: Sheet, columns: Sequence[Wanted]) -> Heading:
    """Return the first of the top rows that names most of the columns."""
    top = top_rows(sheet)
    best = Heading(sheet, [], 0, 0, [])
    first_only = sheet.source == "memory" and not sheet.turned_rows
    for number, cells in enumerate(top[: 1 if first_only else None], start=1):
        found = [column for column in columns if find_headers(column, cells)]
        heading = Heading(sheet, cells, number, number, found)
        if heading.fit > best.fit:
            best = heading
        if columns and len(found) == len(columns):
            break
    return _with_row_names(_with_units(best, top[best.row :]), top[best.row :])


def _with_units(heading: Heading, below: Sequence[Sequence[str]]) -> Heading:
    """Add a row of units under the header to the header."""
    units = below[0] if below else []
    if not any(map(is_unit, units)) or any(is_value(unit) and not is_unit(unit) for unit in units):
        return heading
    if all(each.column.kind == "text" for each in heading.found):
        return heading
    headers = list(heading.headers)
    for position, unit in enumerate(units[: len(headers)]):
        if not is_missing(unit):
            headers[position] += f" ({unit.strip('()[]')})"
    return attrs.evolve(heading, headers=headers, last_row=heading.row + 1)


def _with_row_names(heading: Heading, below: Sequence[Sequence[str]]) -> Heading:
    """R's write.table gives its first column, of row numbers, no header cell at all."""
    rows = [row for row in below if any(row)]
    if not rows or any(len(row) != len(heading.headers) + 1 for row in rows):
        return heading
    numbered = all(row[0] == str(number) for number, row in enumerate(rows, start=1))
    could_be_split_numbers = heading.sheet.separator in ", " and not heading.sheet.opens_with_quote
    if numbered and any(row[-1] for row in rows) and not could_be_split_numbers:
        return attrs.evolve(heading, headers=["", *heading.headers])
    return heading
