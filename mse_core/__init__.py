"""Management strategy evaluation: test a rule for setting a TAC in closed loop."""

from importlib import import_module
from typing import TYPE_CHECKING

from mse_core.arrays import Array
from mse_core.bundled_files import copy_bundled, find_file
from mse_core.discovery.hookspecs import hookimpl
from mse_core.errors import DoubtfulInputWarning, InputError, MseError, PluginError, suggest
from mse_core.files import written_whole
from mse_core.interfaces.allocator import CatchAllocator, Season
from mse_core.interfaces.model import Layout, OperatingModel, Output
from mse_core.interfaces.observations import ANY_UNIT, Observations, Series
from mse_core.interfaces.one_at_a_time import OneAtATime, OneSimulation
from mse_core.interfaces.procedure import Advice, ManagementProcedure
from mse_core.interfaces.statistic import Meaning, PerformanceStatistic, Threshold
from mse_core.interfaces.steps import Steps
from mse_core.interfaces.trajectories import Trajectories
from mse_core.interfaces.wrapper import Wrapper
from mse_core.netcdf import open_netcdf, write_netcdf
from mse_core.parameters import assumed, fitted, parameter, published
from mse_core.scenario.aims import Objective, Regret, Tuning
from mse_core.scenario.grids import vary
from mse_core.scenario.loading import load_scenario
from mse_core.scenario.objects import Scenario, Trial
from mse_core.scenario.settings import Implementation, SeriesSettings
from mse_core.streams import RandomStreams

if TYPE_CHECKING:
    from mse_core.advice.advising import advise
    from mse_core.advice.replaying import replay
    from mse_core.advice.report import AdviceReport
    from mse_core.analysis.tuning import Tuned, tune
    from mse_core.discovery.catalogue import list_plugins
    from mse_core.report.page import write_report
    from mse_core.results.reading import Results, open_results
    from mse_core.running.study import run
    from mse_core.scaffold import new_plugin
else:
    # Most of these bring in xarray, which quick commands and workers should not wait for.
    _LAZY = {
        "AdviceReport": "advice.report",
        "Results": "results.reading",
        "Tuned": "analysis.tuning",
        "advise": "advice.advising",
        "list_plugins": "discovery.catalogue",
        "new_plugin": "scaffold",
        "open_results": "results.reading",
        "replay": "advice.replaying",
        "run": "running.study",
        "tune": "analysis.tuning",
        "write_report": "report.page",
    }

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_LAZY[name]}"), name)

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "ANY_UNIT",
    "Advice",
    "AdviceReport",
    "Array",
    "CatchAllocator",
    "DoubtfulInputWarning",
    "Implementation",
    "InputError",
    "Layout",
    "ManagementProcedure",
    "Meaning",
    "MseError",
    "Objective",
    "Observations",
    "OneAtATime",
    "OneSimulation",
    "OperatingModel",
    "Output",
    "PerformanceStatistic",
    "PluginError",
    "RandomStreams",
    "Regret",
    "Results",
    "Scenario",
    "Season",
    "Series",
    "SeriesSettings",
    "Steps",
    "Threshold",
    "Trajectories",
    "Trial",
    "Tuned",
    "Tuning",
    "Wrapper",
    "advise",
    "assumed",
    "copy_bundled",
    "find_file",
    "fitted",
    "hookimpl",
    "list_plugins",
    "load_scenario",
    "new_plugin",
    "open_netcdf",
    "open_results",
    "parameter",
    "published",
    "replay",
    "run",
    "suggest",
    "tune",
    "vary",
    "write_netcdf",
    "write_report",
    "written_whole",
]
