"""The rows of a text file or a table in memory."""

import csv
import datetime
import io
import numbers
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import Any, Literal

import attrs

from mse_core.errors import InputError
from mse_core.tables.cells import Cell, Row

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
    doubt: str = ""

    turned_rows: Sequence[int] = ()
    """If the source has its years across, the row there that each column here came from."""


def text_sheets(text: str) -> list[Sheet]:
    """Return text as it is split by each separator that it may have."""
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
        columns.append([str(header), *map(as_cell, values)])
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


def as_cell(value: object) -> Cell:
    """Return any value as a number or as text."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        with suppress(OverflowError):
            return "" if value != value else float(value)
        return "inf"
    if isinstance(value, datetime.date):
        return value.isoformat()
    return "" if value is None else str(value)
