"""What a caller wants from a table."""

from collections.abc import Sequence
from typing import Literal, get_args

import attrs

Kind = Literal["year", "mass", "number", "share", "text", "date", "month"]

ANY_UNIT = "any"


@attrs.frozen
class Column:
    """A column to read. Its header may be in any case and spacing.

    | kind   | values                                                                   | missing |
    |--------|--------------------------------------------------------------------------|---------|
    | year   | integers; the season 2008/09 is 2008                                     | refused |
    | mass   | tonnes; `name` has no unit, and the header or each cell gives one        | NaN     |
    | number | floats                                                                   | NaN     |
    | share  | fractions; a % in the cell or the header divides by 100                  | NaN     |
    | text   | trimmed strings                                                          | ""      |
    | date   | datetime64[s]                                                            | NaT     |
    | month  | 1 to 12, from a number, an English name or a date                        | NaN     |
    """

    name: str
    kind: Kind = attrs.field(default="number", validator=attrs.validators.in_(get_args(Kind)))

    required: bool = attrs.field(default=True, kw_only=True)
    """Whether the header must be there. `Table.require` refuses missing values."""

    aliases: Sequence[str] = attrs.field(default=(), kw_only=True)
    """Other headers to accept, in order of preference."""

    unit: str = attrs.field(default="", kw_only=True)
    """A number's unit. The header may give this unit, one that converts to it, or none.

    With "any", a mass is converted to tonnes and every other number is taken as it stands.
    """

    last_year: int | None = attrs.field(default=None, kw_only=True)
    """Cells in rows of later years count as missing, whatever they hold."""

    if_absent: str = attrs.field(default="", kw_only=True)
    """A sentence to add to the message if the column is required and is not there."""

    @property
    def usual_header(self) -> str:
        """The header to recommend."""
        return f"{self.name}_t" if self.kind == "mass" else self.name


@attrs.frozen
class Wanted:
    """A column, with the header and the unit that the user says it has."""

    column: Column
    header: str | None = None
    unit: str | None = None

    header_may_differ: bool = False
    """Whether `header` may be meant for another table that has a column of this name."""

    @property
    def required(self) -> bool:
        """Whether the table must have this column."""
        return self.column.required or (self.header is not None and not self.header_may_differ)
