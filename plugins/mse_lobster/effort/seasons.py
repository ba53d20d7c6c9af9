"""Each season's catch a fishing day, CR of equation 11."""

from collections.abc import Mapping
from typing import Self

import attrs
import numpy as np

from mse_core import Array, InputError
from mse_core.tables import Column, Table, TableFormat
from mse_lobster.areas import OMP_PAPER
from mse_lobster.effort.rule import EffortRule
from mse_lobster.records import (
    KG_PER_TONNE,
    Indices,
    Records,
    read_records,
    refuse_double_counting,
    refuse_where,
)


@attrs.frozen
class CatchRates:
    """By season: kg a fishing day and, where they are known, the kg and days behind it.

    A season with no fishing days has no rate. `first_row` lets a message point at a season.
    `steaming_days` is what was taken off each trip when the days were counted.
    """

    source: str
    rate: Mapping[int, float]
    catch: Mapping[int, float] = attrs.field(factory=dict)
    fishing_days: Mapping[int, float] = attrs.field(factory=dict)
    first_row: Mapping[int, int] = attrs.field(factory=dict)
    notes: tuple[str, ...] = ()
    steaming_days: float = EffortRule().steaming_days

    @classmethod
    def summed(
        cls, table: Table, season: Indices, days: Array, rule: EffortRule, notes: list[str]
    ) -> Self:
        """Add up the catch and fishing days of a table's rows, season by season."""
        refuse_where(table, table.require("catch") < 0, "catch", "cannot be negative.")
        rows = {year: season == year for year in np.unique(season).tolist()}
        catch = {
            year: float((table["catch"][at] * KG_PER_TONNE).sum()) for year, at in rows.items()
        }
        fished = {year: float(days[at].sum()) for year, at in rows.items()}
        return cls(
            table.source,
            rate={year: catch[year] / fished[year] for year in rows if fished[year] > 0},
            catch=catch,
            fishing_days=fished,
            first_row={year: int(table.rows[at.argmax()]) for year, at in rows.items()},
            notes=(*table.notes, *notes),
            steaming_days=rule.steaming_days,
        )


PUBLISHED_RATES = CatchRates(
    f"{OMP_PAPER}, section 3.4", {2004: 260.471, 2005: 234.819, 2006: 201.236}
)

RECORDED_DAYS = Column("fishing_days", required=False, aliases=["fishing_days_used"])

TOTAL_COLUMNS = [
    Column("year", "year", aliases=["season"]),
    Column("catch", "mass"),
    RECORDED_DAYS,
    Column("sea_days", required=False, aliases=["sea_days_used"]),
    Column("trips", required=False),
    Column("company", "text", required=False, aliases=["holder"]),
]


def read_season_totals(
    totals: Records, rule: EffortRule | None = None, reading: TableFormat | None = None
) -> CatchRates:
    """Read catch and days by season, or by season and company, as in the paper's Table 2.

    Recorded fishing days are used where given, and otherwise sea days less 1.5 a trip.
    """
    rule = rule or EffortRule()
    table = read_records(totals, TOTAL_COLUMNS, reading)
    if "company" in table:
        refuse_double_counting(table, "company", within="year")
    days = recorded_days(table)
    unrecorded = np.isnan(days)
    notes = []
    if unrecorded.any():
        if "sea_days" not in table or "trips" not in table:
            if "fishing_days" in table:
                table.require("fishing_days")
            raise InputError(f"{table.source}: add a column fishing_days, or sea_days and trips.")
        sea_days, trips = (table.require(name, unrecorded) for name in ("sea_days", "trips"))
        miscounted = (trips < 0) | (trips != np.round(trips)) | ((trips == 0) & (sea_days > 0))
        refuse_where(table, unrecorded & miscounted, "trips", "must be the number of trips made.")
        days = np.where(unrecorded, sea_days - rule.steaming_days * trips, days)
        refuse_where(table, days < 0, "sea_days", f"is less than {rule.steaming_days:g} a trip.")
        notes.append(
            f"Fishing days are sea days less {rule.steaming_days:g} a trip in {unrecorded.sum():,} "
            f"of {len(table):,} rows, where none are recorded."
        )
    elif rule.steaming_days != PUBLISHED_RATES.steaming_days:
        notes.append("Every row has recorded fishing days, so the steaming days had no effect.")
    refuse_where(table, (days == 0) & (table["catch"] > 0), "catch", "took no fishing days.")
    return CatchRates.summed(table, table["year"], days, rule, notes)


def recorded_days(table: Table) -> Array:
    """Return each row's recorded fishing days, or NaN."""
    if "fishing_days" not in table:
        return np.full(len(table), np.nan)
    refuse_where(table, table["fishing_days"] < 0, "fishing_days", "cannot be negative.")
    return table["fishing_days"]
