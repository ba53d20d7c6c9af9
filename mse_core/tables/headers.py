"""Matching headers to the columns that are wanted."""

import re
from collections.abc import Sequence

import attrs

from mse_core.errors import InputError
from mse_core.tables.cells import quoted, without_footnote
from mse_core.tables.columns import Column, Wanted
from mse_core.tables.format import TableFormat
from mse_core.tables.scales import MULTIPLE, header_scale, told_scale, unit_of
from mse_core.tables.units import Scale, conversion, header_key, is_unit

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
# In "kg per t", "10^3 t" and "short tons" the last word is not the whole unit.
_PART_OF_UNIT = re.compile(r"\bper\b|/|\d$|\b(?:[km]|mil|mio|mn|short|long|us|imperial)$")


@attrs.frozen(eq=False)
class Match:
    """A column's place in the table, and what turns its values into the column's unit."""

    column: Column
    position: int
    header: str

    scale: Scale | None = None
    """None if neither the header nor the user gives a unit."""

    doubt: str = ""


def find_headers(wanted: Wanted, headers: Sequence[str]) -> dict[int, list[str]]:
    """Return the position of each header that names a column, with what it adds to the name."""
    found = _find(wanted, headers)
    if found or "".join(headers).isascii():  # Of the footnote marks, only raised ones can mislead.
        return found
    return _find(wanted, [without_footnote(header) for header in headers])


def _find(wanted: Wanted, headers: Sequence[str]) -> dict[int, list[str]]:
    column = wanted.column
    if wanted.header is not None:
        for same in (str.strip, header_key):
            told = [at for at, text in enumerate(headers) if same(text) == same(wanted.header)]
            if told := [at for at in told if headers[at]]:
                return {at: _own_remarks(headers[at], column) for at in told}
    names = [wanted.header] if wanted.header else []
    if wanted.header is None or wanted.header_may_differ:
        names += [column.name, *column.aliases]
    for name in names:
        found = {
            position: remarks
            for position, header in enumerate(headers)
            if header and (remarks := _remarks(header, header_key(name), column)) is not None
        }
        # Beside catch_t, catch_lb is only the same again.
        usual = {at: own for at, own in found.items() if not _is_unusual_unit(own, column)}
        if found:
            return usual or found
    return {}


def match_column(wanted: Wanted, headers: Sequence[str], reading: TableFormat) -> Match | None:
    """Return the one header that names a column, if there is any."""
    column, found = wanted.column, find_headers(wanted, headers)
    if len(found) > 1:
        both = " and ".join(f"{quoted(headers[at])} (column {at + 1})" for at in list(found)[:2])
        raise InputError(f"{both} both give {column.name}. Rename or remove one.")
    for position, remarks in found.items():
        header = headers[position]
        if wanted.unit is None:
            return Match(column, position, header, header_scale(column, header, remarks, reading))
        scale = told_scale(column, wanted.unit, reading)
        differs = {conversion(remark, unit_of(column)) for remark in remarks} - {None, scale}
        doubt = f"the header {quoted(header)} gives another unit, but it was read in {wanted.unit}."
        return Match(column, position, header, scale, doubt if differs else "")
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


def _own_remarks(header: str, column: Column) -> list[str]:
    """Return the unit and bracketed remarks of a header of the user's, whose name is not known."""
    words = re.findall(r"[^\W_]+|[%/]", _BRACKETS.sub(" ", header).casefold())
    endings = ["_".join(words[start:]) for start in range(len(words))]
    unit = next((at for at, end in enumerate(endings) if _may_end_in(column, end)), None)
    remarks = _BRACKETS.findall(header)
    if unit is not None and not _PART_OF_UNIT.search(" ".join(words[:unit])):
        remarks.append(endings[unit])
    return [*map(header_key, remarks), *filter(MULTIPLE.search, words[:unit])]


def _is_unusual_unit(remarks: Sequence[str], column: Column) -> bool:
    scales = filter(None, (conversion(remark, unit_of(column)) for remark in remarks))
    return any(scale.factor != 1 or abs(scale.power) > 3 for scale in scales)


def _may_end_in(column: Column, ending: str) -> bool:
    if column.kind in ("mass", "share") and is_unit(ending):
        return True
    return unit_of(column) not in ("", "1") and conversion(ending, unit_of(column)) is not None
