"""South African sardine and anchovy."""

from mse_sardine.procedures.omp08 import Omp08
from mse_sardine.procedures.two_area import TwoAreaFixed, TwoAreaSurvey, TwoAreaWestCap

__all__ = [
    "Omp08",
    "TwoAreaFixed",
    "TwoAreaSurvey",
    "TwoAreaWestCap",
]
