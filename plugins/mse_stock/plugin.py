"""Registration with the core."""

from typing import Any

from mse_core import OperatingModel, PerformanceStatistic, hookimpl
from mse_stock.ages.model import AgeStructured
from mse_stock.statistics import KobeGreen, LimitRisk, MsyRatio, Recovery


@hookimpl
def mse_operating_models() -> list[type[OperatingModel[Any]]]:
    return [AgeStructured]


@hookimpl
def mse_statistics() -> list[type[PerformanceStatistic]]:
    return [MsyRatio, KobeGreen, LimitRisk, Recovery]
