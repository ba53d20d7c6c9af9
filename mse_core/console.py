"""What commands share. Results go to standard output and all else to standard error."""

import json
import math
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any

import numpy as np
import typer
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from mse_core.errors import InputError

__all__ = ["JsonFlag", "SetOption", "parse_settings", "print_json", "print_table", "say", "warn"]

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON value and nothing else.")]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Set a parameter. May be repeated."),
]


def parse_settings(settings: Sequence[str] | None) -> dict[str, Any]:
    """Return the values of `--set` by name. Each is read as in a scenario, or else is text."""
    parsed: dict[str, Any] = {}
    for setting in settings or ():
        name, equals, text = (part.strip() for part in setting.partition("="))
        if not (name and equals and text):
            raise InputError(f"--set {setting}: write it as NAME=VALUE, with no spaces.")
        if name == "kind" or name in parsed:
            raise InputError(f"--set {setting}: {name} is given twice. Keep one.")
        try:
            # TOML does not allow .5
            parsed[name] = tomllib.loads(f"value = {'0' * text.startswith('.')}{text}")["value"]
        except tomllib.TOMLDecodeError:
            parsed[name] = text
    return parsed


def say(text: str = "") -> None:
    """Print a paragraph exactly as written."""
    Console().print(Text(text))


def warn(text: str) -> None:
    """Print a message to standard error, on one line so that paths stay whole."""
    Console(stderr=True).print(Text(text), soft_wrap=True)


def print_table(
    headers: Sequence[str], rows: Iterable[Sequence[str]], *, title: str = "", text_columns: int = 1
) -> None:
    """Print a table whose first `text_columns` are words and whose others are numbers."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for index, header in enumerate(headers):
        table.add_column(
            Text(header), justify="left" if index < text_columns else "right", overflow="fold"
        )
    for row in rows:
        table.add_row(*map(Text, row))
    console = Console()
    if title:
        console.print(Text(title, style="bold"))
    console.print(table)
    console.print()


def print_json(value: object) -> None:
    """Print strict JSON: arrays become lists, and NaN becomes null."""
    print(json.dumps(_strict(value), indent=2, default=str))


def _strict(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
