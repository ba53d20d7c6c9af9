"""Reading and checking the set-by-set records."""

import attrs
import numpy as np

from mse_core import Array, InputError
from mse_core.tables import Column, Table, TableFormat, read_table
from mse_lobster.records import KG_PER_TONNE, Indices, Mask, Records, name_key, refuse_where
from mse_lobster.standardisation.design import Factor
from mse_lobster.standardisation.exclusions import Exclusions, screen

AREAS = (1, 2, 3)
EQUIPMENT = ("echo", "gps", "video")

# The fit holds dense square matrices as wide as the number of levels.
MAX_LEVELS = 2000

_COLUMNS = [
    Column("year", "year"),
    Column("month"),
    Column("area"),
    Column("grid", "text"),
    Column("vessel", "text"),
    Column("depth_m"),
    Column("soak_h"),
    Column("traps"),
    Column("catch", "mass"),
    *(Column(name, "text", required=False) for name in (*EQUIPMENT, "company")),
]
_YES_OR_NO = {
    **dict.fromkeys(["1", "1.0", "y", "yes", "t", "true"], "yes"),
    **dict.fromkeys(["0", "0.0", "n", "no", "f", "false"], "no"),
}


@attrs.frozen(eq=False)
class Sets:
    """The sets that pass the exclusions. Catch is in kg, depth in metres and soak in hours."""

    source: str
    year: Indices
    month: Indices
    area: Indices
    grid: Factor
    vessel: Factor
    equipment: tuple[Factor, ...]
    depth: Array
    soak: Array
    traps: Array
    catch: Array
    read: int
    exclusions: Exclusions
    excluded: dict[str, int | None]
    notes: tuple[str, ...]


def read_sets(records: Records, exclusions: Exclusions, reading: TableFormat | None) -> Sets:
    """Read a table of sets. Only the sets that are kept need be complete."""
    table = read_table(records, _COLUMNS, reading=reading)
    screening = screen(table, exclusions)
    kept = screening.kept
    _check_seasons(table, kept, screening.excluded)
    for column, wrong, problem in [
        ("month", ~np.isin(table["month"], range(1, 13)), "must be a month from 1 to 12."),
        ("area", ~np.isin(table["area"], AREAS), "must be 1, 2 or 3, the revised areas."),
        ("depth_m", table["depth_m"] <= 0, "must be a depth above zero."),
        ("soak_h", table["soak_h"] < 0, "cannot be negative."),
    ]:
        table.require(column, kept)
        refuse_where(table, kept & wrong, column, problem)

    notes = [*table.notes, *screening.notes]
    recorded = [name for name in EQUIPMENT if name in table and not table.missing(name)[kept].all()]
    if absent := [name for name in EQUIPMENT if name not in recorded]:
        notes.append(f"Not in the table, and so not in the model: {', '.join(absent)}.")
    grid, vessel, *equipment = (
        _named_factor(table, name, kept, notes) for name in ("grid", "vessel", *recorded)
    )
    _check_nesting(table, kept, grid)
    return Sets(
        table.source,
        year=table["year"][kept].astype(np.intp),
        month=table["month"][kept].astype(np.intp),
        area=table["area"][kept].astype(np.intp),
        grid=grid,
        vessel=vessel,
        equipment=tuple(equipment),
        depth=table["depth_m"][kept],
        soak=table["soak_h"][kept],
        traps=table["traps"][kept],
        catch=table["catch"][kept] * KG_PER_TONNE,
        read=len(table),
        exclusions=exclusions,
        excluded=screening.excluded,
        notes=tuple(notes),
    )


def _check_seasons(table: Table, kept: Mask, excluded: dict[str, int | None]) -> None:
    seasons = np.unique(table["year"][kept])
    if len(seasons) > 1:
        return
    gone = ", ".join(f"{count:,} as {reason}" for reason, count in excluded.items() if count)
    if not len(seasons):
        raise InputError(f"{table.source}: every set was excluded: {gone}. Check the units.")
    table.refuse(
        kept.argmax(),
        "year",
        f"this and every other usable set is of {seasons[0]}. An index needs two seasons or more."
        + (f" Sets excluded: {gone}." if gone else ""),
    )


def _named_factor(table: Table, column: str, kept: Mask, notes: list[str]) -> Factor:
    """Make a factor in which the spellings of one name are one level."""
    written = Factor.of(column, table.require(column, kept)[kept])
    synonyms = _YES_OR_NO if column in EQUIPMENT else {}
    keys = [synonyms.get(name_key(level), name_key(level)) for level in written.levels]
    _, first, merged = np.unique(keys, return_index=True, return_inverse=True)
    if len(first) > MAX_LEVELS:
        raise InputError(
            f"{table.source}: the column '{table.header(column)}' has {len(first):,} different "
            f"values, and the limit is {MAX_LEVELS:,}. Group them more coarsely."
        )
    levels = tuple(written.levels[position] for position in first)
    variants = [
        f"'{level}' as '{levels[code]}'"
        for level, code in zip(written.levels, merged, strict=True)
        if level != levels[code]
    ]
    if variants:
        notes.append(f"In the column {column}, took {_first_few(variants)}.")
    codes = merged[written.codes]
    lone = [repr(levels[code]) for code in np.flatnonzero(np.bincount(codes) == 1)]
    if lone:
        notes.append(f"In the column {column}, check names with one set: {_first_few(lone)}.")
    return Factor(column, levels, codes)


def _first_few(items: list[str]) -> str:
    return ", ".join(items[:5]) + (f" and {len(items) - 5} more" if len(items) > 5 else "")


def _check_nesting(table: Table, kept: Mask, grid: Factor) -> None:
    """Refuse a set that puts its grid in another area than most of that grid's sets do."""
    rows = np.flatnonzero(kept)
    area = table["area"][kept].astype(np.intp)
    counts = np.zeros((len(grid.levels), max(AREAS) + 1), dtype=np.intp)
    np.add.at(counts, (grid.codes, area), 1)
    usual = counts.argmax(axis=1)[grid.codes]
    if (area != usual).any():
        stray = (area != usual).argmax()
        other = ((grid.codes == grid.codes[stray]) & (area == usual)).argmax()
        table.refuse(
            rows[stray],
            "area",
            f"grid '{grid.levels[grid.codes[stray]]}' is in area {area[stray]} here, but in area "
            f"{area[other]} in row {table.rows[rows[other]]}. A grid lies in one area: correct "
            "one, or give the two grids different names.",
        )
