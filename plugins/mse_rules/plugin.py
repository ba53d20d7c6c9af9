"""Registration with the core."""

from mse_core import ManagementProcedure, hookimpl
from mse_rules import LimitChange, MultiYear, SplitTac


@hookimpl
def mse_procedures() -> list[type[ManagementProcedure]]:
    return [MultiYear, LimitChange, SplitTac]
