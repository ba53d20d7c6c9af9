"""The rows of a text file, a workbook or a table in memory."""

import csv
import datetime
import io
import numbers
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any, Literal

import attrs

from mse_core.errors import InputError, suggest
from mse_core.tables.cells import Cell, Row
from mse_core.tables.format import TableFormat
from mse_core.text import decode

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

MAX_SHEET_CELLS = 50_000_000
MAX_UNPACKED_MEGABYTES = 1000

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# On a tie the first wins, so the decimal commas of a single column are not split.
_SEPARATORS = "\t;,| "
_END = "\x00end"  # Decoded text has no such character.


@attrs.frozen
class Sheet:
    """One way to see a source as rows: a workbook's sheet, or text split at one separator."""

    source: Literal["text", "workbook", "memory"]
    rows: Callable[[], Iterator[Row]]
    name: str = ""
    separator: str = ""
    opens_with_quote: bool = False


def file_sheets(content: bytes, name: str, reading: TableFormat) -> list[Sheet]:
    """Return the sheets of a file, which is known by its content and not by its suffix."""
    if content.startswith((_ZIP, _OLD_EXCEL)):
        return _workbook_sheets(content, name, reading.sheet)
    text = decode(content, name, reading.encoding)
    return [
        Sheet("text", partial(_split, text, mark), "", mark, text.startswith('"'))
        for mark in _SEPARATORS
    ]


def memory_sheet(table: Any) -> Sheet:
    """Return the rows of a DataFrame, or of a mapping from header to values."""
    if hasattr(table, "reset_index") and any(
        name not in (None, *table) for name in table.index.names
    ):
        table = table.reset_index()
    if not hasattr(table, "items"):
        raise InputError(
            f"a table is a file, a mapping or a DataFrame, not {type(table).__name__}."
        )
    columns: list[list[Cell]] = []
    for header, values in table.items():
        if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
            raise InputError(f"table: {header} must be a list with one value for each row.")
        columns.append([str(header), *map(_cell, values)])
        if len(columns[-1]) != len(columns[0]):
            raise InputError(f"table: {header} and {columns[0][0]} differ in length.")
    return Sheet("memory", lambda: zip(*columns, strict=True))


def _split(text: str, separator: str) -> Iterator[Row]:
    lines = chain(_lines(text), [_END])
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    previous: list[str] = []
    finished = 0
    try:
        previous = next(reader)
        for row in reader:
            finished += 1
            yield previous
            previous = row
    except csv.Error:
        finished += 1
    if previous != [_END]:
        raise InputError(f"row {finished + 1} has a quotation mark that is never closed.")


def _lines(text: str) -> Iterator[str]:
    """Split a megabyte at a time, since StringIO keeps four bytes for each character."""
    return chain.from_iterable(
        io.StringIO(block[0]) for block in re.finditer(r"(?s:.{1,1000000}).*\n?", text)
    )


def _workbook_sheets(content: bytes, name: str, chosen: str | None) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        if content.startswith(_ZIP):
            _check_unpacked_size(content, name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        titles = [
            sheet.name
            for sheet in book.sheets_metadata
            if (
                sheet.visible == SheetVisibleEnum.Visible
                if chosen is None
                else sheet.name.strip().casefold() == chosen.strip().casefold()
            )
        ]
        if not titles:
            advice = suggest(chosen or "", book.sheet_names)
            raise InputError(f"{name}: has no sheet '{chosen or ''}'. {advice}")
        return [
            Sheet("workbook", partial(_sheet_rows, book.get_sheet_by_name(title)), title)
            for title in titles
        ]
    except (CalamineError, zipfile.BadZipFile, OSError, RuntimeError):
        raise InputError(
            f"{name}: is not a workbook that can be read. It may be damaged or have a password. "
            "Save it again as xlsx or CSV."
        ) from None


def _check_unpacked_size(content: bytes, name: str) -> None:
    """A sheet is held as a full rectangle, so one stray far cell could use up all memory."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_MEGABYTES * 10**6:
            raise InputError(f"{name}: is over the limit of {MAX_UNPACKED_MEGABYTES} MB unpacked.")
        for part in archive.namelist():
            if not part.startswith("xl/worksheets/"):
                continue
            with archive.open(part) as stream:
                corner = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', stream.read(4096))
            if corner:
                width = sum(26**at * (letter - 64) for at, letter in enumerate(corner[1][::-1]))
                if width * int(corner[2]) > MAX_SHEET_CELLS:
                    raise InputError(
                        f"{name}: a sheet reaches cell {(corner[1] + corner[2]).decode()}, over "
                        f"the limit of {MAX_SHEET_CELLS:,} cells. Copy the table to a new workbook."
                    )


def _sheet_rows(sheet: "CalamineSheet") -> Iterator[Row]:
    if sheet.start is not None:
        for row in sheet.iter_rows():
            yield [value if type(value) in (str, float) else _cell(value) for value in row]  # type: ignore[misc]


def _cell(value: object) -> Cell:
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return "" if value != value else float(value)
    if isinstance(value, datetime.date):
        return value.isoformat()
    return "" if value is None else str(value)
