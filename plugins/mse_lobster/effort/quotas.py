"""Each rights holder's quota, Q of equation 9."""

import attrs

from mse_core.tables import Column, TableFormat
from mse_lobster.records import (
    KG_PER_TONNE,
    Records,
    read_records,
    refuse_double_counting,
    refuse_where,
)

QUOTA_COLUMNS = [
    Column("holder", "text", aliases=["rights_holder", "right_holder", "company"]),
    Column("quota", "mass"),
]


@attrs.frozen
class Quotas:
    """Quotas by rights holder, with notes on any rows that were not taken as data."""

    kg: dict[str, float]
    notes: tuple[str, ...] = ()


def read_quotas(quotas: Records, reading: TableFormat | None = None) -> Quotas:
    """Read a table with one row for each rights holder."""
    table = read_records(quotas, QUOTA_COLUMNS, reading)
    refuse_where(table, table.require("quota") < 0, "quota", "cannot be negative.")
    holders = table.require("holder").tolist()
    refuse_double_counting(table, "holder")
    kg = dict(zip(holders, (table["quota"] * KG_PER_TONNE).tolist(), strict=True))
    return Quotas(kg, tuple(f"{table.source}: {note}" for note in table.notes))
