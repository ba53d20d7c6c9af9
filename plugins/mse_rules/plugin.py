"""Registration with the core."""

from mse_core import ManagementProcedure, hookimpl


@hookimpl
def mse_procedures() -> list[type[ManagementProcedure]]:
    return []
