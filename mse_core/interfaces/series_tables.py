"""How a series is found in a working group's table, which has a row for each year."""

import re
from collections.abc import Iterator, Sequence

from mse_core.interfaces.observations import Series
from mse_core.tables import Column, Table

MAX_MEGABYTES = 10
YEAR = Column("year", "year", aliases=["season"])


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


def checked_rows(table: Table) -> dict[int, int]:
    """Return each year's index, having refused a repeated year and any negative value."""
    index_of: dict[int, int] = {}
    for index, year in enumerate(table[YEAR.name].tolist()):
        if index_of.setdefault(year, index) != index:
            earlier = table.rows[index_of[year]]
            table.refuse(index, YEAR.name, f"{year} is also in row {earlier}. Keep one of them.")
    for name in table.names:
        if (negative := table[name] < 0).any():
            problem = "the value is negative. Correct it, or write NA if there is none."
            table.refuse(negative.argmax(), name, problem)
    return index_of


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
