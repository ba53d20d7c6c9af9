"""Tables that have a row for each series, and their years across the columns."""

import re
from collections.abc import Sequence
from itertools import islice, pairwise, zip_longest

import attrs

from mse_core.tables.cells import BadCell, Cell, Row, cell_text, is_missing
from mse_core.tables.columns import Wanted
from mse_core.tables.headers import find_headers
from mse_core.tables.layout import Heading, find_heading, top_rows
from mse_core.tables.numbers import parse_year
from mse_core.tables.sheets import Sheet
from mse_core.tables.units import header_key, is_unit

MAX_LABEL_COLUMNS = 10


def best_way_up(sheet: Sheet, columns: Sequence[Wanted]) -> Heading:
    """Return the sheet's heading, turning the sheet if more of the columns are then found."""
    upright = find_heading(sheet, columns)
    series = [each for each in columns if each.column.kind != "year"]
    if len(series) == len(columns) or len(upright.found) == len(columns):
        return upright
    year = next(each for each in columns if each.column.kind == "year")
    top = top_rows(sheet)
    for number, cells in enumerate(top, start=1):
        years = [at for at, text in enumerate(cells) if _is_year(_year_header(text))]
        first = min(years, default=0)
        if not 0 < first <= MAX_LABEL_COLUMNS or 2 * len(years) < _filled(cells[first:]):
            continue
        labels = [[_at(row, at) for row in top[number:]] for at in range(first)]
        named = [sum(bool(find_headers(each, texts)) for each in series) for texts in labels]
        if max(named) >= max(len(upright.found), 1):
            units = [at for at, texts in enumerate(labels) if _are_units(cells[at], texts)]
            label_positions = [named.index(max(named)), *units[:1]]
            turned = _turned(sheet, number, first, label_positions, year)
            return find_heading(turned, columns)
    return upright


def _turned(sheet: Sheet, year_row: int, first: int, labels: Sequence[int], year: Wanted) -> Sheet:
    """The file's columns keep their numbers as rows, with the labels as the last before `first`."""
    numbered = islice(enumerate(sheet.rows(), start=1), year_row - 1, None)
    kept = {number: row for number, row in numbered if _filled(row[first:])}
    years, doubt = kept[year_row], sheet.doubt
    if other := next((n for n, row in kept.items() if _are_other_years(row, years, first)), None):
        kept = {number: row for number, row in kept.items() if number < other}
        doubt += f" row {other} starts a table of other years, so it and all below were left out."
    _, *series = kept.values()
    headers = [year.header or year.column.name, *(_label(row, labels) for row in series)]
    across = [[*map(_year_header, years[first:])], *(row[first:] for row in series)]
    rows: list[Row] = [*[()] * (first - 1), headers, *zip_longest(*across, fillvalue="")]
    return attrs.evolve(sheet, rows=lambda: iter(rows), turned_rows=list(kept), doubt=doubt.strip())


def _are_other_years(row: Row, years: Row, first: int) -> bool:
    """The series under a second row of years would be given the years of the first."""
    own, above = (
        [_year_header(cell) for cell in cells[first:] if cell != ""] for cells in (row, years)
    )
    if own == above or not all(map(_is_year, own)):
        return False
    steps = {parse_year(later) - parse_year(earlier) for earlier, later in pairwise(own)}
    return steps in ({1}, {-1}) or list(row[:first]) == list(years[:first])


def _label(row: Row, positions: Sequence[int]) -> str:
    name, *units = (_at(row, position) for position in positions)
    return name + "".join(f" ({unit.strip('()[]')})" for unit in units if not is_missing(unit))


def _are_units(header: str, texts: Sequence[str]) -> bool:
    return header_key(header) in ("unit", "units") or any(map(is_unit, texts))


def _year_header(cell: Cell) -> str:
    """R puts an X before a header that is a number."""
    return re.sub(r"^X(?=\d{4})", "", cell_text(cell))


def _is_year(text: str) -> bool:
    try:
        return bool(parse_year(text))
    except BadCell:
        return False


def _at(row: Row, position: int) -> str:
    return cell_text(row[position]) if position < len(row) else ""


def _filled(cells: Row) -> int:
    return sum(bool(cell_text(cell)) for cell in cells)
