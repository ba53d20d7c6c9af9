"""Registration with the core."""

from typing import TYPE_CHECKING, Any

from mse_core import OperatingModel, PerformanceStatistic, hookimpl
from mse_stock.ages.model import AgeStructured
from mse_stock.production.model import SurplusProduction
from mse_stock.statistics import KobeGreen, Recovery

if TYPE_CHECKING:
    import typer

# These kinds have ordinary names, which users' own plug-ins may already have.
GIVES_WAY = True


@hookimpl
def mse_operating_models() -> list[type[OperatingModel[Any]]]:
    return [AgeStructured, SurplusProduction]


@hookimpl
def mse_statistics() -> list[type[PerformanceStatistic]]:
    return [KobeGreen, Recovery]


@hookimpl
def mse_commands() -> dict[str, "typer.Typer"]:
    from mse_stock.commands import app

    return {"stock": app}
