"""Allocation options i to iv, and the hypotheses on how one TAC is split."""

from mse_allocation.curve_splits import (
    Beta,
    BinomialNormal,
    LogitNormal,
    binomial_normal_share,
    expected_west_share,
)
from mse_allocation.direct import ByArea, SummedTacs, WholeTac
from mse_allocation.proportional import BiomassProportional, FixedShares
from mse_allocation.simple_splits import Historical, SouthCap, Uniform

__all__ = [
    "Beta",
    "BinomialNormal",
    "BiomassProportional",
    "ByArea",
    "FixedShares",
    "Historical",
    "LogitNormal",
    "SouthCap",
    "SummedTacs",
    "Uniform",
    "WholeTac",
    "binomial_normal_share",
    "expected_west_share",
]
