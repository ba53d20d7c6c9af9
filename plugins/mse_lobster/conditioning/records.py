"""The series that conditioning fits, and how they are read."""

import warnings
from collections.abc import Mapping
from pathlib import Path

import attrs
import numpy as np

from mse_core import Array, DoubtfulInputWarning, InputError
from mse_core.tables import Column, Table, TableFormat, read_table
from mse_lobster.areas import CPUE_SERIES

MIN_SEASONS = 10
MIN_CPUE_VALUES = 3

YEAR = Column("year", "year", aliases=["season"])
BIOMASS_INDICES = {"biomass": [], "spawning_biomass": ["ssb"]}
"""The optional relative indices of all areas together, with their other headers."""


@attrs.frozen(eq=False, kw_only=True)
class Records:
    """One value for each season of the fishery. An index that was not observed is NaN."""

    years: range

    catch: Array
    """Tonnes in all areas, (season,)."""

    indices: Mapping[str, Array]
    """Each area's CPUE and then those of `BIOMASS_INDICES` that have values, each (season,)."""

    notes: tuple[str, ...] = ()
    """What reading left out."""


def read_records(
    catch_file: Path, cpue_file: Path, first_year: int, reading: TableFormat
) -> Records:
    """Read the seasons from the first catch to the one before `first_year`."""
    catch_columns = [
        Column("catch", "mass", last_year=first_year - 1),
        *(
            Column(name, "mass", aliases=aliases, required=False, last_year=first_year - 1)
            for name, aliases in BIOMASS_INDICES.items()
        ),
    ]
    cpue_columns = [
        Column(series.name, aliases=[f"area{number}"], last_year=first_year - 1)
        for number, series in enumerate(CPUE_SERIES, start=1)
    ]
    reading = reading.shared_by([YEAR, *catch_columns], [YEAR, *cpue_columns])
    catches = read_table(catch_file, [YEAR, *catch_columns], reading=reading)
    rates = read_table(cpue_file, [YEAR, *cpue_columns], reading=reading)
    years = _seasons_fished(catches, first_year)
    catch = _by_season(catches, "catch", years, positive=False)
    if not catch.any():
        raise InputError(f"{catches.source}: every catch is zero, so there is nothing to fit.")
    indices = {series.name: _cpue(rates, series.name, years) for series in CPUE_SERIES}
    indices |= {
        name: _by_season(catches, name, years) for name in BIOMASS_INDICES if name in catches
    }
    for table in (catches, rates):
        slips = [text for name in indices if name in table for text in table.slips(name, years)]
        for doubt in (*table.warnings, *slips):
            warnings.warn(doubt, DoubtfulInputWarning, stacklevel=3)
    return Records(
        years=years,
        catch=catch,
        indices={name: values for name, values in indices.items() if np.isfinite(values).any()},
        notes=(*catches.notes, *rates.notes),
    )


def _seasons_fished(catches: Table, first_year: int) -> range:
    catches.require("catch", where=catches["year"] < first_year)
    years = range(int(catches["year"].min()), first_year)
    if len(years) < MIN_SEASONS:
        raise InputError(
            f"{catches.source}: conditioning needs at least {MIN_SEASONS} seasons before "
            f"{first_year}, and the catches start in {years.start}."
        )
    for year in years:
        if year not in catches["year"]:
            raise InputError(
                f"{catches.source}: there is no row for {year}. "
                f"Give the catch of every season from {years[0]} to {years[-1]}."
            )
    return years


def _cpue(rates: Table, column: str, years: range) -> Array:
    cpue = _by_season(rates, column, years)
    if (count := np.isfinite(cpue).sum()) < MIN_CPUE_VALUES:
        raise InputError(
            f"{rates.source}: '{rates.header(column)}' needs at least {MIN_CPUE_VALUES} values "
            f"from {years[0]} to {years[-1]}, and has {count}."
        )
    return cpue


def _by_season(table: Table, column: str, years: range, positive: bool = True) -> Array:
    """Return a column in the order of `years`. Later rows are left out."""
    series = np.full(len(years), np.nan)
    seen = set()
    for row, (year, value) in enumerate(zip(table["year"], table[column], strict=True)):
        if year >= years.stop:
            continue
        if year in seen:
            table.refuse(row, "year", f"{year} appears twice. Keep one row for each season.")
        if year < years.start:
            table.refuse(row, "year", f"the catches start later, in {years.start}. Add to them.")
        if positive and value <= 0:
            table.refuse(row, column, "it must be above zero. Leave it empty if it is not known.")
        if value < 0:
            table.refuse(row, column, "it cannot be negative.")
        seen.add(year)
        series[year - years.start] = value
    return series
