"""Registration with the core."""

from mse_allocation.curve_splits import Beta, BinomialNormal, LogitNormal
from mse_allocation.direct import ByArea, SummedTacs, WholeTac
from mse_allocation.proportional import BiomassProportional, FixedShares
from mse_allocation.simple_splits import Historical, SouthCap, Uniform
from mse_core import CatchAllocator, hookimpl


@hookimpl
def mse_allocators() -> list[type[CatchAllocator]]:
    return [
        WholeTac,
        SummedTacs,
        ByArea,
        LogitNormal,
        BinomialNormal,
        Beta,
        Historical,
        SouthCap,
        Uniform,
        BiomassProportional,
        FixedShares,
    ]
