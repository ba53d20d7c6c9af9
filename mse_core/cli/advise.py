"""`mse advise`: real advice, laid out like the appendix of a working paper."""

import warnings
from pathlib import Path
from typing import Annotated

import attrs
import typer

from mse_core.advice.advising import advise
from mse_core.advice.printing import print_advice
from mse_core.cli.options import PluginOption
from mse_core.console import JsonFlag, SetOption, parse_settings, print_json, warn
from mse_core.tables import (
    ColumnOption,
    DecimalOption,
    EncodingOption,
    SheetOption,
    TableFormat,
    UnitOption,
)

_CHECK = "Exceptional-circumstances check"


def advise_command(
    kind: Annotated[
        str, typer.Argument(help="The procedure's kind, or with --from its name there.")
    ],
    table: Annotated[
        str, typer.Argument(help="A CSV file or workbook with a row a year, or a bundled example.")
    ],
    year: Annotated[int, typer.Option(help="The year that the TAC is for.")],
    source: Annotated[
        str | None,
        typer.Option(
            "--from",
            metavar="SCENARIO|RESULTS_DIR",
            help="Take the procedure, with its tuned values, from a scenario or from results.",
        ),
    ] = None,
    first_decision: Annotated[
        int | None,
        typer.Option(
            metavar="YEAR",
            help="The year of the rule's first TAC, at which some rules fix a reference level. "
            "The default is that of --from, or else --year.",
        ),
    ] = None,
    settings: SetOption = None,
    plugins: PluginOption = None,
    as_json: JsonFlag = False,
    against: Annotated[
        Path | None,
        typer.Option(
            metavar="RESULTS_DIR",
            help="Compare the new observations with those that this evaluation simulated.",
            rich_help_panel=_CHECK,
        ),
    ] = None,
    trial: Annotated[
        str | None, typer.Option(help="Compare with this trial only.", rich_help_panel=_CHECK)
    ] = None,
    procedure: Annotated[
        str | None,
        typer.Option(help="The procedure's name in those results.", rich_help_panel=_CHECK),
    ] = None,
    columns: ColumnOption = None,
    units: UnitOption = None,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
) -> None:
    """Apply a procedure to real data, and show each step to the advice."""
    # Held back until after the advice, where they will be seen.
    with warnings.catch_warnings(record=True) as raised:
        report = advise(
            {"kind": kind, **parse_settings(settings)},
            table,
            year,
            reading=TableFormat.from_flags(
                columns=columns, units=units, decimal=decimal, encoding=encoding, sheet=sheet
            ),
            source=source,
            first_decision=first_decision,
            plugins=plugins or [],
            against=against,
            against_trial=trial,
            against_procedure=procedure,
        )
    if as_json:
        print_json(attrs.asdict(report))
    else:
        print_advice(report, changed=settings or [])
    for text in dict.fromkeys(str(each.message) for each in raised):
        warn(f"Warning: {text}")
