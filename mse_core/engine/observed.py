"""The table of real observations and TACs that replace simulated ones."""

import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from mse_core.engine.conditions import REPORTED_CATCH
from mse_core.engine.observed_doubts import (
    far_from_simulated,
    parts_that_miss,
    spans,
    unread_columns,
    zeros,
)
from mse_core.engine.start import Start
from mse_core.errors import InputError
from mse_core.interfaces.observations import ANY_UNIT, Series
from mse_core.interfaces.series_tables import MAX_MEGABYTES, YEAR, checked_rows, column_of, slips_in
from mse_core.tables import Table, TableFormat, read_table

_ROUNDED_SUM = 0.005


@attrs.define
class RealData:
    """What a table gives to one trial, as `Conditions` holds it, and what to tell the user."""

    observed: dict[str, dict[int, float]] = attrs.field(factory=dict)
    decided: dict[int, dict[str, float]] = attrs.field(factory=dict)
    notes: list[str] = attrs.field(factory=list)
    warnings: list[str] = attrs.field(factory=list)


def read_observed(
    source: Path | Mapping[str, Any],
    reading: TableFormat | None,
    start: Start,
    area_sets: Sequence[Sequence[str]],
    needs: Sequence[Series],
) -> RealData:
    """Read whichever of the model's series, the TACs and the catch the table has."""
    layout, years = start.layout, start.random.years
    by_area = [[f"tac_{area}" for area in areas] for areas in area_sets if len(areas) > 1]
    advised = list(dict.fromkeys(["tac", *(n for names in by_area for n in names), *layout.limits]))
    offered = [
        *(_as_read(series, needs, layout.stock) for series in layout.observed),
        *map(Series, [*advised, "catch"]),
    ]
    names = [series.name for series in offered]
    columns = [column_of(series, names, layout.stock, None) for series in offered]
    table = read_table(
        source, [YEAR, *columns], reading=TableFormat.from_key(reading), max_megabytes=MAX_MEGABYTES
    )
    index_of = dict(sorted(checked_rows(table).items()))
    values = {
        name: {
            y: float(table[name][i]) for y, i in index_of.items() if not np.isnan(table[name][i])
        }
        for name in names
        if name in table
    }
    for series in layout.observed:
        if series.positive and series.name in table and (zero := table[series.name] == 0).any():
            table.refuse(zero.argmax(), series.name, "it must be above zero. Write NA if missed.")
    for parts in by_area:
        _add_totals(values, parts, table, index_of)
    if not any(values.values()):
        raise InputError(f"{table.source}: it has no values of any of these: {', '.join(names)}.")

    label = source.name if isinstance(source, Path) else "the observed table"
    real = RealData(warnings=list(unread_columns(table, label)))
    doubts = [
        *table.warnings,
        *(text for name in names if name in table for text in slips_in(table, name)),
    ]
    real.warnings += [text.replace(table.source, label) for text in doubts]
    real.notes += [f"In {label}: {note}" for note in table.notes]
    last_past_row = max((year for year in index_of if year < years.start), default=0)
    for name, by_year in values.items():
        kept = {year: value for year, value in by_year.items() if year < years.stop}
        real.warnings += far_from_simulated(name, kept, start, label, name in advised)
        if late := by_year.keys() - kept.keys():
            real.notes.append(f"In {label}, {name} for {spans(late)} is after the last year run.")
        if name not in (*advised, "catch"):
            real.warnings += zeros(name, kept, label)
        if name in advised:
            for year in [year for year in kept if year in years]:
                real.decided.setdefault(year, {})[name] = kept.pop(year)
        elif kept:
            kept = dict.fromkeys(range(min(kept), last_past_row + 1), math.nan) | kept
        if kept:
            real.observed[REPORTED_CATCH if name == "catch" else name] = kept
    real.warnings += parts_that_miss(values, start, label)
    real.notes += _what_was_replaced(real, years, label)
    return real


def _as_read(series: Series, needs: Sequence[Series], stock: str) -> Series:
    """Where every rule takes a series in any unit, its header needs none, as in real advice."""
    units = {need.unit for need in needs if need.name in (series.name, f"{stock}_{series.name}")}
    return attrs.evolve(series, unit=ANY_UNIT) if units == {ANY_UNIT} else series


def _add_totals(
    values: dict[str, dict[int, float]], parts: Sequence[str], table: Table, rows: Mapping[int, int]
) -> None:
    """Make the TAC of all areas agree with those of each."""
    for year, index in rows.items():
        given = [name for name in parts if year in values.get(name, {})]
        if given and len(given) < len(parts):
            lacking = " and ".join(name for name in parts if name not in given)
            table.refuse(index, given[0], f"a TAC by area needs {lacking} for {year} too.")
        if given:
            total = sum(values[name][year] for name in parts)
            stated = values.setdefault("tac", {}).get(year, total)
            if not math.isclose(stated, total, rel_tol=_ROUNDED_SUM):
                problem = f"the TACs by area sum to {total:,.10g} t, not to {stated:,.10g} t."
                table.refuse(index, given[0], problem)
            values["tac"][year] = stated


def _what_was_replaced(real: RealData, years: range, label: str) -> Iterator[str]:
    existing = {
        name: [year for year, value in by_year.items() if not math.isnan(value)]
        for name, by_year in real.observed.items()
    }
    if existing:
        listed = "; ".join(f"{name} for {spans(own)}" for name, own in existing.items())
        yield f"Real values from {label} replace the simulated ones in every simulation: {listed}."
    if projected := {year for own in existing.values() for year in own if year in years}:
        yield (
            f"The real observations of {spans(projected)} fall in projected years. Procedures "
            "see them, but they do not change the true state of the simulated stock."
        )
    if real.decided:
        names = dict.fromkeys(name for values in real.decided.values() for name in values)
        listed = "; ".join(
            f"{name} for {spans(year for year in real.decided if name in real.decided[year])}"
            for name in names
        )
        yield (
            f"These are already decided in {label}, and bind every procedure, even one that "
            f"allows no catch: {listed}."
        )
