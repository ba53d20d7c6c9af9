"""Registration with the core."""

from mse_core import ManagementProcedure, hookimpl
from mse_lobster.procedure import LobsterOmp08


@hookimpl
def mse_procedures() -> list[type[ManagementProcedure]]:
    return [LobsterOmp08]
