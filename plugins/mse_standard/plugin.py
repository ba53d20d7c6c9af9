"""Registration with the core."""

from mse_core import ManagementProcedure, PerformanceStatistic, hookimpl
from mse_standard.catches import AnnualVariation, CatchShare, Closures, HarvestProportion
from mse_standard.levels import Frequency, Mean, Percentile
from mse_standard.procedures import ConstantCatch, HarvestRate, NoCatch
from mse_standard.risks import BiomassRatio, Risk


@hookimpl
def mse_procedures() -> list[type[ManagementProcedure]]:
    return [NoCatch, ConstantCatch, HarvestRate]


@hookimpl
def mse_statistics() -> list[type[PerformanceStatistic]]:
    return [
        Mean,
        Percentile,
        Risk,
        BiomassRatio,
        AnnualVariation,
        Closures,
        CatchShare,
        HarvestProportion,
        Frequency,
    ]
