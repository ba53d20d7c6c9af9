"""The columns of a table of sets."""

import attrs

from mse_core import InputError
from mse_core.tables import Column, Table, TableFormat, read_table
from mse_lobster.records import Records
from mse_lobster.standardisation.terms import EQUIPMENT, Terms

_FOR_TERMS = [
    Column("month", "month", aliases=["date"]),
    *(Column(name, "text") for name in ("area", "grid", "vessel")),
    Column("depth_m", aliases=["depth"], unit="m"),
    Column("soak_h", aliases=["soak"], unit="h"),
]
_HINT = "A term for which there are no data can be left out with --without."
_NUMBERS = ("numbers", "number", "n", "count", "fish", "individuals")


def catch_is_in_numbers(reading: TableFormat) -> bool:
    """Return whether the user gave the unit of the catch as a count."""
    return any(
        name.lower() == "catch" and unit.lower() in _NUMBERS for name, unit in reading.units.items()
    )


def read_set_table(records: Records, terms: Terms, reading: TableFormat) -> Table:
    """Read the table lazily, so that a bad cell matters only in a set and a term that are used."""
    in_numbers = catch_is_in_numbers(reading)
    columns = [
        Column("year", "year"),
        *(
            attrs.evolve(each, required=terms.has(each.name), if_absent=_HINT)
            for each in _FOR_TERMS
        ),
        Column("traps", aliases=["effort"]),
        Column("catch", unit="numbers") if in_numbers else Column("catch", "mass"),
        *(Column(name, "text", required=False) for name in (*EQUIPMENT, "company")),
    ]
    table = read_table(records, columns, reading=reading, lazy=True)
    if not in_numbers and not (table["catch"] >= 0).any():
        try:
            table.check("catch")
        except InputError as error:
            cure = reading.cure("units", "numbers", "catch")
            raise InputError(f"{error} If it is a count, give {cure}." if cure else error) from None
    return table
