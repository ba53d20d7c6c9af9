"""South African sardine and anchovy."""

from mse_sardine.models.one_component import SardineOneComponent
from mse_sardine.models.two_component import SardineTwoComponent
from mse_sardine.procedures.omp08 import Omp08
from mse_sardine.procedures.two_area import TwoAreaFixed, TwoAreaSurvey, TwoAreaWestCap
from mse_sardine.projection.inputs import ProjectionInputs
from mse_sardine.projection.model import ProjectedYear, project_west_coast
from mse_sardine.split_fit.fit import SplitFit, fit_split

__all__ = [
    "Omp08",
    "ProjectedYear",
    "ProjectionInputs",
    "SardineOneComponent",
    "SardineTwoComponent",
    "SplitFit",
    "TwoAreaFixed",
    "TwoAreaSurvey",
    "TwoAreaWestCap",
    "fit_split",
    "project_west_coast",
]
