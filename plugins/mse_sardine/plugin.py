"""Registration with the core."""

from mse_core import ManagementProcedure, hookimpl
from mse_sardine.procedures.omp08 import Omp08
from mse_sardine.procedures.two_area import TwoAreaFixed, TwoAreaSurvey, TwoAreaWestCap


@hookimpl
def mse_procedures() -> list[type[ManagementProcedure]]:
    return [Omp08, TwoAreaFixed, TwoAreaSurvey, TwoAreaWestCap]
