"""Registration with the core."""

from typing import TYPE_CHECKING

from mse_core import ManagementProcedure, hookimpl
from mse_lobster.procedure import LobsterOmp08

if TYPE_CHECKING:
    import typer


@hookimpl
def mse_procedures() -> list[type[ManagementProcedure]]:
    return [LobsterOmp08]


@hookimpl
def mse_commands() -> dict[str, "typer.Typer"]:
    from mse_lobster.commands import app

    return {"lobster": app}
