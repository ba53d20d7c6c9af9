"""Writing a CSV file in which text stays text."""

import codecs
import csv
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from mse_core.files import written_whole

_FORMULA = re.compile(r"'*(?:\s*[-=+@]|[\t\r])")


def write_table(path: str | Path, columns: Mapping[str, Iterable[Any]]) -> None:
    """Write columns of equal length as UTF-8 CSV, whole or not at all.

    Numbers keep every digit and a missing value is empty. Text that a spreadsheet would run as a
    formula gets an apostrophe before it, which `read_table` takes off again. Excel garbles accents
    unless the file opens with a byte-order mark. Only a file that needs the mark gets it, since R
    in a locale other than UTF-8 takes it for part of the first header.
    """
    rows = zip(*map(_written_column, columns.values()), strict=True)
    with written_whole(Path(path)) as partial:
        with partial.open("w", encoding="utf-8", newline="") as stream:
            writer = csv.writer(stream, lineterminator="\n")
            writer.writerow(map(written_cell, columns))
            writer.writerows(rows)
        if not _is_ascii(partial):
            partial.write_bytes(codecs.BOM_UTF8 + partial.read_bytes())


def _written_column(values: Iterable[Any]) -> Iterator[str]:
    """Names repeat down a long table, so each is looked at once."""
    written_text = lru_cache(maxsize=1024)(written_cell)
    return (written_text(each) if type(each) is str else written_cell(each) for each in values)


def _is_ascii(path: Path) -> bool:
    with path.open("rb") as stream:
        return all(block.isascii() for block in iter(lambda: stream.read(2**20), b""))


def unprotected(text: str) -> str:
    """Return text without the apostrophe that `write_table` put before it."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def written_cell(value: object) -> str:
    """Return a value as the text of a cell that no spreadsheet will run."""
    if isinstance(value, float | np.floating):
        return "" if math.isnan(value) else repr(float(value))
    if isinstance(value, bool | np.bool_):
        return str(value).upper()
    if isinstance(value, int | np.integer):
        return str(value)
    text = str(value)
    if value is None or (not isinstance(value, str) and text in ("NaT", "<NA>")):
        return ""
    # The csv module would leave a bare carriage return unquoted, and so start a new row.
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return f"'{text}" if _FORMULA.match(text) else text
