"""Each rights holder's quota, Q of equation 9."""

from mse_core.tables import Column, TableFormat, read_table
from mse_lobster.records import KG_PER_TONNE, Records, refuse_double_counting, refuse_where

_COLUMNS = [
    Column("holder", "text", aliases=["rights_holder", "right_holder", "company"]),
    Column("quota", "mass"),
]


def read_quotas(quotas: Records, reading: TableFormat | None = None) -> dict[str, float]:
    """Return quotas in kg by rights holder, from a table with one row for each."""
    table = read_table(quotas, _COLUMNS, reading=reading)
    refuse_where(table, table.require("quota") < 0, "quota", "cannot be negative.")
    holders = table.require("holder").tolist()
    refuse_double_counting(table, "holder")
    return dict(zip(holders, (table["quota"] * KG_PER_TONNE).tolist(), strict=True))
