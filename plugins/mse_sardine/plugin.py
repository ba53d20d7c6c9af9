"""Registration with the core."""

from typing import TYPE_CHECKING, Any

from mse_core import ManagementProcedure, OperatingModel, hookimpl
from mse_sardine.models.one_component import SardineOneComponent
from mse_sardine.models.two_component import SardineTwoComponent
from mse_sardine.procedures.omp08 import Omp08
from mse_sardine.procedures.two_area import TwoAreaFixed, TwoAreaSurvey, TwoAreaWestCap

if TYPE_CHECKING:
    import typer


@hookimpl
def mse_procedures() -> list[type[ManagementProcedure]]:
    return [Omp08, TwoAreaFixed, TwoAreaSurvey, TwoAreaWestCap]


@hookimpl
def mse_operating_models() -> list[type[OperatingModel[Any]]]:
    return [SardineTwoComponent, SardineOneComponent]


@hookimpl
def mse_commands() -> dict[str, "typer.Typer"]:
    from mse_sardine.commands import app

    return {"sardine": app}
