"""What the tables of sets, trips and quotas have in common."""

import re
import warnings
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mse_core import DoubtfulInputWarning
from mse_core.tables import Column, Table, TableFormat, read_table

Records = str | PathLike[str] | Mapping[str, Any]
"""A file, or columns by header."""

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

KG_PER_TONNE = 1000

_TOTAL = re.compile(r"((grand |sub-? ?)?totals?|sum|all|tac)\W*")


def read_records(
    records: Records, columns: Sequence[Column], reading: TableFormat | None, lazy: bool = False
) -> Table:
    """Read a table, and pass on its warnings."""
    table = read_table(records, columns, reading=reading, lazy=lazy)
    for doubt in table.warnings:
        warnings.warn(doubt, DoubtfulInputWarning, stacklevel=3)
    return table


def refuse_where(table: Table, wrong: Mask, column: str, problem: str) -> None:
    """Refuse the first wrong row, if there is one, and say how many there are."""
    if wrong.any():
        more = f" This is the first of {wrong.sum():,} such rows." if wrong.sum() > 1 else ""
        table.refuse(wrong.argmax(), column, problem + more)


def refuse_double_counting(table: Table, column: str, within: str | None = None) -> None:
    """Refuse a row that is a total, or that repeats a name (for one value of `within`)."""
    rows: dict[tuple[str, object], int] = {}
    for index, name in enumerate(name_keys(table[column])):
        key = name, table[within][index] if within else None
        if _TOTAL.fullmatch(name):
            table.refuse(index, column, "is a total, which would be counted twice. Remove it.")
        if name and key in rows:
            table.refuse(index, column, f"is also in row {rows[key]}. Give each one row.")
        rows[key] = table.rows[index]


def name_key(name: str) -> str:
    """Return a name without the case and spacing that vary from typist to typist."""
    return " ".join(name.casefold().split())


def name_keys(names: NDArray[Any]) -> NDArray[Any]:
    """Return the `name_key` of every name."""
    written = names.tolist()
    keys = {name: name_key(name) for name in set(written)}
    return np.array([keys[name] for name in written], dtype=object)
