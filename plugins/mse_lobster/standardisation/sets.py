"""Checking the set-by-set records."""

import attrs
import numpy as np

from mse_core import Array, InputError
from mse_core.tables import Table, TableFormat
from mse_lobster.records import KG_PER_TONNE, Indices, Records, refuse_where
from mse_lobster.standardisation.design import Factor
from mse_lobster.standardisation.exclusions import Exclusions, screen
from mse_lobster.standardisation.names import (
    MAX_LEVELS,
    WHOLE_AREA,
    Area,
    named_factor,
    nested_grids,
    read_areas,
)
from mse_lobster.standardisation.screening import Screening
from mse_lobster.standardisation.set_table import catch_is_in_numbers, read_set_table
from mse_lobster.standardisation.terms import EQUIPMENT, Terms


@attrs.frozen(eq=False)
class Sets:
    """The sets that pass the exclusions. What belongs to a term that is left out is None.

    Catch is in kg or numbers, depth in metres and soak in hours. `area` counts from 1 along
    `areas`. If grids are left out, each area is one grid.
    """

    source: str
    year: Indices
    month: Indices | None
    areas: tuple[Area, ...]
    area: Indices
    grid: Factor
    vessel: Factor | None
    equipment: tuple[Factor, ...]
    depth: Array | None
    soak: Array | None
    traps: Array
    catch: Array
    cpue_unit: str
    effort_header: str
    read: int
    terms: Terms
    exclusions: Exclusions
    excluded: dict[str, int | None]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def read_sets(records: Records, exclusions: Exclusions, terms: Terms, reading: TableFormat) -> Sets:
    """Read a table of sets. Only the sets that are kept need be complete."""
    table, in_numbers = read_set_table(records, terms, reading), catch_is_in_numbers(reading)
    screening = screen(table, exclusions, in_numbers)
    recorded = _check_terms(table, terms, screening)
    _check_seasons(table, screening)
    kept, notes = screening.kept, [*table.notes, *screening.all_notes()]
    if absent := [name for name in filter(terms.has, EQUIPMENT) if name not in recorded]:
        notes.append(f"Not in the table, and so not in the model: {', '.join(absent)}.")

    areas: tuple[Area, ...] = (WHOLE_AREA,)
    area = np.ones(kept.sum(), dtype=np.intp)
    if terms.has("area"):
        areas, area = read_areas(table, kept, notes)
    year = table.require("year", kept)[kept].astype(np.intp)
    if len(areas) * len(np.unique(year)) > MAX_LEVELS:
        raise InputError(
            f"{table.source}: {len(areas):,} areas are too many, since areas times seasons may be "
            f"{MAX_LEVELS:,} at most. Group them more coarsely."
        )
    grid = Factor("area", areas, area - 1).without_empty_levels()
    if terms.has("grid"):
        grid = nested_grids(table, kept, named_factor(table, "grid", kept, notes), grid, terms)
    effort = table.header("traps")
    per = "a trap" if effort.lower() == "traps" else f"per unit of {effort}"
    return Sets(
        table.source,
        year=year,
        month=table["month"][kept].astype(np.intp) if terms.has("month") else None,
        areas=areas,
        area=area,
        grid=grid,
        vessel=named_factor(table, "vessel", kept, notes) if terms.has("vessel") else None,
        equipment=tuple(named_factor(table, name, kept, notes) for name in recorded),
        depth=table["depth_m"][kept] if terms.has("depth") else None,
        soak=table["soak_h"][kept] if terms.has("soak") else None,
        traps=table["traps"][kept],
        catch=table["catch"][kept] * (1 if in_numbers else KG_PER_TONNE),
        cpue_unit=f"{'numbers' if in_numbers else 'kg'} {per}",
        effort_header=effort,
        read=len(table),
        terms=terms,
        exclusions=exclusions,
        excluded=screening.excluded,
        notes=tuple(notes),
        warnings=tuple(table.warnings),
    )


def _check_terms(table: Table, terms: Terms, screening: Screening) -> list[str]:
    """Drop or refuse sets that lack a term's value, and return the equipment that is recorded."""
    recorded = [
        name
        for name in filter(terms.has, EQUIPMENT)
        if name in table and not table.missing(name)[screening.kept].all()
    ]
    needed = filter(terms.has, ["month", "area", "depth_m", "soak_h", "grid", "vessel"])
    for column in (*needed, *recorded):
        screening.need(column)
    if terms.has("depth"):
        wrong = screening.kept & (table["depth_m"] <= 0)
        refuse_where(table, wrong, "depth_m", "must be a depth above zero.")
    if terms.has("soak"):
        refuse_where(table, screening.kept & (table["soak_h"] < 0), "soak_h", "cannot be negative.")
    for column, unit in (("depth_m", "metres"), ("soak_h", "hours")):
        if terms.has(column) and (header := table.header(column)).lower() != column:
            screening.notes.append(
                f"The column '{header}' was read in {unit}, unless its header, its cells or "
                "--unit name another unit that can be converted."
            )
    return recorded


def _check_seasons(table: Table, screening: Screening) -> None:
    kept = screening.kept
    seasons = np.unique(table.require("year", kept)[kept])
    if len(seasons) > 1:
        return
    gone = ", ".join(f"{count:,} as {why}" for why, count in screening.excluded.items() if count)
    if not len(seasons):
        raise InputError(f"{table.source}: every set was excluded: {gone}. Check the units.")
    table.refuse(
        kept.argmax(),
        "year",
        f"this and every other usable set is of {seasons[0]}. An index needs two seasons or more."
        + (f" Sets excluded: {gone}." if gone else ""),
    )
