"""The Lowestoft format of VPA programs and SAM: five lines of header, then the numbers."""

import codecs
import re
import warnings
from pathlib import Path

import numpy as np

from mse_core import DoubtfulInputWarning, InputError
from mse_stock.importing.files import read_content
from mse_stock.importing.ices.yearly import Yearly

# Whether each layout code varies by year, and by age. The type codes cannot be trusted.
_LAYOUTS = {1: (True, True), 2: (False, True), 3: (False, False), 5: (True, False)}
_PAIR = r"[ \t]*(\d{1,4})[ \t,]+(\d{1,4})\b.*\n"
_HEADER = re.compile(rf".*\n.*\n{_PAIR}{_PAIR}[ \t]*(\d)[ \t,]*(?:[#A-Za-z].*)?\n")


def read_lowestoft(path: Path) -> Yearly | None:
    """Return the file's table, or None if it does not have the format's header."""
    content = read_content(path)
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = re.sub(r"\r\n?", "\n", content.decode("utf-16" if wide else "latin-1", "replace"))
    if (header := _HEADER.match(text)) is None:
        return None
    first_year, last_year, first_age, last_age, layout = map(int, header.groups())
    years, ages = range(first_year, last_year + 1), range(first_age, last_age + 1)
    if layout not in _LAYOUTS or not (0 < len(years) <= 1000 and 0 < len(ages) <= 200):
        raise InputError("its third to fifth lines must give the years, the ages and a layout.")
    by_year, by_age = _LAYOUTS[layout]
    shape = (len(years) if by_year else 1, len(ages) if by_age else 1)
    lines = (line.partition("#")[0].strip("\x1a") for line in text[header.end() :].split("\n"))
    rows = [cells for line in lines if (cells := line.replace(",", " ").split())]
    if len(rows) > shape[0] and {len(row) for row in rows} == {shape[1]}:
        text = f"{path}: has {len(rows)} rows, and its header promises {shape[0]}."
        warnings.warn(f"{text} The last are left out.", DoubtfulInputWarning, stacklevel=2)
        del rows[shape[0] :]
    cells = [cell for row in rows for cell in row]
    if len(cells) != shape[0] * shape[1]:
        raise InputError(
            f"its header promises {shape[0]} rows of {shape[1]} numbers, but it has {len(cells)} "
            f"values in {len(rows)} rows. A decimal mark must be a point."
        )
    values = np.array([_number(cell) for cell in cells]).reshape(*shape, 1, 1)
    return Yearly(years, ages if by_age else None, values * np.ones((len(years), 1, 1, 1)))


def _number(cell: str) -> float:
    try:
        value = np.nan if cell == "NA" else float(cell)
    except ValueError:
        raise InputError(f"'{cell[:20]}' is not a number.") from None
    # SAM and the VPA programs write a missing value as a negative one.
    return value if value >= 0 else np.nan
