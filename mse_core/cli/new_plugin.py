"""`mse new-plugin`."""

from typing import Annotated

import typer

from mse_core.console import say
from mse_core.scaffold import new_plugin


def new_plugin_command(
    name: Annotated[str, typer.Argument(help="The new procedure's kind, such as my-rule.")],
) -> None:
    """Write an installable package ./NAME, with one working procedure and its test."""
    new_plugin(name)
    say(f"Wrote ./{name}. Its README.md says which file to edit. Next:")
    say(f"  pip install -e ./{name}\n  mse check {name}\n  mse run {name}/scenario.toml")
