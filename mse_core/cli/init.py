"""`mse init`."""

from pathlib import Path
from typing import Annotated

import typer

from mse_core.bundled_files import copy_bundled
from mse_core.console import say


def init_command(
    name: Annotated[str, typer.Argument(help="A bundled scenario or example, from `mse list`.")],
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to put it.")] = Path(),
) -> None:
    """Copy a bundled scenario or example table, to edit."""
    say(f"Wrote {copy_bundled(name, folder)}")
