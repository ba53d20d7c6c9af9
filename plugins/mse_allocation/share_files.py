"""The tables that split hypotheses read."""

import warnings
from pathlib import Path

import numpy as np

from mse_core import Array, DoubtfulInputWarning, InputError
from mse_core.tables import Column, Table, TableFormat, read_table


def once_a_year(table: Table, column: str) -> dict[int, int]:
    """Return the first row that gives `column` in each year, refusing rows that disagree."""
    first_rows: dict[int, int] = {}
    years, values = table["year"].tolist(), table[column].tolist()
    for row in np.flatnonzero(~table.missing(column)).tolist():
        first = first_rows.setdefault(years[row], row)
        if values[first] != values[row]:
            table.refuse(
                row,
                column,
                f"row {table.rows[first]} has another value for {years[row]}. Keep one.",
            )
    return first_rows


def west_share_rows(table: Table) -> dict[int, int]:
    """Return the row that gives each year's west share, refusing any share outside [0, 1]."""
    shares = table["west_share"]
    for row in np.flatnonzero((shares < 0) | (shares > 1)):
        cure = " If these are per cent, add % to the header." if shares[row] > 1 else ""
        table.refuse(row, "west_share", f"{shares[row]:g} is not a share from 0 to 1.{cure}")
    rows = once_a_year(table, "west_share")
    if not rows:
        raise InputError(f"{table.source}: the column west_share has no values.")
    return rows


def read_past_shares(
    path: Path, years: tuple[int, int] | None, reading: TableFormat | None = None
) -> Array:
    """Return one west share for each year. A table for the split fit, with draws, also serves."""
    if years is not None and years[0] > years[1]:
        raise InputError("years must give the earlier year first.")
    table = _read(path, [Column("year", "year"), Column("west_share", "share")], reading)
    rows = west_share_rows(table)
    wanted = rows.keys() if years is None else range(years[0], years[1] + 1)
    for year in wanted:
        if year not in rows:
            raise InputError(f"{path}: {year} has no west_share. Add it, or change `years`.")
    if years is None and (blank := sorted(set(table["year"].tolist()) - rows.keys())):
        doubt = f"{table.source}: left out {', '.join(map(str, blank))}, with no west_share."
        warnings.warn(doubt, DoubtfulInputWarning, stacklevel=2)
    return table["west_share"][[rows[year] for year in wanted]]


def read_curves(path: Path, reading: TableFormat | None = None) -> Array:
    """Return g1 and g2, (2, draw), in the order of the draws' numbers."""
    names = ("draw", "g1", "g2")
    table = _read(path, [Column(name, "number") for name in names], reading)
    for name in names:
        table.require(name)
    for row in np.flatnonzero(table["g2"] <= 0):
        table.refuse(row, "g2", "it must be above 0.")
    for row in np.flatnonzero((table["g1"] <= 0) | (table["g1"] > 1)):
        table.refuse(row, "g1", "it must be above 0 and at most 1.")
    order = np.argsort(table["draw"], kind="stable")
    for row in order[1:][np.diff(table["draw"][order]) == 0]:
        table.refuse(row, "draw", "this draw is listed twice. Keep one.")
    return np.stack([table["g1"][order], table["g2"][order]])


def _read(path: Path, columns: list[Column], reading: TableFormat | None) -> Table:
    """A hypothesis has no page for notes, so rows that were left out are warned of too."""
    table = read_table(path, columns, reading=TableFormat.from_key(reading))
    for doubt in (*table.warnings, *(f"{table.source}: {note}" for note in table.notes)):
        warnings.warn(doubt, DoubtfulInputWarning, stacklevel=3)
    return table
