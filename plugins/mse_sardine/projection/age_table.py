"""A user's numbers, selectivities and weights at age."""

import warnings
from pathlib import Path

import numpy as np

from mse_core import DoubtfulInputWarning, InputError
from mse_core.tables import Column, TableFormat, read_table
from mse_sardine.projection.inputs import ByAge, ProjectionInputs

COLUMNS = (
    Column("numbers", unit="billions"),
    Column("first_selectivity"),
    Column("second_selectivity"),
    Column("start_weight", unit="g"),
    Column("end_weight", unit="g"),
)


def read_ages(path: Path, reading: TableFormat) -> dict[str, ByAge]:
    """Return the inputs at age by name, youngest first. The oldest may be written as `5+`."""
    table = read_table(path, [Column("age", "text"), *COLUMNS], reading=reading)
    for text in table.warnings:
        warnings.warn(text, DoubtfulInputWarning, stacklevel=2)
    labels = [label.rstrip("+ ") for label in table.require("age")]
    expected = [str(age) for age in range(1, len(labels) + 1)]
    for row, label in enumerate(labels):
        if label not in expected or label in labels[:row]:
            table.refuse(row, "age", f"the ages must be 1 to {len(labels)}, each once.")
    order = np.argsort([int(label) for label in labels])
    by_age = {column.name: tuple(table.require(column.name)[order].tolist()) for column in COLUMNS}
    try:
        ProjectionInputs(**by_age)  # type: ignore[arg-type]
    except InputError as error:
        raise InputError(f"{table.source}: {error}") from None
    return by_age
