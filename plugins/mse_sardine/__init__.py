"""South African sardine and anchovy."""

from mse_sardine.models.one_component import SardineOneComponent
from mse_sardine.models.two_component import SardineTwoComponent
from mse_sardine.procedures.omp08 import Omp08
from mse_sardine.procedures.two_area import TwoAreaFixed, TwoAreaSurvey, TwoAreaWestCap

__all__ = [
    "Omp08",
    "SardineOneComponent",
    "SardineTwoComponent",
    "TwoAreaFixed",
    "TwoAreaSurvey",
    "TwoAreaWestCap",
]
