"""Management strategy evaluation: test a rule for setting a TAC in closed loop."""

from mse_core.arrays import Array
from mse_core.errors import InputError, MseError, PluginError, suggest
from mse_core.files import written_whole
from mse_core.hookspecs import hookimpl
from mse_core.interfaces.allocator import CatchAllocator, Season
from mse_core.interfaces.model import Layout, OperatingModel, Output
from mse_core.interfaces.observations import Observations, Series
from mse_core.interfaces.procedure import Advice, ManagementProcedure
from mse_core.interfaces.statistic import Meaning, PerformanceStatistic, Threshold
from mse_core.interfaces.steps import Steps
from mse_core.interfaces.trajectories import Trajectories
from mse_core.parameters import assumed, fitted, parameter, published
from mse_core.streams import RandomStreams

__all__ = [
    "Advice",
    "Array",
    "CatchAllocator",
    "InputError",
    "Layout",
    "ManagementProcedure",
    "Meaning",
    "MseError",
    "Observations",
    "OperatingModel",
    "Output",
    "PerformanceStatistic",
    "PluginError",
    "RandomStreams",
    "Season",
    "Series",
    "Steps",
    "Threshold",
    "Trajectories",
    "assumed",
    "fitted",
    "hookimpl",
    "parameter",
    "published",
    "suggest",
    "written_whole",
]
