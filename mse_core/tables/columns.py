"""What a caller wants from a table, and what a user can say about how it was saved."""

from collections.abc import Sequence
from typing import Literal, get_args

import attrs

from mse_core.errors import InputError

Kind = Literal["year", "mass", "number", "share", "text", "date"]

DATE_ORDERS = ("dmy", "mdy", "ymd")
_DECIMAL_MARKS = {".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","}


@attrs.frozen
class Column:
    """A column to read. Its header may be in any case and spacing.

    | kind   | values                                                                   | missing |
    | year   | integers; the season 2008/09 is 2008                                     | refused |
    | mass   | tonnes; `name` has no unit, and the header adds t, kt or kg              | NaN     |
    | number | floats                                                                   | NaN     |
    | share  | fractions; a % in the cell or the header divides by 100                  | NaN     |
    | text   | trimmed strings                                                          | ""      |
    | date   | datetime64[s]                                                            | NaT     |
    """

    name: str
    kind: Kind = attrs.field(default="number", validator=attrs.validators.in_(get_args(Kind)))

    required: bool = attrs.field(default=True, kw_only=True)
    """Whether the header must be there. `Table.require` refuses missing values."""

    aliases: Sequence[str] = attrs.field(default=(), kw_only=True)
    """Other headers to accept, in order of preference."""

    unit: str = attrs.field(default="", kw_only=True)
    """A number's unit. The header may then give this unit or none, but no other."""

    last_year: int | None = attrs.field(default=None, kw_only=True)
    """Cells in rows of later years count as missing, whatever they hold."""

    @property
    def usual_header(self) -> str:
        """The header to recommend."""
        return f"{self.name}_t" if self.kind == "mass" else self.name


def _decimal_mark(written: str | None) -> str | None:
    if written is not None and written.lower() not in _DECIMAL_MARKS:
        raise InputError(f"the decimal mark must be point or comma, not '{written}'.")
    return written and _DECIMAL_MARKS[written.lower()]


def _date_order(written: str | None) -> str | None:
    if written is not None and written.lower() not in DATE_ORDERS:
        raise InputError(f"the date order must be dmy, mdy or ymd, not '{written}'.")
    return written and written.lower()


@attrs.frozen(kw_only=True)
class TableFormat:
    """Answers for a file that is ambiguous. Whatever is None is worked out from the file."""

    decimal: str | None = attrs.field(default=None, converter=_decimal_mark)
    encoding: str | None = None
    sheet: str | None = None
    date_order: str | None = attrs.field(default=None, converter=_date_order)
