"""The tables that split hypotheses read."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from mse_core import Array, InputError

if TYPE_CHECKING:
    from mse_core.tables import Table


def checked_shares(table: "Table", column: str) -> Array:
    """Return a column of shares, refusing any outside [0, 1]. Missing values stay NaN."""
    shares: Array = table[column]
    for row in np.flatnonzero((shares < 0) | (shares > 1)):
        cure = " If these are per cent, divide the column by 100." if shares[row] > 1 else ""
        table.refuse(int(row), column, f"{shares[row]:g} is not a share from 0 to 1.{cure}")
    return shares


def read_past_shares(path: Path, years: tuple[int, int] | None) -> Array:
    """Return one west share for each year. A table for the split fit, with draws, also serves."""
    from mse_core.tables import Column, read_table

    table = read_table(path, [Column("year", "year"), Column("west_share", "number")])
    table.require("year")
    by_year: dict[int, float] = {}
    for row, share in enumerate(checked_shares(table, "west_share")):
        year = int(table["year"][row])
        if not np.isnan(share) and by_year.setdefault(year, share) != share:
            table.refuse(row, "west_share", f"{year} already has another share. Keep one.")
    if not by_year:
        raise InputError(f"{path}: the column west_share has no values.")
    if years is None:
        return np.array(list(by_year.values()))
    first, last = years
    if first > last:
        raise InputError("years must give the earlier year first.")
    for year in range(first, last + 1):
        if year not in by_year:
            raise InputError(f"{path}: {year} has no west_share. Add it, or change `years`.")
    return np.array([by_year[year] for year in range(first, last + 1)])


def read_curves(path: Path) -> Array:
    """Return g1 and g2, (2, draw), in the order of the draws' numbers."""
    from mse_core.tables import Column, read_table

    names = ("draw", "g1", "g2")
    table = read_table(path, [Column(name, "number") for name in names])
    for name in names:
        table.require(name)
    if not len(table["draw"]):
        raise InputError(f"{path}: there are no draws.")
    for row in np.flatnonzero(table["g2"] <= 0):
        table.refuse(int(row), "g2", "it must be above 0.")
    order = np.argsort(table["draw"], kind="stable")
    for row in order[1:][np.diff(table["draw"][order]) == 0]:
        table.refuse(int(row), "draw", "this draw is listed twice. Keep one.")
    return np.stack([checked_shares(table, "g1")[order], table["g2"][order]])
