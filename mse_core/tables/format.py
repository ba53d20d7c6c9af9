"""What a user can say about a table, and how to ask for it in the user's own terms."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from mse_core.conversion import convert
from mse_core.errors import InputError, located, suggest
from mse_core.tables.columns import Column, Wanted
from mse_core.tables.units import header_key

DATE_ORDERS = ("dmy", "mdy", "ymd")
_DECIMAL_MARKS = {".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","}
_FLAGS = {"columns": "--column", "units": "--unit", "date_order": "--date-order"}


def _text(written: object) -> str | None:
    return None if written is None else str(written)


def _decimal_mark(written: str | None) -> str | None:
    if written is not None and str(written).lower() not in _DECIMAL_MARKS:
        raise InputError(f"the decimal mark must be point or comma, not '{written}'.")
    return written and _DECIMAL_MARKS[written.lower()]


def _date_order(written: str | None) -> str | None:
    if written is not None and str(written).lower() not in DATE_ORDERS:
        raise InputError(f"the date order must be dmy, mdy or ymd, not '{written}'.")
    return written and written.lower()


def _by_name(written: Mapping[str, str] | None) -> Mapping[str, str]:
    texts: dict[str, str] = convert({} if written is None else written, dict[str, str])
    for name, text in texts.items():
        if not (name.strip() and text.strip()):
            raise InputError(f"'{name}' = '{text}' needs text on both sides.")
    return texts


@attrs.frozen(kw_only=True)
class TableFormat:
    """What a file does not show by itself. Whatever is left out is worked out from the file."""

    decimal: str | None = attrs.field(default=None, converter=_decimal_mark)
    encoding: str | None = attrs.field(default=None, converter=_text)
    sheet: str | None = attrs.field(default=None, converter=_text)
    date_order: str | None = attrs.field(default=None, converter=_date_order)

    columns: Mapping[str, str] = attrs.field(factory=dict, converter=_by_name, hash=False)
    """The file's own header for a column, such as `{"catch": "Landings"}`."""

    units: Mapping[str, str] = attrs.field(factory=dict, converter=_by_name, hash=False)
    """The unit in which the file gives a column, such as `{"catch": "kg"}`."""

    @staticmethod
    def from_flags(**flags: Any) -> "TableFormat":
        """Return the format that a command's flags give. Messages then name those flags only.

        Pass each flag that the command has, whether or not it was used: any of `columns`,
        `units`, `decimal`, `encoding`, `sheet` and `date_order`.
        """
        for field in flags.keys() & {"columns", "units"}:
            flags[field] = _pairs(_FLAGS[field], flags[field] or ())
        return _Placed(**flags, flags=tuple(flags))

    @staticmethod
    def from_key(reading: "TableFormat | None", key: str = "reading") -> "TableFormat":
        """Return a plug-in's parameter as a format whose messages name that key of a scenario."""
        if isinstance(reading, _Placed):
            return reading
        return attrs.evolve(_placed(reading or TableFormat()), key=key)

    def shared_by(self, *tables: Sequence[Column]) -> "TableFormat":
        """Return a format for several tables, each of which takes the names that are its own."""
        columns = [column for table in tables for column in table]
        self.for_columns(columns)
        return attrs.evolve(_placed(self), shared=tuple(columns))

    def for_columns(self, columns: Sequence[Column]) -> list[Wanted]:
        """Return `columns` with the headers and units that the user gave, refusing other names."""
        shared = _placed(self).shared
        headers, units = (self._named(field, [*shared, *columns]) for field in ("columns", "units"))
        return [
            Wanted(
                column,
                header=headers.get(column.name),
                unit=units.get(column.name),
                header_may_differ=sum(other.name == column.name for other in shared) > 1,
            )
            for column in columns
        ]

    def cure(self, field: str, value: str, name: str = "") -> str | None:
        """Return how this user would set a field, or None if the command has no flag for it."""
        placed, text = _placed(self), json.dumps(value, ensure_ascii=False)
        if placed.flags is not None:
            word = f"{name}={value}" if name else value
            word = word if re.fullmatch(r"[\w=./-]+", word) else f'"{word}"'
            return f"{_FLAGS.get(field, '--' + field)} {word}" if field in placed.flags else None
        if placed.key:
            entry = f"{{ {name} = {text} }}" if name else text
            return f"{placed.key} = {{ {field} = {entry} }}"
        entry = f'{{"{name}": {text}}}' if name else text
        return f"TableFormat({field}={entry})"

    def choice(self, field: str, values: Sequence[str]) -> str | None:
        """Return the `cure` of each value, as alternatives."""
        return " or ".join(filter(None, (self.cure(field, value) for value in values))) or None

    def _named(self, field: str, columns: Sequence[Column]) -> dict[str, str]:
        names = {header_key(alias): each.name for each in columns for alias in each.aliases}
        names |= {header_key(each.usual_header): each.name for each in columns}
        names |= {header_key(each.name): each.name for each in columns}
        named: dict[str, str] = {}
        for name, text in getattr(self, field).items():
            with located(self.cure(field, text, name)):
                if header_key(name) not in names:
                    advice = suggest(name, set(names.values()))
                    raise InputError(f"no column called '{name}' is read. {advice}")
                if named.setdefault(names[header_key(name)], text) != text:
                    raise InputError(f"{names[header_key(name)]} is given twice. Keep one.")
        return named


@attrs.frozen(kw_only=True)
class _Placed(TableFormat):
    """A format that knows where the user sets it, and which tables share it."""

    flags: tuple[str, ...] | None = None
    key: str = ""
    shared: tuple[Column, ...] = attrs.field(default=(), hash=False)


def either(edit: str, cure: str | None) -> str:
    """Return an edit to the file, with the setting that does as well if the user has one."""
    return f"{edit}, or give {cure}" if cure else edit


def _placed(reading: TableFormat) -> _Placed:
    if isinstance(reading, _Placed):
        return reading
    return _Placed(**attrs.asdict(reading, recurse=False))


def _pairs(flag: str, settings: Sequence[str]) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for setting in settings:
        name, _, text = (part.strip() for part in setting.partition("="))
        if not (name and text):
            meaning = "HEADER" if flag == "--column" else "UNIT"
            raise InputError(f"{flag} {setting}: write it as NAME={meaning}.")
        if pairs.setdefault(name, text) != text:
            raise InputError(f"{flag} {setting}: {name} is given twice. Keep one.")
    return pairs
