"""Registration with the core."""

import mse_rules as rules
from mse_core import ManagementProcedure, PerformanceStatistic, hookimpl

# These kinds have ordinary names, which users' own plug-ins may already have.
GIVES_WAY = True


@hookimpl
def mse_procedures() -> list[type[ManagementProcedure]]:
    return [
        rules.IcesTwoOverThree,
        rules.IcesRb,
        rules.IcesRfb,
        rules.IcesChr,
        rules.IndexSlope,
        rules.IndexTarget,
        rules.IndexSteps,
        rules.ThresholdRule,
        rules.HockeyStick,
        rules.ProductionAssessment,
        rules.MultiYear,
        rules.LimitChange,
        rules.SplitTac,
    ]


@hookimpl
def mse_statistics() -> list[type[PerformanceStatistic]]:
    return [rules.EstimateBias]
