"""Finding the table in a sheet: below any titles, and above any notes."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import islice, pairwise

import attrs

from mse_core.errors import InputError
from mse_core.tables.cells import Cell, Row, cell_text, is_missing
from mse_core.tables.columns import Wanted
from mse_core.tables.headers import Match, find_headers
from mse_core.tables.sheets import Sheet
from mse_core.tables.units import is_unit

MAX_TITLE_ROWS = 100

_WORD = re.compile(r"[^\W\d_]{3}")
_MONTH_IN_DATE = re.compile(r"(?i)\d\W?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\w*\W+\d+$")
_NOTE_OPENING = re.compile(
    r"(?i)[#*†]|(sources?|notes?|(grand )?totals?|sum|mean|average|median)\b(?!\d)"
)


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
        words = sum(bool(header) and not _is_value(header) for header in self.headers)
        return len(self.found), 0 if self.sheet.separator == " " else words

    @property
    def point_is_usual(self) -> bool:
        """Whether 1.234 is a decimal: those who write 1.234 for 1234 do not separate by commas."""
        if self.sheet.source == "text":
            return self.sheet.separator in ", " or len(self.headers) == 1
        return self.sheet.source == "memory"


def find_heading(sheet: Sheet, columns: Sequence[Wanted]) -> Heading:
    """Return the first of the top rows that names most of the columns."""
    top: list[list[str]] = []
    with suppress(InputError):  # Quotes may be unbalanced only because the separator is wrong.
        for row in islice(sheet.rows(), MAX_TITLE_ROWS + 1):
            top.append([cell_text(cell) for cell in row])
    best = Heading(sheet, [], 0, 0, [])
    for number, cells in enumerate(top[: 1 if sheet.source == "memory" else None], start=1):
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
    if not any(map(is_unit, units)) or any(_is_value(unit) and not is_unit(unit) for unit in units):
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


class Body:
    """The numbered rows of data under a heading, each as wide as the header."""

    def __init__(self, heading: Heading, matches: Sequence[Match]) -> None:
        self._heading = heading
        years_first = sorted(matches, key=lambda match: match.column.kind != "year")
        self._value_positions = [at.position for at in years_first if at.column.kind != "text"]
        self._text_positions = {at.position for at in matches if at.column.kind == "text"}
        self._first_length = 0
        self.width = len(heading.headers)
        self.note_rows: list[int] = []
        """The rows that were left out as notes, once all have been read."""

    def __iter__(self) -> Iterator[tuple[int, Row]]:
        heading, width = self._heading, self.width
        key = self._value_positions[0] if self._value_positions else None
        may_have_notes = key is not None and heading.sheet.source != "memory"
        held: list[tuple[int, Row]] = []
        last_data_row = heading.last_row
        for number, row in islice(enumerate(heading.sheet.rows(), start=1), heading.last_row, None):
            if key is None or len(row) <= key or not _is_value(row[key]):
                texts = [cell_text(cell) for cell in row]
                if _is_blank(texts) or texts == heading.headers:
                    continue
                if may_have_notes and self._is_note(texts, set_apart=number > last_data_row + 1):
                    if texts[0].startswith("#"):
                        self.note_rows.append(number)
                    else:
                        held.append((number, row))
                    continue
            if held:  # Data follow, so these were bad rows and not notes.
                yield from ((at, self._fitted(at, cells)) for at, cells in held)
                held.clear()
            self._first_length = self._first_length or len(row)
            last_data_row = number
            yield number, row if len(row) == width else self._fitted(number, row)
        self.note_rows += [number for number, _ in held]

    def _is_note(self, texts: Sequence[str], set_apart: bool) -> bool:
        """In doubt a row is data, and so is refused where a note would be lost in silence."""
        position, opening = next((at, text) for at, text in enumerate(texts) if text)
        if _NOTE_OPENING.match(opening):
            return True
        if not _WORD.search(opening):
            return False
        values = sum(_is_value(texts[at]) for at in self._value_positions if at < len(texts))
        if set_apart:
            return values <= 1 and 2 * values < len(self._value_positions)
        could_be_data = position in self._text_positions or self.width == 1
        return values == 0 and (len(opening.split()) > 4 or not could_be_data)

    def _fitted(self, number: int, row: Row) -> Row:
        width = self.width
        if len(row) > width:
            texts = [cell_text(cell) for cell in row]
            uneven = len(row) != self._first_length
            if any(texts[width:]) or (uneven and self._may_hold_split_number(texts)):
                raise InputError(
                    f"row {number} has {len(row)} cells and the header has {width}. Add the "
                    "missing header, or put quotes round a number that holds the separator."
                )
        return [*row[:width], *[""] * (width - len(row))]

    def _may_hold_split_number(self, texts: Sequence[str]) -> bool:
        return self._heading.sheet.separator in ", " and any(
            re.fullmatch(r"\d{1,3},\d+(\.\d+)?", ",".join(pair)) for pair in pairwise(texts)
        )


def _is_blank(texts: Sequence[str]) -> bool:
    """Return whether a row has no values, or is only a ruled line."""
    return all(is_missing(text) or re.fullmatch(r"[-=_~`*]{3,}", text) for text in texts)


@lru_cache(maxsize=4096)
def _is_value(cell: Cell) -> bool:
    """Return whether a cell was meant as a number or a date, well written or not."""
    if not isinstance(cell, str):
        return True
    if _WORD.search(cell):
        return bool(_MONTH_IN_DATE.search(cell))
    return bool(re.match(r"[^#*\w]*\d", cell))
