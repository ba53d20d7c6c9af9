"""Cells as they were written. Each distinct cell of a column is kept, and parsed, once."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import count
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Cell: TypeAlias = str | float
Row: TypeAlias = Sequence[Cell]

NO_YEAR = 0
UNCALCULATED = "=..."
"""Stands in a workbook's cell for a formula that has no result."""

WORD = re.compile(r"[^\W\d_]{3}")
_MONTH_IN_DATE = re.compile(r"(?i)\d\W?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\w*\W+\d+$")
_MISSING = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "nat", "null", "."}
_DASHES = "-‐‑‒–—−"
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
# A letter after c could be a unit or a multiple, as in 3d or 5k.
_FOOTNOTE = re.compile(
    r"^[*†‡]{1,3} ?(?=\d)|(?<=[^\s*†‡§¶]) ?(?:[*†‡§¶]{1,3}|\([a-e1-9*]\)|\[[a-e1-9*]\])$"
    r"|(?<=\d) ?[a-c]\)?$|(?<=[^\s⁰¹²³⁴-⁹⁻⁽])(?<!^10) ?⁽?[¹²³⁴-⁹ᵃᵇᶜᵈᵉ][⁾)]?$"
)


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


@lru_cache(maxsize=4096)
def is_value(cell: Cell) -> bool:
    """Return whether a cell was meant as a number or a date, well written or not."""
    if not isinstance(cell, str) or cell == UNCALCULATED:
        return True
    if WORD.search(cell):
        return bool(_MONTH_IN_DATE.search(cell))
    return bool(re.match(r"(?:\*(?=\d\S*$))?[^#*\w]*\d", cell))


def without_footnote(text: str) -> str:
    """Return trimmed text without a mark such as * or (a)."""
    return _FOOTNOTE.sub("", text, count=1)


def spaced(number: float, style: str = ".10g") -> str:
    """Return a number with spaces between thousands, which reads the same in every country."""
    return f"{number:,{style}}".replace(",", " ")


def listed(numbers: Sequence[int], word: str) -> str:
    """Return rows or columns for a message, such as "rows 3, 7"."""
    more = " and more" if len(numbers) > 10 else ""
    return f"{word}{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:10]))}{more}"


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
