"""The one reader of tables."""

import os
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mse_core.errors import InputError, located
from mse_core.tables.cells import Cell, ColumnCells, quoted
from mse_core.tables.columns import Column, Kind, Wanted
from mse_core.tables.format import TableFormat
from mse_core.tables.headers import Match, match_column, no_such_column
from mse_core.tables.layout import Body, Heading, find_heading
from mse_core.tables.parsing import with_values
from mse_core.tables.sheets import file_sheets, memory_sheet
from mse_core.tables.table import Table
from mse_core.text import MAX_MEGABYTES, read_bytes

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | os.PathLike[str] | Mapping[str, Any] | pd.DataFrame"

_ROWS_AT_ONCE = 250


def read_table(
    source: Source,
    columns: Sequence[Column] = (),
    *,
    others: Kind | None = None,
    reading: TableFormat | None = None,
    max_megabytes: int = MAX_MEGABYTES,
) -> Table:
    """Read `columns` from a text file, a workbook, a DataFrame or a mapping of header to values.

    Further columns are ignored, or with `others` are read as that kind and named by their headers.
    Whatever is wrong or ambiguous raises an `InputError` that names the row and the column.
    """
    reading = reading or TableFormat()
    wanted = reading.for_columns(columns)
    if isinstance(source, str | os.PathLike):
        name = os.fspath(source)
        sheets = file_sheets(read_bytes(name, max_megabytes), name, reading)
    else:
        name, sheets = "table", [memory_sheet(source)]
    with located(name):
        heading = _best_heading([find_heading(sheet, wanted) for sheet in sheets], wanted)
    if heading.sheet.name:
        name += f", sheet '{heading.sheet.name}'"
    with located(name):
        matches = _matches(heading, wanted, others, reading)
        body = Body(heading, matches)
        rows, cells = _gather(body, matches)
    unread = Table(
        source=name,
        rows=rows,
        headers=[header for header in heading.headers if header],
        notes=[_on_notes(body.note_rows)] if body.note_rows else [],
        warnings=[f"{name}: {match.doubt}" for match in matches if match.doubt],
        header_of={match.column.name: match.header for match in matches},
    )
    return with_values(unread, dict(zip(matches, cells, strict=True)), heading, reading)


def _best_heading(headings: Sequence[Heading], columns: Sequence[Wanted]) -> Heading:
    required = [column for column in columns if column.required]
    complete = [
        heading
        for heading in headings
        if heading.headers and all(column in heading.found for column in required)
    ]
    if len(complete) > 1 and complete[0].sheet.source == "workbook":
        most = max(len(heading.found) for heading in complete)
        # A sheet that shares only the year with the table is no rival to it.
        rivals = [each for each in complete if len(each.found) >= min(most, 2)]
        if len(rivals) > 1:
            titles = " and ".join(f"'{heading.sheet.name}'" for heading in rivals)
            raise InputError(f"the sheets {titles} could each be the table. Choose with --sheet.")
    return max(complete or headings, key=lambda heading: heading.fit)


def _matches(
    heading: Heading, columns: Sequence[Wanted], others: Kind | None, reading: TableFormat
) -> list[Match]:
    matches = [
        match for column in columns if (match := match_column(column, heading.headers, reading))
    ]
    taken = {match.position for match in matches}
    spare = {at: header for at, header in enumerate(heading.headers) if header and at not in taken}
    absent = [each.column for each in columns if each.required and each not in heading.found]
    if absent:
        raise InputError(no_such_column(absent, list(spare.values()), reading))
    names = {match.column.name for match in matches}
    for position, header in spare.items() if others else ():
        if header in names:
            raise InputError(f"two columns have the header {quoted(header)}. Rename or remove one.")
        names.add(header)
        matches.append(Match(Column(header, others or "text"), position, header))
    return matches


def _gather(body: Body, matches: Sequence[Match]) -> tuple[NDArray[np.int64], list[ColumnCells]]:
    cells = [ColumnCells() for _ in matches]
    numbers: list[int] = []
    remaining = iter(body)
    while True:
        # One flat list, sliced by column, is much faster to turn round than a list of rows.
        flat: list[Cell] = []
        for number, row in islice(remaining, _ROWS_AT_ONCE):
            numbers.append(number)
            flat += row
        if not flat:
            break
        for match, column in zip(matches, cells, strict=True):
            column.extend(flat[match.position :: body.width])
    if not numbers:
        raise InputError("there are no rows of data under the header.")
    return np.array(numbers, dtype=np.int64), cells


def _on_notes(rows: Sequence[int]) -> str:
    listed = ", ".join(map(str, sorted(rows)[:10])) + (" and more" if len(rows) > 10 else "")
    return f"Taken as notes, not data: row{'s' * (len(rows) > 1)} {listed}."
