"""Turning cells into values, with the conventions that the table as a whole shows."""

import unicodedata
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from mse_core.tables.cells import BadCell, Cell, ColumnCells, cell_text, is_missing, quoted
from mse_core.tables.dates import date_orders, parse_date
from mse_core.tables.format import TableFormat
from mse_core.tables.headers import Match
from mse_core.tables.layout import Heading
from mse_core.tables.numbers import decimal_mark, parse_number, parse_year, plain_numbers
from mse_core.tables.table import Table
from mse_core.tables.units import PER_CENT, Scale
from mse_core.tables.writing import unprotected

Parsed = tuple[NDArray[Any], dict[int, str]]
"""A value for each cell, and by index the problem of each that could not be read."""


def with_values(
    table: Table, columns: Mapping[Match, ColumnCells], heading: Heading, reading: TableFormat
) -> Table:
    """Return `table` with its values, or refuse the first bad cell of a column."""
    cells = {match: [*column.distinct, ""] for match, column in columns.items()}
    decimals = _decimals(cells, heading)
    orders = _date_orders(cells)
    values: dict[str, NDArray[Any]] = {}
    notes = list(table.notes)
    years_first = sorted(columns, key=lambda match: match.column.kind != "year")
    for match in years_first:
        name, last_year, codes = match.column.name, match.column.last_year, columns[match].codes
        if last_year is not None:
            years = values[years_first[0].column.name]
            filled = np.array([not is_missing(cell_text(cell)) for cell in cells[match]])[codes]
            if (ignored := years[filled & (years > last_year)]).size:
                notes.append(_on_later_years(name, ignored, last_year))
            codes = np.where(years > last_year, len(cells[match]) - 1, codes)
        parsed, problems = _parse(
            match,
            cells[match],
            reading.decimal or decimals.get(match),
            {reading.date_order} if reading.date_order else orders.get(match, set()),
        )
        if heading.sheet.source == "workbook":
            problems |= _doubtful_per_cents(match, cells[match])
        if (bad := np.isin(codes, list(problems))).any():
            code = codes[bad.argmax()]
            table.refuse(bad.argmax(), name, f"{quoted(cells[match][code])} {problems[code]}")
        values[name] = parsed[codes]
    in_order = {match.column.name: values[match.column.name] for match in columns}
    return attrs.evolve(table, values=in_order, notes=notes)


def _decimals(cells: Mapping[Match, Sequence[Cell]], heading: Heading) -> dict[Match, str | None]:
    """Return each column's decimal mark: by its own cells, or else by the other columns'."""
    proved = {
        match: decimal_mark(distinct)
        for match, distinct in cells.items()
        if match.column.kind in ("mass", "number", "share")
    }
    anywhere = set(filter(None, proved.values()))
    settled: dict[Match, str | None] = {}
    for match, own in proved.items():
        marks = {own} if own else anywhere
        if not marks and heading.point_is_usual and "," not in "".join(map(str, cells[match])):
            marks = {"."}
        settled[match] = min(marks) if len(marks) == 1 else None
    return settled


def _date_orders(cells: Mapping[Match, Sequence[Cell]]) -> dict[Match, set[str]]:
    """Return the orders that fit all the table's dates, or else those of each column."""
    own = {match: date_orders(cells[match]) for match in cells if match.column.kind == "date"}
    shared = date_orders([]).intersection(*own.values())
    return {match: shared or orders for match, orders in own.items()}


def _parse(match: Match, cells: Sequence[Cell], decimal: str | None, orders: set[str]) -> Parsed:
    kind = match.column.kind
    if kind == "text":
        texts = [_text(cell) for cell in cells]
        # Fixed-width strings would give every row the room of the longest remark.
        return np.array(texts, dtype=str if max(map(len, texts)) <= 64 else object), {}
    if kind == "year":
        return _each(cells, parse_year, 0, "int64")
    if kind == "date":
        return _each(cells, lambda cell: parse_date(cell, orders), None, "datetime64[s]")
    if (values := plain_numbers(cells, decimal, match.scale or Scale())) is not None:
        return values, {}
    return _each(cells, lambda cell: parse_number(cell, decimal, match), np.nan, "float64")


def _text(cell: Cell) -> str:
    """Names that look the same are made the same, so that a vessel is not counted as two."""
    text = unicodedata.normalize("NFC", " ".join(cell_text(cell).split()))
    return "" if is_missing(text) else unprotected(text)


def _each(cells: Sequence[Cell], parse: Callable[[Cell], Any], blank: Any, dtype: str) -> Parsed:
    values, problems = [], {}
    for index, cell in enumerate(cells):
        try:
            values.append(parse(cell))
        except BadCell as problem:
            values.append(blank)
            problems[index] = str(problem)
    return np.array(values, dtype=dtype), problems


def _doubtful_per_cents(match: Match, cells: Sequence[Cell]) -> dict[int, str]:
    """A workbook stores a cell that it shows as 85% as 0.85, so a header's % may apply twice."""
    if match.scale != PER_CENT:
        return {}
    stored = {at: cell for at, cell in enumerate(cells) if not isinstance(cell, str) and cell > 0}
    problem = (
        "is ambiguous: the header says %, but no value is above 1. If the cells are formatted as "
        "per cent, take the % out of the header."
    )
    return dict.fromkeys(stored, problem) if max(stored.values(), default=0) <= 1 else {}


def _on_later_years(name: str, years: NDArray[np.int64], last_year: int) -> str:
    span = " to ".join(map(str, sorted({years.min(), years.max()})))
    return f"Ignored {name} of {span}: it can be known only up to {last_year}."
