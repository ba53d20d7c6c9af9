"""Matching headers to the columns that are wanted, and reading their units."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

import attrs

from mse_core.errors import InputError
from mse_core.tables.cells import quoted
from mse_core.tables.columns import Column

PER_CENT_POWER = -2

_TONNE = r"(?:t|(?:metric)?ton(?:ne)?s?)"
_MASS_POWERS = {
    re.compile(rf"(?:in)?{_TONNE}"): 0,
    re.compile(rf"(?:in)?(?:k|kilo|thousands?(?:of)?|x?1?_?000s?){_TONNE}"): 3,
    re.compile(r"(?:in)?(?:kgs?|kilo(?:gram(?:me)?)?s?)"): -3,
}
_PER_CENT = re.compile(r"(?:in)?(?:%|pct|percent(?:age)?)")
_MULTIPLE = re.compile(
    r"%|percent|hundred|thousand|million|billion|000|^x?10_?\d|^(?:log|ln)(?:10)?$"
)
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")


@attrs.frozen(eq=False)
class Match:
    """A column's place in the table, and the power of ten by which its header scales its values."""

    column: Column
    position: int
    header: str
    power: int = 0


@lru_cache(maxsize=4096)
def header_key(text: str) -> str:
    """Return a header without case, spacing or punctuation. Separate numbers stay apart."""
    plain = unicodedata.normalize("NFKC", text).casefold().replace("/", " per ")
    words = re.findall(r"[^\W_]+|%", plain)
    return re.sub(r"(?<!\d)_|_(?!\d)", "", "_".join(words))


def is_unit(text: str) -> bool:
    """Return whether a cell holds only a unit of mass, or per cent."""
    return mass_power(text) is not None or bool(_PER_CENT.fullmatch(header_key(text)))


def find_headers(column: Column, headers: Sequence[str]) -> dict[int, list[str]]:
    """Return the position of each header that names `column`, with what it adds to the name."""
    for name in (column.name, *column.aliases):
        found = {
            position: remarks
            for position, header in enumerate(headers)
            if (remarks := _remarks(header, header_key(name), column)) is not None
        }
        if found:
            return found
    return {}


def match_column(column: Column, headers: Sequence[str]) -> Match | None:
    """Return the one header that names `column`, if there is any."""
    found = find_headers(column, headers)
    if len(found) > 1:
        both = " and ".join(f"{quoted(headers[at])} (column {at + 1})" for at in list(found)[:2])
        raise InputError(f"{both} both give {column.name}. Rename or remove one.")
    for position, remarks in found.items():
        return Match(
            column, position, headers[position], _power(column, headers[position], remarks)
        )
    return None


def _remarks(header: str, name: str, column: Column) -> list[str] | None:
    """Return the unit and bracketed remarks that follow `name`, or None for another header."""
    if not header_key(header).startswith(name):
        return None
    bracketed = [header_key(remark) for remark in _BRACKETS.findall(header)]
    for stem, remarks in ((header, []), (_BRACKETS.sub(" ", header), bracketed)):
        if header_key(stem).startswith(name):
            ending = header_key(stem).removeprefix(name).lstrip("_")
            if not ending or _may_end_in(column, ending):
                return [remark for remark in (ending, *remarks) if remark]
    return None


def _may_end_in(column: Column, ending: str) -> bool:
    if column.kind in ("mass", "share"):
        return is_unit(ending)
    return column.unit != "1" and ending == header_key(column.unit)


def _power(column: Column, header: str, remarks: Sequence[str]) -> int:
    if column.kind == "mass":
        powers = {mass_power(remark) for remark in remarks if is_unit(remark)}
        scaled = any(_MULTIPLE.search(remark) for remark in remarks if not is_unit(remark))
        if scaled or len(powers) != 1 or (power := powers.pop()) is None:
            raise InputError(
                f"the header {quoted(header)} does not give a clear unit of mass. "
                f"Write {column.name}_t, {column.name}_kt or {column.name}_kg."
            )
        return power
    if column.kind == "share" and any(map(_PER_CENT.fullmatch, remarks)):
        return PER_CENT_POWER
    if column.kind in ("number", "share"):
        has_unit = column.unit not in ("", "1")
        for remark in remarks:
            if remark != header_key(column.unit) and (has_unit or _MULTIPLE.search(remark)):
                wanted = f"in {column.unit}" if has_unit else "as plain numbers"
                raise InputError(
                    f"the header {quoted(header)} has a unit that cannot be converted. "
                    f"Give the values {wanted}, under the header {column.name}."
                )
    return 0


def mass_power(unit: str) -> int | None:
    """Return the power of ten that turns a unit into tonnes, or None if it is no unit of mass."""
    key = header_key(unit)
    return next((power for words, power in _MASS_POWERS.items() if words.fullmatch(key)), None)
