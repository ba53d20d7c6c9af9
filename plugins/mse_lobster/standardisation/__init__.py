"""CPUE standardisation: the lobster GLM, and least squares that serves any fishery."""

from mse_lobster.standardisation.exclusions import Exclusions
from mse_lobster.standardisation.linear_model import LinearFit, fit_linear_model
from mse_lobster.standardisation.output import write_standardisation
from mse_lobster.standardisation.result import Standardisation, standardise
from mse_lobster.standardisation.synthetic import SyntheticSets, synthetic_sets
from mse_lobster.standardisation.terms import Terms

__all__ = [
    "Exclusions",
    "LinearFit",
    "Standardisation",
    "SyntheticSets",
    "Terms",
    "fit_linear_model",
    "standardise",
    "synthetic_sets",
    "write_standardisation",
]
