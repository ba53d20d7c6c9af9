"""Arguments that several commands share."""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from mse_core.engine.loop import REPLAY
from mse_core.errors import MseError

ScenarioArgument = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A TOML file, or a bundled scenario's name.")
]
SimsOption = Annotated[int | None, typer.Option(help="Simulations, in place of the scenario's.")]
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
