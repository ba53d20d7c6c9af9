"""Tidy tables, as ggplot and pandas want them."""

from pathlib import Path

import pandas as pd

from mse_core.export.long_table import write_long_table
from mse_core.results.output_folder import TABLES
from mse_core.results.records import Records
from mse_core.results.tidy import COLUMNS, Selection
from mse_core.tables import write_table

FILES = tuple(
    f"{name}.csv" for name in (*TABLES, "factors", "statistics", "trajectories", "variables")
)


def write_tidy_tables(results: Records, selection: Selection | None, folder: Path) -> None:
    """Write the stored tables, what their names mean, and the selected trajectories."""
    tables = {name: getattr(results, name) for name in (*TABLES, "factors")}
    tables["statistics"] = pd.DataFrame(
        {"trial": trial, "statistic": name, "label": meaning.label or name}
        | {"definition": meaning.definition, "units": meaning.unit, "better": meaning.better}
        for trial in results
        for name, meaning in results.meanings(trial).items()
    )
    if selection is not None:
        labels = {key: results[key[0]][key[1]].attrs for key in selection.variables}
        tables["variables"] = pd.DataFrame(
            {"trial": trial, "variable": name}
            | {"description": label["long_name"], "units": label["units"]}
            for (trial, name), label in labels.items()
        )
        sims = range(selection.sims)
        arrays = (
            ([[b.trial], [b.procedure], sims, b.years, b.components, [b.variable]], b.values)
            for b in selection.blocks()
        )
        write_long_table(folder / "trajectories.csv", COLUMNS, arrays)
    for name, table in tables.items():
        if len(table) or name == "performance":
            write_frame(folder / f"{name}.csv", table)


def write_frame(path: Path, table: pd.DataFrame) -> None:
    write_table(path, {str(column): table[column].to_numpy() for column in table})
