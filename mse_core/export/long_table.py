"""Streaming arrays into a CSV file with one row for each number."""

import codecs
import csv
import io
from collections.abc import Iterable, Sequence
from itertools import product
from pathlib import Path

from mse_core.arrays import Array
from mse_core.tables.writing import written_cell

Labelled = tuple[Sequence[Sequence[object]], Array]
"""The levels of each column but the last, and a value for every combination of them in turn."""


def write_long_table(path: Path, header: Sequence[str], arrays: Iterable[Labelled]) -> None:
    """Write what `write_table` would, many times faster and with one array in memory at a time."""
    only_ascii = True
    with path.open("w", encoding="utf-8", newline="") as stream:
        stream.write(",".join(header) + "\n")
        for levels, values in arrays:
            cells = [[_quoted(level) for level in column] for column in levels]
            only_ascii &= all(cell.isascii() for column in cells for cell in column)
            stream.writelines(
                f"{''.join(labels)}{value if value == value else ''}\n"
                for labels, value in zip(product(*cells), values.ravel().tolist(), strict=True)
            )
    if not only_ascii:
        _put_mark_first(path)


def _quoted(level: object) -> str:
    """Return a cell with the comma that follows it."""
    if isinstance(level, int):
        return f"{level},"
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow([written_cell(level), ""])
    return line.getvalue().removesuffix("\n")


def _put_mark_first(path: Path) -> None:
    """Excel garbles accents unless the file opens with a byte-order mark."""
    unmarked = path.replace(path.with_suffix(".unmarked"))
    with unmarked.open("rb") as source, path.open("wb") as target:
        target.write(codecs.BOM_UTF8)
        target.writelines(source)
    unmarked.unlink()
