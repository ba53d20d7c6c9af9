"""The names of vessels, grids and areas, as different typists write them."""

import re

import numpy as np

from mse_core import InputError
from mse_core.tables import Table
from mse_lobster.records import Indices, Mask, name_key
from mse_lobster.standardisation.design import Factor
from mse_lobster.standardisation.terms import EQUIPMENT, Terms

Area = int | str

AREAS = (1, 2, 3)
WHOLE_AREA = "all"

# The fit holds dense square matrices as wide as the number of levels.
MAX_LEVELS = 2000

_NUMBERED_AREA = re.compile(r"(?:area[ _-]?)?(\d{1,9})(?:[.,]0+)?", re.ASCII)
_YES_OR_NO = {
    **dict.fromkeys(["1", "1.0", "y", "yes", "t", "true"], "yes"),
    **dict.fromkeys(["0", "0.0", "n", "no", "f", "false"], "no"),
}


def named_factor(table: Table, column: str, kept: Mask, notes: list[str]) -> Factor:
    """Make a factor in which the spellings of one name are one level."""
    written = Factor.of(column, table[column][kept])
    keys = [_key(column, level) for level in written.levels]
    _, first, merged = np.unique(keys, return_index=True, return_inverse=True)
    if len(first) > MAX_LEVELS:
        raise InputError(
            f"{table.source}: the column '{table.header(column)}' has {len(first):,} different "
            f"values, and the limit is {MAX_LEVELS:,}. Group them more coarsely."
        )
    levels = tuple(written.levels[position] for position in first)
    codes = merged[written.codes]
    variants = [
        f"'{level}' as '{levels[code]}'"
        for level, code in zip(written.levels, merged, strict=True)
        if level != levels[code]
    ]
    lone = [repr(levels[code]) for code in np.flatnonzero(np.bincount(codes) == 1)]
    for remark, items in [
        ("took", variants),
        ("check names with one set:", lone),
        ("check names that were kept apart but look alike:", _alike(levels)),
    ]:
        if items:
            more = f" and {len(items) - 5} more" if len(items) > 5 else ""
            notes.append(f"In the column {column}, {remark} {', '.join(items[:5])}{more}.")
    return Factor(column, levels, codes)


def read_areas(table: Table, kept: Mask, notes: list[str]) -> tuple[tuple[Area, ...], Indices]:
    """Return the areas, and each set's place among them, counted from 1."""
    factor = named_factor(table, "area", kept, notes)
    keys = [_key("area", level) for level in factor.levels]
    labels: list[Area] = [
        int(key) if _NUMBERED_AREA.fullmatch(key) else level
        for key, level in zip(keys, factor.levels, strict=True)
    ]
    # The lobster rule reads all three of its areas, so one with no sets keeps its empty column.
    present = AREAS if set(labels) <= set(AREAS) else labels
    areas = tuple(sorted(present, key=lambda label: (isinstance(label, str), label)))
    return areas, np.array([areas.index(label) + 1 for label in labels])[factor.codes]


def nested_grids(table: Table, kept: Mask, grid: Factor, area: Factor, terms: Terms) -> Factor:
    """Return grids that each lie in one area. A set that strays from most others is refused."""
    counts = np.zeros((len(grid.levels), len(area.levels)), dtype=np.intp)
    np.add.at(counts, (grid.codes, area.codes), 1)
    usual = counts.argmax(axis=1)[grid.codes]
    if (area.codes == usual).all():
        return grid
    if not terms.grids_by_area:
        rows, stray = np.flatnonzero(kept), (area.codes != usual).argmax()
        other = ((grid.codes == grid.codes[stray]) & (area.codes == usual)).argmax()
        here, there = (area.levels[area.codes[index]] for index in (stray, other))
        table.refuse(
            rows[stray],
            "area",
            f"grid '{grid.levels[grid.codes[stray]]}' is in area {here} here, but in area {there} "
            f"in row {table.rows[rows[other]]}. A grid lies in one area: correct one, or give "
            "--grids-by-area to take them as two grids.",
        )
    pairs = np.argwhere(counts)
    if len(pairs) > MAX_LEVELS:
        raise InputError(
            f"{table.source}: {len(pairs):,} grids are over the limit of {MAX_LEVELS:,}."
        )
    labels = tuple(f"{grid.levels[own]} in area {area.levels[at]}" for own, at in pairs)
    numbers = np.cumsum(counts > 0).reshape(counts.shape) - 1
    return Factor("grid", labels, numbers[grid.codes, area.codes])


def area_name(area: Area) -> str:
    """Return an area as the subject of a sentence, or as a title."""
    if area == WHOLE_AREA:
        return "The whole area"
    return str(area) if str(area).lower().startswith("area") else f"Area {area}"


def series_name(area: Area) -> str:
    """Return the header of an area's index."""
    return "cpue" if area == WHOLE_AREA else f"cpue_{area}"


def _key(column: str, name: str) -> str:
    key = name_key(name)
    if column == "area" and (numbered := _NUMBERED_AREA.fullmatch(key)):
        return str(int(numbered[1]))
    return _YES_OR_NO.get(key, key) if column in EQUIPMENT else key


def _alike(levels: tuple[str, ...]) -> list[str]:
    """Names such as Sea View and SEAVIEW. Codes with digits are left, since 1-12 is not 11-2."""
    groups: dict[str, list[str]] = {}
    for level in levels:
        if (letters := re.sub(r"[\W_]", "", level.casefold())).isalpha():
            groups.setdefault(letters, []).append(repr(level))
    return [" and ".join(group) for group in groups.values() if len(group) > 1]
