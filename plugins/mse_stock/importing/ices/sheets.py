"""Tables in CSV files and workbooks: wide by year and age, FLR's long form, and a summary."""

import csv
import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

import attrs
import numpy as np

from mse_core import DoubtfulInputWarning, InputError
from mse_core.tables import Column, Source, Table, TableFormat, read_table
from mse_stock.importing.files import read_content
from mse_stock.importing.ices.names import BY_SLOT
from mse_stock.importing.ices.yearly import (
    Assessment,
    Yearly,
    age_of,
    require_one_season_and_area,
)

YEAR = Column("year", "year")
LONG = [
    *(Column("slot", "text"), Column("age", "text"), YEAR, Column("data")),
    *(Column(name, "text", required=False) for name in ("unit", "season", "area", "iter", "units")),
]
SUMMARY = [
    YEAR,
    Column("ssb", unit="any", required=False),
    Column("catch", unit="any", required=False, aliases=("removals", "catches")),
    Column("landings", unit="any", required=False),
    Column("biomass", unit="any", required=False, aliases=("tsb", "tbiomass")),
    Column("fbar", required=False, aliases=("f",)),
]
_MASS = re.compile(r"(?<![a-z])(k?t|kg|(kilo)?ton(ne)?s?)\W*$", re.IGNORECASE)
_MOST_VALUES = 2 * 10**7


def read_wide(path: Path, reading: TableFormat) -> Yearly:
    table = _read(path, [YEAR], reading, "number")
    ages = {name: age for name in table.names[1:] if (age := age_of(name)) is not None}
    if not ages:
        raise InputError("it must have a column of years and a column for each age.")
    values = np.transpose([table[name] for name in ages])[..., None, None]
    return Yearly(table["year"].tolist(), list(ages.values()), values)


def read_summary(path: Path, reading: TableFormat) -> dict[str, Yearly]:
    """Return the totals by name. One whose unit is stated has been converted, and says "t"."""
    table, flagged = _read(path, SUMMARY, reading), _flagged(reading)
    return {
        name if name in ("ssb", "fbar") else f"total_{name}": Yearly(
            table["year"].tolist(),
            None,
            table[name].reshape(-1, 1, 1, 1),
            "t" if name in flagged or _MASS.search(table.header(name)) else "",
        )
        for name in table.names[1:]
    }


def in_stated_unit(name: str, table: Yearly, reading: TableFormat) -> Yearly:
    """Convert a total that has a file of its own, if a flag such as --unit catch=kt applies."""
    column = name.removeprefix("total_")
    if column not in _flagged(reading):
        return table
    one = TableFormat(units={column: _flagged(reading)[column]})
    tonnes = read_table({column: [1.0]}, [Column(column, unit="t")], reading=one)[column][0]
    return attrs.evolve(table, values=tonnes * table.values, unit="t")


def _flagged(reading: TableFormat) -> dict[str, str]:
    return {each.column.name: each.unit for each in reading.for_columns(SUMMARY) if each.unit}


def read_long(path: Path, reading: TableFormat) -> Assessment:
    """Read what `as.data.frame` makes of an FLStock."""
    table = _read(path, LONG, reading)
    text = {c.name: table[c.name] if c.name in table else np.full(len(table), "") for c in LONG}
    require_one_season_and_area(len(set(text["season"])), len(set(text["area"])))
    found = Assessment()
    for slot, name in BY_SLOT.items():
        if not len(rows := np.flatnonzero(table["slot"] == slot)):
            continue
        axes = [
            np.unique(text[axis][rows], return_inverse=True)
            for axis in ("year", "age", "unit", "iter")
        ]
        shape = [len(labels) for labels, _ in axes]
        if np.prod(shape, dtype=float) > _MOST_VALUES:
            raise InputError(f"the slot {slot} has too many years, ages, units or iterations.")
        places = np.ravel_multi_index([at for _, at in axes], shape)
        if len(np.unique(places)) < len(places):
            raise InputError(f"the slot {slot} has two rows for one year and age.")
        values = np.full(shape, np.nan)
        values.flat[places] = table["data"][rows]
        ages = [age for label in axes[1][0] if (age := age_of(label)) is not None]
        if len(ages) != shape[1] and not (shape[1] == 1 and "total" in name):
            raise InputError(f"the slot {slot} has an age that is not a whole number.")
        unit = str(text["units"][rows[0]])
        found.tables[name] = Yearly(
            axes[0][0].tolist(), None if "total" in name else ages, values, unit
        )
    return found


def _read(
    path: Path,
    columns: Sequence[Column],
    reading: TableFormat,
    others: Literal["number"] | None = None,
) -> Table:
    table = read_table(_with_year_header(path, columns), columns, others=others, reading=reading)
    for text in table.warnings:
        warnings.warn(text, DoubtfulInputWarning, stacklevel=2)
    return table


def _with_year_header(path: Path, columns: Sequence[Column]) -> Source:
    """Name the years of a matrix from R's write.csv, which leaves their header empty."""
    start = read_content(path, 4096)
    if columns != [YEAR] or not re.match(rb'(\xef\xbb\xbf)?("")?,', start):
        return path
    if re.match(rb"[^\n]*year", start, re.IGNORECASE):
        return path
    try:
        rows = csv.reader(read_content(path).decode("latin-1").splitlines())
        named: dict[str, Any] = {
            header if position else "year": cells
            for position, (header, *cells) in enumerate(zip(*filter(None, rows), strict=True))
        }
    except (ValueError, csv.Error):
        raise InputError("its rows differ in length.") from None
    return named
