"""The one reader of tables."""

import os
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from mse_core.errors import InputError, located
from mse_core.tables.absent import no_such_column
from mse_core.tables.body import Body
from mse_core.tables.cells import listed, quoted
from mse_core.tables.columns import Column, Kind, Wanted
from mse_core.tables.format import TableFormat, either
from mse_core.tables.gathering import gather, on_repeats
from mse_core.tables.headers import Match, match_column
from mse_core.tables.layout import Heading
from mse_core.tables.parsing import with_values
from mse_core.tables.sheets import Sheet, memory_sheet, text_sheets
from mse_core.tables.table import Table
from mse_core.tables.turning import best_way_up
from mse_core.tables.workbooks import OLD_EXCEL, ZIP, workbook_sheets
from mse_core.text import MAX_MEGABYTES, decode, read_bytes

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | os.PathLike[str] | Mapping[str, Any] | pd.DataFrame"


def read_table(
    source: Source,
    columns: Sequence[Column] = (),
    *,
    others: Kind | None = None,
    reading: TableFormat | None = None,
    max_megabytes: int = MAX_MEGABYTES,
    lazy: bool = False,
) -> Table:
    """Read `columns` from a text file, a workbook, a DataFrame or a mapping of header to values.

    Further columns are ignored, or with `others` are read as that kind and named by their headers.
    Whatever is wrong or ambiguous raises an `InputError` that names the row and the column. If
    `lazy`, a cell that cannot be read has no value, and is refused only when `Table.check` or
    `Table.require` asks for it.
    """
    reading = reading or TableFormat()
    wanted = reading.for_columns(columns)
    if isinstance(source, str | os.PathLike):
        name = os.fspath(source)
        sheets = _file_sheets(read_bytes(name, max_megabytes), name, reading)
    else:
        name, sheets = "table", [memory_sheet(source)]
    with located(name):
        heading = _best_heading([best_way_up(sheet, wanted) for sheet in sheets], wanted, reading)
    if heading.sheet.name:
        name += f", sheet '{heading.sheet.name}'"
    with located(name):
        matches = _matches(heading, wanted, others, reading)
        body = Body(heading, matches)
        rows, cells, repeats = gather(body, matches, heading)
    turned = heading.sheet.turned_rows
    line = "column" if turned else "row"
    doubts = [heading.sheet.doubt, on_repeats(repeats, line), *_doubts(matches, body, line)]
    left_out = sorted(body.note_rows)
    unread = Table(
        source=name,
        rows=rows,
        headers=[header for header in heading.headers if header],
        notes=[f"Taken as notes, not data: {listed(left_out, line)}."] if left_out else [],
        warnings=[f"{name}: {doubt}" for doubt in doubts if doubt],
        header_of={match.column.name: match.header for match in matches},
        year_columns=[match.column.name for match in matches if match.column.kind == "year"],
        row_of={match.column.name: turned[match.position] for match in matches if turned},
    )
    table = with_values(unread, dict(zip(matches, cells, strict=True)), heading, reading)
    if not lazy:
        for match in sorted(matches, key=lambda match: match.column.kind != "year"):
            (table.require if match.column.kind == "year" else table.check)(match.column.name)
    return table


def _file_sheets(content: bytes, name: str, reading: TableFormat) -> list[Sheet]:
    """A file is known by its content and not by its suffix."""
    if not content.startswith((ZIP, OLD_EXCEL)):
        return text_sheets(decode(content, name, reading.encoding))
    with located(name):
        return workbook_sheets(content, reading.sheet)


def _best_heading(
    headings: Sequence[Heading], columns: Sequence[Wanted], reading: TableFormat
) -> Heading:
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
            cure = either("Keep only one visible", reading.cure("sheet", rivals[0].sheet.name))
            raise InputError(f"the sheets {titles} could each be the table. {cure}.")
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


def _doubts(matches: Sequence[Match], body: Body, line: str) -> Iterator[str]:
    first: dict[int, str] = {}
    for match in matches:
        yield match.doubt
        name = match.column.name
        if match.column.kind != "text" and first.setdefault(match.position, name) != name:
            yield f"{quoted(match.header)} was read as both {first[match.position]} and {name}."
    if body.doubtful_rows:
        yield (
            f"left out {listed(body.doubtful_rows, line)} as notes, despite the numbers there. If "
            "they are data, correct them."
        )
