"""Numbers and years as people write them."""

import math
import re
import unicodedata
from collections.abc import Sequence

import attrs
import numpy as np

from mse_core.arrays import Array
from mse_core.tables.cells import NO_YEAR, BadCell, Cell, cell_text, is_missing, without_footnote
from mse_core.tables.format import TableFormat, either
from mse_core.tables.headers import Match
from mse_core.tables.scales import no_clear_mass, unit_of
from mse_core.tables.units import PER_CENT, Scale, conversion


def _grammar(decimal: str, grouping: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{grouping} '’])\d{{3}}(?:(?P=gap)\d{{3}})*"
    fraction = rf"(?:[{decimal}]\d*)?"
    plain = rf"(?:\d+{fraction}|[{decimal}]\d+)(?:[eE][-+]?\d{{1,3}})?"
    return re.compile(rf"[-+]?(?:{grouped}{fraction}|{plain})", re.ASCII)


MIXED = "mixed"
"""In place of a decimal mark, for a column that has as many of one as of the other."""

_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_MARK_NAMES = {".": "point", ",": "comma"}
_UNIT = re.compile(r"(?<=[\d.,]) ?(%|[a-zA-Z][a-zA-Z /]{0,30})$")
_YEAR = re.compile(r"([12])[ ,.]?(\d{3})(?:[.,]0+| ?[-/–_] ?(\d{4}|\d{2}))?", re.ASCII)


def split_unit(text: str) -> tuple[str, str]:
    """Return a cell's number and any unit after it, without a footnote mark."""
    text = without_footnote(_plain(text))
    unit = _UNIT.search(text)
    return (text[: unit.start()], unit[1]) if unit else (text, "")


def readings(number: str) -> dict[str, str]:
    """Return a number's digits under each decimal mark with which it makes sense."""
    return {
        mark: re.sub(rf"[^-+\deE{mark}]", "", number).replace(",", ".")
        for mark, grammar in _GRAMMARS.items()
        if grammar.fullmatch(number)
    }


@attrs.frozen
class NumberReader:
    """Reads one column's cells in its unit. With no `decimal` mark each must have one reading."""

    match: Match
    decimal: str | None
    reading: TableFormat

    def at_speed(self, cells: Sequence[Cell]) -> Array | None:
        """Return cells that a program wrote, with no units or thousands marks, or else None."""
        texts = [str(cell) if cell != "NA" else "" for cell in cells]
        mark = self.decimal if self.decimal in _MARK_NAMES else ""
        if re.search(f"[^-+0-9eE{mark}]", "".join(texts)):
            return None
        if self.decimal == ",":
            texts = [text.replace(",", ".") for text in texts]
        try:
            scale = self._scale("", False)
            return np.array([_scaled(text, scale) if text else math.nan for text in texts])
        except (ValueError, BadCell):
            return None

    def converts_any(self, cells: Sequence[Cell]) -> bool:
        """Return whether some cell gives a unit other than the column's."""
        units = {split_unit(cell)[1] for cell in cells if isinstance(cell, str)} - {""}
        scales = {conversion(unit, unit_of(self.match.column)) for unit in units}
        return bool(scales - {None, Scale(), PER_CENT})

    def read(self, cell: Cell, others_convert: bool) -> float:
        """Return the value of a cell, which is NaN if there is none."""
        if not isinstance(cell, str):
            return _scaled(repr(cell), self._scale("", others_convert))
        number, unit = split_unit(cell)
        if not unit and is_missing(number):
            return math.nan
        return _scaled(self._digits(number), self._scale(unit, others_convert))

    def _digits(self, number: str) -> str:
        found, decimal = readings(number), self.decimal
        if not found:
            raise BadCell("is not a number. Leave only the number, or NA if there is none.")
        if decimal in found:
            return found[decimal]
        if decimal == MIXED and re.search("[.,]", number):
            raise BadCell("is among both decimal points and decimal commas. Use one throughout.")
        if decimal in _MARK_NAMES and "e" not in number.lower():
            told = self.reading.decimal and self.reading.cure("decimal", _MARK_NAMES[decimal])
            raise BadCell(
                f"is not a number with a decimal {_MARK_NAMES[decimal]}, as "
                f"{f'{told} says' if told else 'the others have'}. Use one decimal mark throughout."
            )
        if len(set(found.values())) > 1:
            cure = self.reading.choice("decimal", ["point", "comma"])
            raise BadCell(
                f"is ambiguous: it is {found['.']} with a decimal point, and {found[',']} with a "
                f"decimal comma. {either('Write it without a thousands mark', cure)}."
            )
        return next(iter(found.values()))

    def _scale(self, unit: str, others_convert: bool) -> Scale:
        column, stated = self.match.column, self.match.scale
        if not unit:
            if stated is None and column.kind == "mass":
                advice = no_clear_mass(column, self.match.header, self.reading)
                raise BadCell(f"has no unit, and {advice}")
            if stated is None and others_convert:
                raise BadCell("has no unit, though other cells of its column do. Add its unit.")
            return stated or Scale()
        own = conversion(unit, unit_of(column))
        if own is None:
            raise BadCell("is not a number. Leave only the number, or NA if there is none.")
        if stated not in (None, own) and own != PER_CENT:
            raise BadCell("is not a number in the unit of its column. Use one unit throughout.")
        return own


def parse_year(cell: Cell) -> int:
    """Return a calendar year, or the year in which a season such as 2008/09 starts."""
    text = without_footnote(_plain(cell_text(cell)))
    if is_missing(text):
        return NO_YEAR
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
    if (power := scale.power) and "inf" not in digits:
        mantissa, marked, exponent = digits.lower().partition("e")
        digits = f"{mantissa}e{int(exponent) + power if marked else power}"
    value = float(digits) * scale.factor
    if not math.isfinite(value):
        raise BadCell("is not a finite number.")
    return value
