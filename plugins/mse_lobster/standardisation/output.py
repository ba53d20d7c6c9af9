"""Writing the index, and beside it the errors, diagnostics and plots."""

import json
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from mse_core import InputError, written_whole
from mse_core.tables import write_table
from mse_lobster.standardisation.result import Standardisation

_ENDINGS = {
    "errors": "csv",
    "coefficients": "csv",
    "diagnostics": "json",
    "plot": "png",
    "residuals": "png",
}


def output_files(out: Path) -> dict[str, Path]:
    """Return the path of each file that `write_standardisation` writes."""
    if out.suffix.lower() != ".csv" or out.is_dir():
        raise InputError(f"{out}: the index is a CSV file. Give a file name that ends in .csv.")
    beside = {name: out.with_name(f"{out.stem}-{name}.{end}") for name, end in _ENDINGS.items()}
    return {"index": out, **beside}


def write_standardisation(result: Standardisation, out: str | PathLike[str]) -> dict[str, Path]:
    """Write the index to the CSV file `out` and the rest beside it. Returns the paths."""
    from mse_core.plots import save_figure
    from mse_lobster.standardisation.plots import plot_index, plot_residuals

    files = output_files(Path(out))
    figures = {"plot": plot_index(result), "residuals": plot_residuals(result)}
    write_table(files["index"], result.columns())
    write_table(files["errors"], _errors(result))
    write_table(files["coefficients"], _coefficients(result))
    with written_whole(files["diagnostics"]) as partial:
        text = json.dumps(result.diagnostics(), indent=2, allow_nan=False)
        partial.write_text(text + "\n", encoding="utf-8")
    for name, figure in figures.items():
        save_figure(figure, files[name])
    return files


def _errors(result: Standardisation) -> dict[str, Any]:
    index = result.index
    cells = [(year, area) for year in index.years.tolist() for area in index.areas]
    return {
        "year": [year for year, _ in cells],
        "area": [area for _, area in cells],
        "sets": index.sets.ravel(),
        "nominal_cpue": index.nominal.ravel(),
        "cpue": index.cpue.ravel(),
        "se": (index.cpue * index.log_se).ravel(),
        "log_se": index.log_se.ravel(),
        "why_no_index": [index.gaps.get(cell, "") for cell in cells],
    }


def _coefficients(result: Standardisation) -> dict[str, Any]:
    fit = result.fit
    return {
        "term": [term for term, _ in fit.columns],
        "level": [level for _, level in fit.columns],
        "coefficient": fit.coefficients,
        "se": fit.standard_errors,
        "note": np.where(fit.aliased, "aliased", ""),
    }
