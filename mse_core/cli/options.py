"""Arguments that several commands share."""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated, Any

import typer

from mse_core.engine.loop import REPLAY
from mse_core.errors import MseError


def _count(text: str) -> int:
    with suppress(ValueError):
        if float(text).is_integer():
            return int(float(text))
    raise typer.BadParameter(f"it must be a whole number, not '{text}'.")


def count_option(description: str) -> Any:
    """Declare an option that takes a number of simulations, which may be written as 1e4."""
    return typer.Option(parser=_count, metavar="N", help=description)


ScenarioArgument = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A TOML file, or a bundled scenario's name.")
]
SimsOption = Annotated[int | None, count_option("Simulations, in place of the scenario's.")]
SeedOption = Annotated[int | None, typer.Option(help="The seed, in place of the scenario's.")]
PluginOption = Annotated[
    list[Path] | None, typer.Option("--plugin", help="A Python file to load. Its code is run.")
]


@contextmanager
def about(source: str) -> Iterator[None]:
    """Name the scenario in any error, and in the command that the error suggests."""
    try:
        yield
    except MseError as error:
        message = str(error).replace(REPLAY, REPLAY.replace("SCENARIO", shlex.quote(source)))
        raise type(error)(f"{source}: {message}") from error.__cause__
