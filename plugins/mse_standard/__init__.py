"""General statistics and reference procedures."""

from mse_standard.catches import AnnualVariation, CatchShare, Closures, HarvestProportion
from mse_standard.levels import Frequency, Mean, Percentile
from mse_standard.procedures import ConstantCatch, HarvestRate, NoCatch
from mse_standard.risks import BiomassRatio, Risk

__all__ = [
    "AnnualVariation",
    "BiomassRatio",
    "CatchShare",
    "Closures",
    "ConstantCatch",
    "Frequency",
    "HarvestProportion",
    "HarvestRate",
    "Mean",
    "NoCatch",
    "Percentile",
    "Risk",
]
