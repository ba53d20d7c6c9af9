"""Numbers and years as people write them."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction

import numpy as np

from mse_core.arrays import Array
from mse_core.tables.cells import BadCell, Cell, cell_text, is_missing


def _grammar(decimal: str, grouping: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?P<gap>[{grouping} '’])\d{{3}}(?:(?P=gap)\d{{3}})*|\d+)"
    digits = rf"(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)"
    return re.compile(rf"[-+]?{digits}(?:[eE][-+]?\d{{1,3}})?", re.ASCII)


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_MARK_NAMES = {".": "point", ",": "comma"}
_YEAR = re.compile(r"([12])[ ,.]?(\d{3})(?:[.,]0+| ?[-/–_] ?(\d{4}|\d{2}))?", re.ASCII)


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """Return the decimal marks that some cell proves, as 0,5 and 1.234.567 prove the comma."""
    proved: set[str] = set()
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or ("." in cell and "." not in proved)):
            text = _plain(cell).rstrip("% ")
            fitting = [mark for mark, grammar in _GRAMMARS.items() if grammar.fullmatch(text)]
            if len(fitting) == 1:
                proved.update(fitting)
    return proved


def parse_number(
    cell: Cell, decimal: str | None, factor: Fraction, per_cent: bool = False
) -> float:
    """Return a cell times `factor`. With no `decimal` mark, it must have only one reading."""
    if not isinstance(cell, str):
        return _scaled(repr(cell), factor)
    text = _plain(cell)
    if is_missing(text):
        return math.nan
    if per_cent and text.endswith("%"):
        text, factor = text.rstrip("% "), Fraction(1, 100)
    readings = {
        mark: re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", ".")
        for mark, grammar in _GRAMMARS.items()
        if grammar.fullmatch(text)
    }
    if not readings:
        raise BadCell("is not a number. Leave only the number, or NA if there is none.")
    if decimal is not None and decimal not in readings:
        raise BadCell(f"is not a number with a decimal {_MARK_NAMES[decimal]}, as the others are.")
    if decimal is None and len(set(readings.values())) > 1:
        raise BadCell(
            f"is ambiguous: it is {readings['.']} with --decimal point, and {readings[',']} with "
            "--decimal comma. Give one of these, or write the number without a thousands mark."
        )
    return _scaled(readings[decimal or next(iter(readings))], factor)


def plain_numbers(cells: Sequence[Cell], factor: Fraction) -> Array | None:
    """Return at speed cells that a program wrote with decimal points, or None for any others."""
    texts = ["" if cell == "NA" else str(cell) for cell in cells]
    if re.search(r"[^-+.0-9eE]", "".join(texts)):
        return None
    try:
        if factor == 1:
            values = np.array([float(text or "nan") for text in texts])
        else:
            values = np.array([_scaled(text, factor) if text else math.nan for text in texts])
    except (ValueError, ArithmeticError, BadCell):
        return None
    return None if np.isinf(values).any() else values


def parse_year(cell: Cell) -> int:
    """Return a calendar year, or the year in which a season such as 2008/09 starts."""
    text = _plain(cell_text(cell))
    if is_missing(text):
        raise BadCell("is no year. Every row needs one.")
    written = _YEAR.fullmatch(text)
    if written:
        year = int(written[1] + written[2])
        if written[3] is None or str(year + 1).endswith(written[3]):
            return year
    raise BadCell("is not a year such as 2008, or a season such as 2008/09.")


def _plain(text: str) -> str:
    """Return text with ordinary spaces and minus signs."""
    if text.isascii():
        return text.strip()
    spaced = "".join(" " if unicodedata.category(sign) == "Zs" else sign for sign in text)
    return cell_text(spaced).replace("−", "-").replace("–", "-")


def _scaled(digits: str, factor: Fraction) -> float:
    """Scale in decimal, so that 260.685 kt is exactly the number that 260685 t is."""
    value = float(
        digits if factor == 1 else Decimal(digits) * factor.numerator / factor.denominator
    )
    if not math.isfinite(value):
        raise BadCell("is not a finite number.")
    return value
