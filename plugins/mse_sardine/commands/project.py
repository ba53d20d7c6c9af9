"""`mse sardine project`."""

from pathlib import Path
from typing import Annotated, Any

import attrs
import numpy as np
import typer

from mse_core import InputError
from mse_core.console import JsonFlag, print_json, print_table, say, warn
from mse_core.tables import (
    ColumnOption,
    DecimalOption,
    EncodingOption,
    SheetOption,
    TableFormat,
    UnitOption,
)
from mse_sardine.projection.age_table import read_ages
from mse_sardine.projection.inputs import ProjectionInputs
from mse_sardine.projection.model import APPROACHES, ProjectedYear, project_west_coast

TITLES = {
    "assessment": "From the assessment's numbers at age",
    "surveys": "With total numbers fitted to the two surveys",
}

# A catch or a survey of fewer tonnes than this is more likely to be in thousands.
SUSPECT_TONNES = 250


def _option(flag: str, name: str) -> Any:
    """An option for one of the inputs, described by the field's own metadata."""
    field = attrs.fields_dict(ProjectionInputs)[name]
    paper = ", ".join(f"{value:g}" for value in np.atleast_1d(np.asarray(field.default)))
    return typer.Option(flag, help=f"{field.metadata['description']}. The paper: {paper}.")


def project_command(
    remaining: Annotated[list[float] | None, _option("--remaining-t", "remaining_catches")] = None,
    first_catch: Annotated[float | None, _option("--first-catch-t", "first_catch")] = None,
    second_catch: Annotated[float | None, _option("--second-catch-t", "second_catch")] = None,
    since: Annotated[float | None, _option("--since-january-t", "catch_since_january")] = None,
    november: Annotated[float | None, _option("--november-survey-t", "november_survey")] = None,
    november_cv: Annotated[float | None, _option("--november-cv", "november_cv")] = None,
    june: Annotated[float | None, _option("--june-survey-t", "june_survey")] = None,
    june_cv: Annotated[float | None, _option("--june-cv", "june_cv")] = None,
    bias: Annotated[float | None, _option("--survey-bias", "survey_bias")] = None,
    mortality: Annotated[float | None, _option("--natural-mortality", "natural_mortality")] = None,
    ages: Annotated[
        Path | None,
        typer.Option(
            help="A table with the columns age, numbers_billions, first_selectivity, "
            "second_selectivity, start_weight_g and end_weight_g."
        ),
    ] = None,
    approach: Annotated[
        str | None, typer.Option(metavar="assessment|surveys", help="Run only one approach.")
    ] = None,
    as_json: JsonFlag = False,
    columns: ColumnOption = None,
    units: UnitOption = None,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
) -> None:
    """Project west coast sardine for a year under each remaining catch, as de Moor did for 2016."""
    given: dict[str, Any] = {
        "remaining_catches": remaining or None,
        "first_catch": first_catch,
        "second_catch": second_catch,
        "catch_since_january": since,
        "november_survey": november,
        "november_cv": november_cv,
        "june_survey": june,
        "june_cv": june_cv,
        "survey_bias": bias,
        "natural_mortality": mortality,
    }
    given = {name: value for name, value in given.items() if value is not None}
    if ages is not None:
        reading = TableFormat.from_flags(
            columns=columns, units=units, decimal=decimal, encoding=encoding, sheet=sheet
        )
        given |= read_ages(ages, reading)
    elif columns or units:
        raise InputError("--column and --unit describe the table of --ages. Give that too.")
    _warn_of_thousands(given)
    inputs = ProjectionInputs(**given)
    chosen: Any = APPROACHES if approach is None else [approach]
    tables = {name: project_west_coast(inputs, name) for name in chosen}
    if as_json:
        results = {name: [attrs.asdict(row) for row in rows] for name, rows in tables.items()}
        print_json({**results, "inputs": attrs.asdict(inputs)})
        return
    for name, rows in tables.items():
        _show(TITLES[name], rows)
    kept = [name for name in attrs.fields_dict(ProjectionInputs) if name not in given]
    if kept:
        say(f"From de Moor's paper on 2016: {', '.join(kept) if given else 'all inputs'}.")


def _warn_of_thousands(given: dict[str, Any]) -> None:
    fields = attrs.fields_dict(ProjectionInputs)
    for name, value in given.items():
        if fields[name].metadata["unit"] == "t" and 0 < np.max(value) < SUSPECT_TONNES:
            warn(f"{name}: {np.max(value):g} is taken as tonnes. Did you mean thousands of tonnes?")


def _show(title: str, rows: list[ProjectedYear]) -> None:
    first = rows[0]
    start = (
        f"November: {first.start_numbers_billions:.3f} billion fish, "
        f"{first.start_biomass_t:,.0f} t of ages 1+. F1 = {first.f1:.3f}"
    )
    columns = {
        "Remaining\ncatch, t": "{0.remaining_catch_t:,.0f}",
        "Next November's\nages 2+, t": "{0.end_biomass_t:,.0f}",
        "Biomass\nratio": "{0.biomass_ratio:.3f}",
        "F2": "{0.f2:.3f}",
        "ER": "{0.exploitation_rate:.3f}",
        "F": "{0.fishing_mortality:.3f}",
        "ER from\nJanuary": "{0.calendar_exploitation_rate:.3f}",
    }
    cells = [[template.format(row) for template in columns.values()] for row in rows]
    print_table(list(columns), cells, title=f"{title}\n{start}", text_columns=0)
