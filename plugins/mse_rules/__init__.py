"""General management procedures, and those that wrap another."""

from mse_rules.biomass_rules import HockeyStick, ThresholdRule
from mse_rules.ices.length_rules import IcesChr, IcesRfb
from mse_rules.ices.trend_rules import IcesRb, IcesTwoOverThree
from mse_rules.index_rules import IndexSlope, IndexSteps, IndexTarget
from mse_rules.production.assessment import ProductionAssessment
from mse_rules.production.bias import EstimateBias
from mse_rules.production.dynamics import ProductionCurve
from mse_rules.production.fit import ProductionFit, ProductionModel
from mse_rules.wrappers.limit_change import LimitChange
from mse_rules.wrappers.multi_year import MultiYear
from mse_rules.wrappers.split_tac import SplitTac

__all__ = [
    "EstimateBias",
    "HockeyStick",
    "IcesChr",
    "IcesRb",
    "IcesRfb",
    "IcesTwoOverThree",
    "IndexSlope",
    "IndexSteps",
    "IndexTarget",
    "LimitChange",
    "MultiYear",
    "ProductionAssessment",
    "ProductionCurve",
    "ProductionFit",
    "ProductionModel",
    "SplitTac",
    "ThresholdRule",
]
