"""Registration with the core."""

from typing import TYPE_CHECKING, Any

from mse_core import ManagementProcedure, OperatingModel, hookimpl
from mse_lobster.model.three_area import LobsterThreeArea
from mse_lobster.procedure import LobsterOmp08

if TYPE_CHECKING:
    import typer


@hookimpl
def mse_operating_models() -> list[type[OperatingModel[Any]]]:
    return [LobsterThreeArea]


@hookimpl
def mse_procedures() -> list[type[ManagementProcedure]]:
    return [LobsterOmp08]


@hookimpl
def mse_commands() -> dict[str, "typer.Typer"]:
    from mse_lobster.commands import app

    return {"lobster": app}
