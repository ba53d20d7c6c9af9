"""South African sardine and anchovy."""

from mse_sardine.conditioning.assessment import read_assessment
from mse_sardine.conditioning.options import FitOptions
from mse_sardine.conditioning.run import Conditioning, condition
from mse_sardine.models.draws import Draws
from mse_sardine.models.draws_files import bundled_draws, read_draws, write_draws
from mse_sardine.models.one_component import SardineOneComponent
from mse_sardine.models.two_component import SardineTwoComponent
from mse_sardine.procedures.omp08 import Omp08
from mse_sardine.procedures.two_area import TwoAreaFixed, TwoAreaSurvey, TwoAreaWestCap
from mse_sardine.projection.inputs import ProjectionInputs
from mse_sardine.projection.model import ProjectedYear, project_west_coast
from mse_sardine.split_fit.fit import SplitFit, fit_split

__all__ = [
    "Conditioning",
    "Draws",
    "FitOptions",
    "Omp08",
    "ProjectedYear",
    "ProjectionInputs",
    "SardineOneComponent",
    "SardineTwoComponent",
    "SplitFit",
    "TwoAreaFixed",
    "TwoAreaSurvey",
    "TwoAreaWestCap",
    "bundled_draws",
    "condition",
    "fit_split",
    "project_west_coast",
    "read_assessment",
    "read_draws",
    "write_draws",
]
