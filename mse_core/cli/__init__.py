"""The `mse` command: a thin shell over the Python API."""

import atexit
import gc
import io
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import metadata
from typing import Annotated, Any

import typer

from mse_core.cli.advise import advise_command
from mse_core.cli.check import check_command
from mse_core.cli.explore import explore_command
from mse_core.cli.export import export_command
from mse_core.cli.init import init_command
from mse_core.cli.listing import list_command
from mse_core.cli.new_plugin import new_plugin_command
from mse_core.cli.replay import replay_command
from mse_core.cli.report import report_command
from mse_core.cli.run import run_command
from mse_core.cli.tune import tune_command
from mse_core.console import warn
from mse_core.discovery.registry import Registry
from mse_core.errors import DoubtfulInputWarning, MseError

COMMANDS: dict[str, Callable[..., None]] = {
    "run": run_command,
    "report": report_command,
    "explore": explore_command,
    "export": export_command,
    "list": list_command,
    "init": init_command,
    "advise": advise_command,
    "tune": tune_command,
    "replay": replay_command,
    "new-plugin": new_plugin_command,
    "check": check_command,
}


def main(arguments: list[str] | None = None) -> None:
    """Run a command. A user's mistake exits 2 with a short message."""
    arguments = sys.argv[1:] if arguments is None else arguments
    # A last search for garbage would only delay the exit.
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        # An old Windows console cannot show every symbol.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        with _plain_warnings():
            _application(arguments[0] if arguments else "")(arguments, prog_name="mse")
    except MseError as error:
        warn(f"Error: {error}")
        sys.exit(2)
    except MemoryError:
        warn("Error: the computer ran out of memory.")
        sys.exit(2)


@contextmanager
def _plain_warnings() -> Iterator[None]:
    """Print each doubt about the user's input once, without Python's file name and line."""
    usual, shown = warnings.showwarning, set()

    def show(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if not issubclass(category, DoubtfulInputWarning):
            usual(message, category, *place, **more)
        elif str(message) not in shown:
            shown.add(str(message))
            warn(f"Warning: {message}")

    with warnings.catch_warnings(action="always", category=DoubtfulInputWarning):
        warnings.showwarning = show
        yield


def _application(first_argument: str) -> typer.Typer:
    application = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    application.callback()(_options)
    for name, command in COMMANDS.items():
        application.command(name)(command)
    if first_argument not in (*COMMANDS, "--version"):
        registry = Registry()
        groups = registry.commands()
        for name, group in groups.items():
            application.add_typer(group, name=name)
        if first_argument not in groups:
            for problem in registry.problems:
                warn(problem)
    return application


def _show_version(asked: bool) -> None:
    if asked:
        print(f"mse {metadata.version('fisheries-mse')}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Test rules for setting a TAC against simulated fish populations."""
