"""Registration with the core."""

import mse_rules as rules
from mse_core import ManagementProcedure, hookimpl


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
        rules.MultiYear,
        rules.LimitChange,
        rules.SplitTac,
    ]
