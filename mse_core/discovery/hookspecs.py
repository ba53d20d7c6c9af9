"""The hooks that a plug-in can implement, each marked with `@mse_core.hookimpl`."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import pluggy

from mse_core.interfaces.allocator import CatchAllocator
from mse_core.interfaces.model import OperatingModel
from mse_core.interfaces.procedure import ManagementProcedure
from mse_core.interfaces.statistic import PerformanceStatistic

if TYPE_CHECKING:
    import typer

hookspec = pluggy.HookspecMarker("mse")
hookimpl = pluggy.HookimplMarker("mse")


@hookspec
def mse_operating_models() -> Iterable[type[OperatingModel[Any]]]:
    """Return the plug-in's operating model classes."""
    raise NotImplementedError


@hookspec
def mse_procedures() -> Iterable[type[ManagementProcedure]]:
    """Return the plug-in's management procedure classes."""
    raise NotImplementedError


@hookspec
def mse_allocators() -> Iterable[type[CatchAllocator]]:
    """Return the plug-in's catch allocator classes."""
    raise NotImplementedError


@hookspec
def mse_statistics() -> Iterable[type[PerformanceStatistic]]:
    """Return the plug-in's performance statistic classes."""
    raise NotImplementedError


@hookspec
def mse_commands() -> Mapping[str, "typer.Typer"]:
    """Return groups of commands by name. Each is run as `mse NAME COMMAND`."""
    raise NotImplementedError
