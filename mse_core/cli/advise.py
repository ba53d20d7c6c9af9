"""`mse advise`: real advice, laid out like the appendix of a working paper."""

import tomllib
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import attrs
import typer

from mse_core.advice.advising import DoubtfulInputWarning, advise
from mse_core.advice.printing import print_advice
from mse_core.console import JsonFlag, print_json, warn
from mse_core.errors import InputError
from mse_core.tables import DecimalOption, EncodingOption, SheetOption, TableFormat

_CHECK = "Exceptional-circumstances check"


def advise_command(
    kind: Annotated[str, typer.Argument(help="The procedure's kind. `mse list` shows them.")],
    table: Annotated[
        str, typer.Argument(help="A CSV file or workbook with a row a year, or a bundled example.")
    ],
    year: Annotated[int, typer.Option(help="The year that the TAC is for.")],
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="Set a parameter. May be repeated."),
    ] = None,
    plugins: Annotated[
        list[Path] | None,
        typer.Option("--plugin", metavar="FILE.py", help="A file that defines the procedure."),
    ] = None,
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
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
) -> None:
    """Apply a procedure to real data, and show each step to the advice."""
    with warnings.catch_warnings(action="ignore", category=DoubtfulInputWarning):
        report = advise(
            {"kind": kind, **_parameters(settings or [])},
            table,
            year,
            reading=TableFormat(decimal=decimal, encoding=encoding, sheet=sheet),
            plugins=plugins or [],
            against=against,
            against_trial=trial,
            against_procedure=procedure,
        )
    if as_json:
        print_json(attrs.asdict(report))
    else:
        print_advice(report, changed=settings or [])
    for warning in report.warnings:
        warn(f"Warning: {warning}")


def _parameters(settings: Sequence[str]) -> dict[str, Any]:
    parameters: dict[str, Any] = {}
    for setting in settings:
        name, equals, text = (part.strip() for part in setting.partition("="))
        if not (name and equals and text):
            raise InputError(f"--set {setting}: write it as NAME=VALUE, with no spaces.")
        if name == "kind" or name in parameters:
            raise InputError(f"--set {setting}: {name} is given twice. Keep one.")
        parameters[name] = _value(text)
    return parameters


def _value(text: str) -> Any:
    """Read a TOML value. TOML does not allow .5, and anything else is text."""
    for candidate in (text, f"0{text}" if text.startswith(".") else text):
        try:
            return tomllib.loads(f"value = {candidate}")["value"]
        except tomllib.TOMLDecodeError:
            continue
    return text
