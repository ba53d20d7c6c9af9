"""How a series is found in a working group's table, which has a row for each year."""

import re
from collections.abc import Collection, Iterator, Sequence

from mse_core.interfaces.observations import Series
from mse_core.tables import Column, Table

MAX_MEGABYTES = 10
YEAR = Column("year", "year", aliases=["season"])
NEGATIVE = "the value is negative. Correct it, or write NA if there is none."


def column_of(series: Series, names: Sequence[str], stock: str, last_year: int | None) -> Column:
    """Return the column for a series, which is one of `names`."""
    return Column(
        series.name,
        "mass" if series.unit == "t" else "number",
        required=False,
        aliases=[alias for alias in _aliases(series.name, names, stock) if alias not in names],
        unit=series.unit,
        last_year=last_year,
    )


def index_of_years(table: Table) -> dict[int, int]:
    """Return each year's index, having refused a repeated year."""
    index_of: dict[int, int] = {}
    for index, year in enumerate(table[YEAR.name].tolist()):
        if index_of.setdefault(year, index) != index:
            earlier = table.rows[index_of[year]]
            table.refuse(
                index, YEAR.name, f"{year} is also in {table.line} {earlier}. Keep one of them."
            )
    return index_of


def checked_rows(table: Table) -> dict[int, int]:
    """Return `index_of_years`, having also refused any negative value."""
    for name in table.names:
        if (negative := table[name] < 0).any():
            table.refuse(negative.argmax(), name, NEGATIVE)
    return index_of_years(table)


def slips_in(table: Table, name: str, used: Collection[int] | None = None) -> list[str]:
    """Return warnings on the values of a series, in the years `used`, that look mistyped."""
    return table.slips(name, used, steady="tac" in name.split("_"))


def _aliases(name: str, names: Sequence[str], stock: str) -> Iterator[str]:
    """The name with or without its stock, and `cpue area 1` or `area 1` for `cpue_1`."""
    if stock:
        prefix = f"{stock}_"
        yield name.removeprefix(prefix) if name.startswith(prefix) else prefix + name
    if numbered := re.fullmatch(r"(.+)_(\d)", name):
        stem, number = numbered.groups()
        yield from (f"{stem} area {number}", f"area {number} {stem}")
        if sum(other.endswith(f"_{number}") for other in names) == 1:
            yield f"area {number}"
