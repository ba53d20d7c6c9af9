"""Sea days and fishing days, trip by trip: sections 3.1.2 to 3.1.4 of the paper."""

from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from mse_core import Array
from mse_core.tables import Column, Table, TableFormat
from mse_lobster.effort.rule import EffortRule
from mse_lobster.effort.seasons import RECORDED_DAYS, CatchRates, recorded_days
from mse_lobster.records import Indices, Records, name_keys, read_records, refuse_where

OCTOBER = 10

# The paper's longest mean trip is 37 days. One far longer usually has a mistyped month or year.
LONG_TRIP = 90

TRIP_COLUMNS = [
    Column("sailed", "date", aliases=["sailing", "sailing_date"]),
    Column("landed", "date", aliases=["landing", "landing_date"]),
    Column("catch", "mass"),
    Column("year", "year", required=False, aliases=["season"]),
    Column("port_days", required=False, aliases=["days_in_port"]),
    Column("vessel", "text", required=False),
    RECORDED_DAYS,
]


@attrs.frozen(eq=False)
class Trips:
    """Each trip's row in the table, season and days, and the catch rates that they add up to."""

    rows: Indices
    season: Indices
    sea_days: Array
    fishing_days: Array
    catch_rates: CatchRates


def read_trips(
    trips: Records, rule: EffortRule | None = None, reading: TableFormat | None = None
) -> Trips:
    """Count days: those of sailing and landing are sea days, and whole days in port are not."""
    rule = rule or EffortRule()
    table = read_records(trips, TRIP_COLUMNS, reading)
    sailed, landed = (table.require(name).astype("datetime64[D]") for name in ("sailed", "landed"))
    # A landing with no time of day reads as midnight, and may well follow a sailing at noon.
    early = (landed < sailed) | ((table["landed"] != landed) & (table["landed"] < table["sailed"]))
    problem = f"is before the sailing, on {sailed[early.argmax()]}. Correct one of the dates."
    refuse_where(table, early, "landed", problem)
    if "vessel" in table:
        _check_overlaps(table, sailed, landed)

    notes: list[str] = []
    season = _seasons(table, sailed, landed, notes)
    days_away = (landed - sailed).astype(float) + 1
    sea_days = days_away - _port_days(table, days_away, notes)
    recorded = recorded_days(table)
    refuse_where(table, recorded > sea_days, "fishing_days", "is more than the trip's sea days.")
    counted = sea_days - rule.steaming_days
    for rows, remark in [
        (~np.isnan(recorded), "Recorded fishing days were used in place of the dates"),
        (
            np.isnan(recorded) & (counted < 0),
            f"A trip of under {rule.steaming_days:g} sea days counts as 0 fishing days, not fewer",
        ),
        (sea_days > LONG_TRIP, f"Check the dates of a trip of over {LONG_TRIP} sea days"),
    ]:
        if rows.any():
            more = f" and {rows.sum() - 1:,} more" if rows.sum() > 1 else ""
            notes.append(f"{remark}: row {table.rows[rows.argmax()]}{more}.")
    days = np.where(np.isnan(recorded), np.maximum(counted, 0), recorded)
    rates = CatchRates.summed(table, season, days, rule, notes)
    return Trips(table.rows, season, sea_days, days, rates)


def _seasons(table: Table, sailed: NDArray[Any], landed: NDArray[Any], notes: list[str]) -> Indices:
    if "year" not in table:
        notes.append(
            "With no column year, a trip is of the October-September season of its sailing."
        )
        return _calendar_year(sailed.astype("datetime64[M]") - np.timedelta64(OCTOBER - 1, "M"))
    season: Indices = table["year"]
    outside = (_calendar_year(landed) < season) | (_calendar_year(sailed) > season + 1)
    problem = "is not the season of this trip's dates. The season 2008/09 is written 2008."
    refuse_where(table, outside, "year", problem)
    return season


def _calendar_year(dates: NDArray[Any]) -> Indices:
    return dates.astype("datetime64[Y]").astype(np.intp) + 1970


def _port_days(table: Table, days_away: Array, notes: list[str]) -> Array:
    if "port_days" not in table:
        notes.append("With no column port_days, every day from sailing to landing is a sea day.")
        return np.zeros(len(table))
    days: Array = np.nan_to_num(table["port_days"])
    problem = "must be a number of whole days. A day that is partly at sea is a sea day."
    refuse_where(table, (days < 0) | (days != np.round(days)), "port_days", problem)
    problem = "is more than the days between the sailing day and the landing day."
    refuse_where(table, days > np.maximum(days_away - 2, 0), "port_days", problem)
    return days


def _check_overlaps(table: Table, sailed: NDArray[Any], landed: NDArray[Any]) -> None:
    """A vessel may sail on the day that it lands, but no earlier."""
    vessel = name_keys(table["vessel"])
    order = np.lexsort((landed, sailed, np.unique(vessel, return_inverse=True)[1]))
    before, after = order[:-1], order[1:]
    overlaps = (vessel[after] == vessel[before]) & (sailed[after] < landed[before])
    for pair in np.flatnonzero(overlaps & (vessel[after] != "")):
        table.refuse(
            after[pair],
            "sailed",
            f"the vessel is still on the trip of row {table.rows[before[pair]]}, which lands on "
            f"{landed[before[pair]]}. Correct the dates, or give each trip one row.",
        )
