"""Past shares, TACs and biomass, lined up so that each year meets the November before it."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import attrs
import numpy as np

from mse_allocation.share_files import once_a_year, west_share_rows
from mse_core import Array, InputError
from mse_sardine.models.draws import Draws

if TYPE_CHECKING:
    from mse_core.tables import Source, Table, TableFormat

FEWEST_YEARS = 3
USUAL_RATIOS = (0.05, 200.0)


@attrs.frozen(eq=False, kw_only=True)
class ShareHistory:
    """The years that the curve is fitted to."""

    source: str
    years: list[int]
    shares: Array
    tac: Array

    biomass: Array
    """West biomass in the November before each year, (year, draw)."""

    draws: list[int]
    notes: list[str]

    @property
    def median_biomass(self) -> Array:
        """Each year's median over the draws."""
        median: Array = np.median(self.biomass, axis=1)
        return median


@attrs.frozen(eq=False)
class _WestBiomass:
    """The draws' numbers, the years whose shares can be fitted, and the biomass for each."""

    draws: list[int]
    years: list[int]
    november_before: Callable[[int], Array]


def read_history(
    source: "Source", reading: "TableFormat | None", biomass_from: Draws | None
) -> ShareHistory:
    """Read a row for each year, or for each year and draw."""
    from mse_core.tables import Column, read_table

    columns = [
        Column("year", "year"),
        Column("west_share", "share"),
        Column("tac", "mass"),
        Column("west_biomass", "mass", required=biomass_from is None),
        Column("draw", "number", required=False),
    ]
    table = read_table(source, columns, reading=reading)
    share_rows = west_share_rows(table)
    with_share, notes = sorted(share_rows), [*table.notes, *table.warnings]
    if biomass_from is None:
        west = _from_table(table, with_share)
    else:
        west = _from_draws(biomass_from, with_share)
        if "west_biomass" in table:
            notes.append("The table's west biomass is not used: that of the draws is.")
    years = west.years
    if len(years) < FEWEST_YEARS:
        raise InputError(
            f"{table.source}: the fit needs at least {FEWEST_YEARS} years with a west_share and "
            f"the west biomass of the year before, and there are {len(years)}."
        )
    tac_rows = once_a_year(table, "tac")
    for year in years:
        if year not in tac_rows or table["tac"][tac_rows[year]] <= 0:
            table.refuse(
                tac_rows.get(year, share_rows[year]),
                "tac",
                f"{year} has a west_share, so it needs a TAC above 0. For a closure, leave the "
                "share empty.",
            )
    if len(set(table["year"].tolist())) == len(table):
        notes += table.slips("tac", years)
        if biomass_from is None:
            notes += table.slips("west_biomass", [year - 1 for year in years])
    tac = table["tac"][[tac_rows[year] for year in years]]
    biomass = np.array([west.november_before(year) for year in years])
    return ShareHistory(
        source=table.source,
        years=years,
        shares=table["west_share"][[share_rows[year] for year in years]],
        tac=tac,
        biomass=biomass,
        draws=west.draws,
        notes=[*notes, *_notes(years, with_share, biomass / tac[:, np.newaxis])],
    )


def _from_table(table: "Table", with_share: list[int]) -> _WestBiomass:
    draws, rows = _biomass_rows(table)
    first = min(year for year, _ in rows)
    years = [year for year in with_share if year > first]
    return _WestBiomass(draws, years, partial(_november_before, table, draws, rows))


def _from_draws(draws: Draws, with_share: list[int]) -> _WestBiomass:
    """Number the draws from 1 in their own order, which is how the allocators match them."""

    def november_before(year: int) -> Array:
        biomass: Array = draws.between("west_biomass", year - 1, year - 1)[0]
        for draw in np.flatnonzero(biomass <= 0):
            raise InputError(
                f"west_biomass of draw {draw + 1} is 0 in {year - 1}. It must be above 0, or the "
                f"west_share of {year} left empty."
            )
        return biomass

    years = [year for year in with_share if year - 1 in draws.years]
    return _WestBiomass(list(range(1, len(draws) + 1)), years, november_before)


def _biomass_rows(table: "Table") -> tuple[list[int], dict[tuple[int, int], int]]:
    """Return the draws' numbers in order, and the row of each (year, draw) that has a biomass."""
    given = ~table.missing("west_biomass")
    if not given.any():
        raise InputError(f"{table.source}: the column west_biomass_t has no values.")
    numbered = "draw" in table and not table.missing("draw").all()
    draws = table.require("draw", where=given) if numbered else np.ones(len(table))
    for index in np.flatnonzero(given & (draws != np.round(draws))):
        table.refuse(index, "draw", "a draw's number must be whole.")
    years = table["year"].tolist()
    rows: dict[tuple[int, int], int] = {}
    for row in np.flatnonzero(given).tolist():
        first = rows.setdefault((years[row], int(draws[row])), row)
        if first != row:
            cure = "Keep one for each draw." if numbered else "Keep one, or add a column `draw`."
            table.refuse(row, "year", f"{years[row]} is also in row {table.rows[first]}. {cure}")
    return sorted({draw for _, draw in rows}), rows


def _november_before(
    table: "Table", draws: list[int], rows: dict[tuple[int, int], int], year: int
) -> Array:
    for draw in draws:
        if (year - 1, draw) not in rows:
            which = f" in draw {draw}" if len(draws) > 1 else ""
            raise InputError(
                f"{table.source}: the west_share of {year} needs the west_biomass_t of {year - 1}"
                f"{which}, which is missing. Add it, or leave that share empty."
            )
    wanted = np.array([rows[year - 1, draw] for draw in draws])
    biomass: Array = table["west_biomass"][wanted]
    for row in wanted[biomass <= 0]:
        table.refuse(row, "west_biomass", "a biomass must be above 0.")
    return biomass


def _notes(years: list[int], with_share: list[int], ratios: Array) -> list[str]:
    notes = []
    if outside := sorted(set(with_share) - set(years)):
        notes.append(f"Left out, with no biomass for the year before: {_listed(outside)}.")
    if gaps := sorted(set(range(years[0], years[-1])) - set(years)):
        notes.append(f"Left out, with no west_share: {_listed(gaps)}.")
    typical = np.median(ratios)
    if not USUAL_RATIOS[0] <= typical <= USUAL_RATIOS[1]:
        notes.append(f"West biomass is typically {typical:.3g} times the TAC. Check their units.")
    return notes


def _listed(years: list[int]) -> str:
    return ", ".join(map(str, years[:10])) + (" and more" if len(years) > 10 else "")
