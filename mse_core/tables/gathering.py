"""Gathering rows into columns, and noticing rows that are there twice."""

from collections.abc import Sequence
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from mse_core.errors import InputError
from mse_core.tables.body import Body
from mse_core.tables.cells import Cell, ColumnCells
from mse_core.tables.headers import Match
from mse_core.tables.layout import Heading

_ROWS_AT_ONCE = 250


def gather(
    body: Body, matches: Sequence[Match], heading: Heading
) -> tuple[NDArray[np.int64], list[ColumnCells], NDArray[np.int64]]:
    """Return the rows' numbers, each column's cells, and (repeat, original) pairs of rows."""
    cells = [ColumnCells() for _ in matches]
    # A column with no header is R's row names, which differ even between copies of a row.
    headed = [position for position, header in enumerate(heading.headers) if header]
    numbers: list[int] = []
    hashes: list[int] = []
    remaining = iter(body)
    while True:
        # One flat list, sliced by column, is much faster to turn round than a list of rows.
        flat: list[Cell] = []
        for number, row in islice(remaining, _ROWS_AT_ONCE):
            numbers.append(number)
            flat += row
        if not flat:
            break
        columns = [flat[position :: body.width] for position in range(body.width)]
        hashes += map(hash, zip(*(columns[position] for position in headed), strict=True))
        for match, column in zip(matches, cells, strict=True):
            column.extend(columns[match.position])
    if not numbers:
        raise InputError("there are no rows of data under the header.")
    rows = np.array(numbers, dtype=np.int64)
    # In a table of one column, equal rows are only equal values.
    return rows, cells, rows[_repeats(hashes if len(headed) > 1 else [], cells)]


def on_repeats(repeats: NDArray[np.int64], line: str) -> str:
    """Return a warning on the rows that repeat others, or nothing if there are none."""
    if not len(repeats):
        return ""
    more = f", and {len(repeats) - 1:,} more are duplicates too" if len(repeats) > 1 else ""
    return (
        f"{line} {repeats[0, 0]} is a duplicate of {line} {repeats[0, 1]}{more}. All were used. "
        "Remove any that were entered twice, since they count twice and make errors look smaller."
    )


def _repeats(hashes: Sequence[int], cells: Sequence[ColumnCells]) -> NDArray[np.intp]:
    _, first, group = np.unique(hashes, return_index=True, return_inverse=True)
    original = first[group]
    (later,) = np.nonzero(original != np.arange(len(hashes)))
    for column in cells if later.size else ():  # Unequal cells can have one hash, as -1 and -2 do.
        codes = column.codes
        later = later[codes[later] == codes[original[later]]]
    return np.column_stack([later, original[later]])
