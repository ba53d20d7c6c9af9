"""Numbers and years as people write them."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np

from mse_core.arrays import Array
from mse_core.tables.cells import BadCell, Cell, cell_text, is_missing
from mse_core.tables.headers import Match
from mse_core.tables.scales import unit_of
from mse_core.tables.units import PER_CENT, Scale, conversion


def _grammar(decimal: str, grouping: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?P<gap>[{grouping} '’])\d{{3}}(?:(?P=gap)\d{{3}})*|\d+)"
    digits = rf"(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)"
    return re.compile(rf"[-+]?{digits}(?:[eE][-+]?\d{{1,3}})?", re.ASCII)


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_MARK_NAMES = {".": "point", ",": "comma"}
_UNIT = re.compile(r" ?(%|[a-zA-Z]{1,10})$")
_YEAR = re.compile(r"([12])[ ,.]?(\d{3})(?:[.,]0+| ?[-/–_] ?(\d{4}|\d{2}))?", re.ASCII)


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """Return the first decimal mark that a cell proves, as 0,5 and 1.234.567 prove the comma."""
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or "." in cell):
            text = _UNIT.sub("", _plain(cell))
            fitting = [mark for mark, grammar in _GRAMMARS.items() if grammar.fullmatch(text)]
            if len(fitting) == 1:
                return fitting[0]
    return None


def parse_number(cell: Cell, decimal: str | None, match: Match) -> float:
    """Return a cell in its column's unit. With no `decimal` mark it must have only one reading."""
    if not isinstance(cell, str):
        return _scaled(repr(cell), match.scale or Scale())
    text, scale = _plain(cell), match.scale or Scale()
    if is_missing(text):
        return math.nan
    if unit := _UNIT.search(text):
        if match.column.kind == "share" and unit[1] == "%":
            text, scale = text[: unit.start()], PER_CENT
        elif conversion(unit[1], unit_of(match.column)) == scale:
            text = text[: unit.start()]
    readings = {
        mark: re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", ".")
        for mark, grammar in _GRAMMARS.items()
        if grammar.fullmatch(text)
    }
    if not readings:
        raise BadCell("is not a number. Leave only the number, or NA if there is none.")
    if decimal is not None and decimal not in readings:
        raise BadCell(
            f"is not a number with a decimal {_MARK_NAMES[decimal]}. Use one decimal mark "
            "throughout, and the same one in --decimal."
        )
    if decimal is None and len(set(readings.values())) > 1:
        raise BadCell(
            f"is ambiguous: it is {readings['.']} with --decimal point, and {readings[',']} with "
            "--decimal comma. Give one of these, or write the number without a thousands mark."
        )
    return _scaled(readings[decimal or next(iter(readings))], scale)


def plain_numbers(cells: Sequence[Cell], decimal: str | None, scale: Scale) -> Array | None:
    """Return at speed cells that a program wrote, with no thousands marks, or else None."""
    texts = [str(cell) if cell != "NA" else "" for cell in cells]
    if re.search(f"[^-+0-9eE{decimal or ''}]", "".join(texts)):
        return None
    if decimal == ",":
        texts = [text.replace(",", ".") for text in texts]
    try:
        return np.array([_scaled(text, scale) if text else math.nan for text in texts])
    except (ValueError, BadCell):
        return None


def parse_year(cell: Cell) -> int:
    """Return a calendar year, or the year in which a season such as 2008/09 starts."""
    text = _plain(cell_text(cell))
    if is_missing(text):
        raise BadCell("gives no year, and every row needs one.")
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


def _scaled(digits: str, scale: Scale) -> float:
    """Scale in decimal, so that 260.685 kt is exactly the number that 260685 t is."""
    if power := scale.power:
        mantissa, marked, exponent = digits.lower().partition("e")
        digits = f"{mantissa}e{int(exponent) + power if marked else power}"
    value = float(digits) * scale.factor
    if not math.isfinite(value):
        raise BadCell("is not a finite number.")
    return value
