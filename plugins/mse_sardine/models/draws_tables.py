"""Draws as a table: a row for each draw, and a column for each value, as `west_numbers_1`."""

import json
import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from mse_core import Array, InputError
from mse_core.tables import Column, Table, TableFormat, read_table, write_table
from mse_sardine.models.draws import FORMAT, Draws, check_format
from mse_sardine.models.quantities import QUANTITIES, ages_of

_HEADER = re.compile(rf"({'|'.join(QUANTITIES)})(?:_(\d{{1,4}}))?(?:_(?:t|kt|kg))?")
_NOTES = ("source", "fitted_with", "draws_format")


def notes_of(draws: Draws) -> dict[str, str]:
    """Return the text that a file holds beside the numbers."""
    texts = (draws.source, json.dumps(dict(draws.fitted_with)), str(FORMAT))
    return dict(zip(_NOTES, texts, strict=True))


def read_draws_table(path: Path, reading: TableFormat) -> Draws:
    """Read the variables that have a column. Each must then have all its ages or years."""
    plain = attrs.evolve(reading, columns={}, units={})
    found = _labels_in([*read_table(path, others="text", reading=plain).headers, *reading.columns])
    listed = [
        y for name, labels in found.items() if QUANTITIES[name].axis == "year" for y in labels
    ]
    if not listed:
        raise InputError(f"{path}: there is no history, in columns such as west_biomass_2015_t.")
    years = range(min(listed), max(listed) + 1)
    columns = {}
    for name, labels in found.items():
        quantity = QUANTITIES[name]
        wanted = {"age": ages_of(name), "year": years, None: range(0)}[quantity.axis]
        for label in sorted(labels - set(wanted))[:1]:
            raise InputError(f"{path}: the models have no {name}_{label}. Remove that column.")
        columns[name] = [
            Column(
                each, "mass" if quantity.unit == "t" else "number", required=not quantity.optional
            )
            for each in [f"{name}_{label}" for label in wanted] or [name]
        ]
    notes = [Column(name, "text", required=False) for name in _NOTES]
    numbers = [column for group in columns.values() for column in group]
    table = read_table(path, [*notes, *numbers], reading=reading)
    values = {}
    for name, group in columns.items():
        cells = [_cells(table, column) for column in group]
        values[name] = np.stack(cells, axis=1) if QUANTITIES[name].axis else cells[0]
    source, fitted_with, mark = (max(table[n], key=len) if n in table else "" for n in _NOTES)
    try:
        check_format(mark)
        return Draws(values, years, source=str(source), fitted_with=fitted_with or {})
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _cells(table: Table, column: Column) -> Array:
    if column.name not in table:
        return np.full(len(table), np.nan)
    return table.require(column.name) if column.required else table[column.name]


def _labels_in(headers: Sequence[str]) -> dict[str, set[int]]:
    """Return the ages or years that each variable has a column for."""
    found = defaultdict[str, set[int]](set)
    for header in headers:
        if match := _HEADER.fullmatch(re.sub(r"[\W_]+", "_", header.lower()).strip("_")):
            found[match[1]] |= {int(match[2])} if match[2] else set()
    return found


def write_draws_table(draws: Draws, path: Path) -> None:
    """Write a CSV file. Its notes stand in the first row."""
    columns: dict[str, Any] = {"draw": range(1, len(draws) + 1)}
    for name, values in draws.values.items():
        unit = "_t" if QUANTITIES[name].unit == "t" else ""
        if QUANTITIES[name].axis:
            labelled = zip(draws.labels(name), values.T, strict=True)
            columns |= {f"{name}_{label}{unit}": column for label, column in labelled}
        else:
            columns[name + unit] = values
    for name, text in notes_of(draws).items():
        columns[name] = [text, *[""] * (len(draws) - 1)]
    write_table(path, columns)
