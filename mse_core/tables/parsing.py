"""Turning cells into values, with the conventions that the table as a whole shows."""

import re
import unicodedata
from collections.abc import Callable, Container, Mapping, Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from mse_core.tables.cells import (
    NO_YEAR,
    UNCALCULATED,
    BadCell,
    Cell,
    ColumnCells,
    cell_text,
    is_missing,
    listed,
    quoted,
    without_footnote,
)
from mse_core.tables.dates import date_orders, parse_date, parse_month
from mse_core.tables.decimals import decimal_marks
from mse_core.tables.format import TableFormat
from mse_core.tables.headers import Match
from mse_core.tables.layout import Heading
from mse_core.tables.numbers import NumberReader, parse_year
from mse_core.tables.table import Table
from mse_core.tables.units import PER_CENT
from mse_core.tables.writing import unprotected

Parsed = tuple[NDArray[Any], dict[int, str]]
"""A value for each cell, and by index the problem of each that could not be read."""


def with_values(
    table: Table, columns: Mapping[Match, ColumnCells], heading: Heading, reading: TableFormat
) -> Table:
    """Return `table` with its values, and with the fault of each cell that has none."""
    cells = {match: [*column.distinct, ""] for match, column in columns.items()}
    decimals = decimal_marks(cells, heading.point_is_usual)
    orders = _date_orders(cells)
    values: dict[str, NDArray[Any]] = {}
    faults: dict[str, dict[int, str]] = {}
    notes = list(table.notes)
    years_first = sorted(columns, key=lambda match: match.column.kind != "year")
    for match in years_first:
        name, last_year, codes = match.column.name, match.column.last_year, columns[match].codes
        own = cells[match]
        if last_year is not None:
            years = values[years_first[0].column.name]
            filled = np.array([not is_missing(cell_text(cell)) for cell in own])[codes]
            if (ignored := years[filled & (years > last_year)]).size:
                notes.append(_on_later_years(name, ignored, last_year))
            codes = np.where(years > last_year, len(own) - 1, codes)
        parsed, problems = _parse(
            NumberReader(match, reading.decimal or decimals.get(match), reading),
            own,
            {reading.date_order} if reading.date_order else orders.get(match, set()),
        )
        if heading.sheet.source == "workbook":
            problems |= _workbook_problems(match, own)
        if rows := table.rows[np.isin(codes, _with_footnotes(match, own, problems))].tolist():
            where = listed(rows, table.line)
            notes.append(f"Dropped a footnote mark from {quoted(match.header)} in {where}.")
        bad = np.isin(codes, list(problems))
        faults[name] = {int(index): problems[codes[index]] for index in np.flatnonzero(bad)}
        values[name] = parsed[np.where(bad, len(own) - 1, codes)]
    in_order = {match.column.name: values[match.column.name] for match in columns}
    return attrs.evolve(table, values=in_order, faults=faults, notes=notes)


def _date_orders(cells: Mapping[Match, Sequence[Cell]]) -> dict[Match, set[str]]:
    """Return the orders that fit all the table's dates, or else those of each column."""
    dated = [match for match in cells if match.column.kind in ("date", "month")]
    own = {match: date_orders(cells[match]) for match in dated}
    shared = date_orders([]).intersection(*own.values())
    return {match: shared or orders for match, orders in own.items()}


def _parse(numbers: NumberReader, cells: Sequence[Cell], orders: set[str]) -> Parsed:
    kind, reading = numbers.match.column.kind, numbers.reading
    if kind == "text":
        texts = [_text(cell) for cell in cells]
        # Fixed-width strings would give every row the room of the longest remark.
        return np.array(texts, dtype=str if max(map(len, texts)) <= 64 else object), {}
    if kind == "year":
        return _each(cells, parse_year, NO_YEAR, "int64")
    if kind == "date":
        return _each(cells, lambda cell: parse_date(cell, orders, reading), None, "datetime64[s]")
    if kind == "month":
        return _each(cells, lambda cell: parse_month(cell, orders, reading), np.nan, "float64")
    if (values := numbers.at_speed(cells)) is not None:
        return values, {}
    converts = numbers.converts_any(cells)
    return _each(cells, lambda cell: numbers.read(cell, converts), np.nan, "float64")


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
            problems[index] = f"{quoted(cell)} {problem}"
    return np.array(values, dtype=dtype), problems


def _with_footnotes(match: Match, cells: Sequence[Cell], problems: Container[int]) -> list[int]:
    texts = {at: cell for at, cell in enumerate(cells) if isinstance(cell, str)}
    if match.column.kind == "text" or not re.search(r"[^-+\d.,:/ ]", "".join(texts.values())):
        return []
    marked = (at for at, text in texts.items() if without_footnote(text.strip()) != text.strip())
    return [at for at in marked if at not in problems]


def _workbook_problems(match: Match, cells: Sequence[Cell]) -> dict[int, str]:
    problems = {}
    if UNCALCULATED in cells:
        problems[cells.index(UNCALCULATED)] = (
            "this formula was never calculated, as happens when a script writes a workbook. Open "
            "the workbook in a spreadsheet, recalculate it and save it."
        )
    # A workbook stores a cell that it shows as 85% as 0.85, so a header's % may apply twice.
    stored = {at: cell for at, cell in enumerate(cells) if not isinstance(cell, str) and cell > 0}
    if match.scale == PER_CENT and max(stored.values(), default=0) <= 1:
        for at, cell in stored.items():
            problems[at] = (
                f"{quoted(cell)} is ambiguous: the header says %, but no value is above 1. If the "
                "cells are formatted as per cent, take the % out of the header."
            )
    return problems


def _on_later_years(name: str, years: NDArray[np.int64], last_year: int) -> str:
    span = " to ".join(map(str, sorted({years.min(), years.max()})))
    return f"Ignored {name} of {span}: it can be known only up to {last_year}."
