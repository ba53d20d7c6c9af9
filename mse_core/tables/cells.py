"""Cells as they were written. Each distinct cell of a column is kept, and parsed, once."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import count
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Cell: TypeAlias = str | float
Row: TypeAlias = Sequence[Cell]

_MISSING = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "nat", "null", "."}
_DASHES = "-‐‑‒–—−"
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")


class BadCell(Exception):
    """Why a cell cannot be read, in words that follow the cell's text."""


def cell_text(cell: Cell) -> str:
    """Return a cell as trimmed text. A spreadsheet's 12.0 is "12"."""
    if not isinstance(cell, str):
        return repr(cell).removesuffix(".0")
    return (cell if cell.isascii() else _INVISIBLE.sub("", cell)).strip()


def is_missing(text: str) -> bool:
    """Return whether trimmed text is a way of writing no value."""
    return text.strip(_DASHES).lower() in _MISSING


def quoted(cell: Cell) -> str:
    """Return a cell for a message, on one short line."""
    text = " ".join(cell_text(cell).split())
    return f"'{text}'" if len(text) <= 40 else f"'{text[:37]}...'"


class ColumnCells:
    """One column's distinct cells, and which of them each row has."""

    def __init__(self) -> None:
        self._numbering: defaultdict[Cell, int] = defaultdict(count().__next__)
        self._codes: list[int] = []

    def extend(self, cells: Sequence[Cell]) -> None:
        """Add the cells of further rows."""
        self._codes += map(self._numbering.__getitem__, cells)

    @property
    def distinct(self) -> list[Cell]:
        """The distinct cells, in order of appearance."""
        return list(self._numbering)

    @property
    def codes(self) -> NDArray[np.int32]:
        """Each row's index into `distinct`."""
        return np.fromiter(self._codes, np.int32, len(self._codes))
