"""The series to which the models are fitted, and the tables that hold them."""

import warnings
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from mse_core import Array, DoubtfulInputWarning, InputError
from mse_core.tables import Column, Table, TableFormat, read_table
from mse_sardine.models.base import AREAS
from mse_sardine.models.draws import REFERENCE_YEARS

# Billions. Zero recruits have no logarithm, and no sardine stock has had this many.
FEWEST_RECRUITS, MOST_RECRUITS = 1e-6, 1e5

_YEAR = Column("year", "year", aliases=("survey_year",))
_TOTALS = (_YEAR, Column("catch", "mass"), Column("total_biomass", "mass"))
# Of the totals, the components, the west survey and anchovy.
COLUMNS = (
    _TOTALS,
    (
        _YEAR,
        *(Column(f"ssb_{area}", "mass") for area in AREAS),
        *(Column(f"recruits_{area}_billions") for area in AREAS),
    ),
    (_YEAR, Column("biomass", "mass")),
    (*_TOTALS, Column("recruits_billions")),
)


@attrs.frozen(eq=False, kw_only=True)
class Assessment:
    """Yearly series in tonnes and billions, each (year,) or (year, component), with NaN in gaps.

    Recruits go by the November of their spawning, and so stop a year before the rest.
    """

    years: range
    catch: Array
    biomass: Array
    spawning_biomass: Array
    recruits: Array
    west_survey: Array
    anchovy_catch: Array
    anchovy_biomass: Array
    anchovy_recruits: Array
    source: str = ""


def read_assessment(
    *,
    totals: Any,
    components: Any,
    west_survey: Any,
    anchovy: Any,
    reading: TableFormat | None = None,
) -> Assessment:
    """Read four tables, each a file or a DataFrame. The years are those with a total biomass."""
    files = [totals, components, west_survey, anchovy]
    shared = (reading or TableFormat()).shared_by(*COLUMNS)
    sardine, coasts, survey, anchovies = tables = [
        read_table(file, columns, reading=shared)
        for file, columns in zip(files, COLUMNS, strict=True)
    ]
    years = _years_of(sardine)
    for table in tables:
        # Recruits, spawning biomass by coast and the first year's estimate can jump fivefold.
        steadier = [name for name in ("catch", "total_biomass", "biomass") if name in table]
        slips = [text for name in steadier for text in table.slips(name, years[1:])]
        for text in [*table.warnings, *slips]:
            warnings.warn(text, DoubtfulInputWarning, stacklevel=2)
    return Assessment(
        years=years,
        catch=_complete(sardine, "catch", years),
        biomass=_index(sardine, "total_biomass", years),
        spawning_biomass=np.stack([_index(coasts, f"ssb_{a}", years) for a in AREAS], axis=1),
        recruits=np.stack([_recruits(coasts, f"recruits_{a}_billions", years) for a in AREAS], 1),
        west_survey=_index(survey, "biomass", years),
        anchovy_catch=_complete(anchovies, "catch", years),
        anchovy_biomass=_index(anchovies, "total_biomass", years),
        anchovy_recruits=_recruits(anchovies, "recruits_billions", years),
        source=", ".join(Path(f).name if isinstance(f, str | Path) else "a table" for f in files),
    )


def _years_of(totals: Table) -> range:
    known = totals["year"][~totals.missing("total_biomass")]
    if not len(known) or known.min() > REFERENCE_YEARS[0] or known.max() < REFERENCE_YEARS[-1]:
        raise InputError(
            f"{totals.source}: {totals.header('total_biomass')} must cover {REFERENCE_YEARS[0]} to "
            f"{REFERENCE_YEARS[-1]} at least, since the risk thresholds come from those years."
        )
    return range(int(known.min()), int(known.max()) + 1)


def _by_year(table: Table, column: str, years: range) -> Array:
    """Return a column's value in each year, or NaN."""
    values, seen = np.full(len(years), np.nan), set()
    for row, (year, value) in enumerate(zip(table["year"].tolist(), table[column], strict=True)):
        if year in seen:
            table.refuse(row, "year", f"{year} appears twice. Keep one row for each year.")
        seen.add(year)
        if year in years:
            if value < 0:
                table.refuse(row, column, "it cannot be negative.")
            values[year - years.start] = value
    return values


def _refuse_first(table: Table, column: str, years: range, wrong: Any, problem: str) -> None:
    for year in np.array(years)[wrong][:1]:
        for row in np.flatnonzero(table["year"] == year):
            table.refuse(row, column, problem)
        raise InputError(f"{table.source}: there is no row for {year}. Add one.")


def _complete(table: Table, column: str, years: range) -> Array:
    values = _by_year(table, column, years)
    _refuse_first(table, column, years, np.isnan(values), "the value is missing, and it is needed.")
    return values


def _recruits(table: Table, column: str, years: range) -> Array:
    values = _complete(table, column, years[:-1])
    _refuse_first(table, column, years[:-1], values > MOST_RECRUITS, "give recruits in billions.")
    return np.maximum(values, FEWEST_RECRUITS)


def _index(table: Table, column: str, years: range) -> Array:
    values = _by_year(table, column, years)
    _refuse_first(table, column, years, values == 0, "it must be above 0. Leave a gap empty.")
    if np.isnan(values).all():
        raise InputError(
            f"{table.source}: {table.header(column)} has no value from {years[0]} to {years[-1]}."
        )
    return values
