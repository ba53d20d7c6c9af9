"""The three areas, the paper's figures for them, and the weights that combine their CPUE."""

from collections.abc import Sequence

import numpy as np

from mse_core import InputError, Series

STOCK = "lobster"
AREAS = ("area-1", "area-2", "area-3")

# The season under way has no CPUE yet when the next season's TAC is set.
CPUE_SERIES = tuple(
    Series(
        f"cpue_{number}",
        "kg/trap",
        lag=2,
        description=f"Standardised CPUE in area {number}",
        positive=True,
    )
    for number in (1, 2, 3)
)

OMP_PAPER = "Johnston, Butterworth and Glazer, South Coast Rock Lobster OMP 2008 re-tuned"

REFERENCE_SEASONS = (2003, 2005)

# The OMP was tuned on spawning biomass in the target year over that in the base year.
BASE_YEAR = 2006
TARGET_YEAR = 2025

# Model 3's estimates for 2010, from section 2.1 of that paper.
PUBLISHED_CATCHABILITY = (0.00218412, 0.000571185, 0.0023918)
PUBLISHED_BIOMASS = (565.0, 1598.0, 375.0)


def area_weights(
    catchability: Sequence[float] = PUBLISHED_CATCHABILITY,
    biomass: Sequence[float] = PUBLISHED_BIOMASS,
) -> tuple[float, ...]:
    """Return the CPUE weights λ of equations 4 and 5, from each area's q and exploitable biomass.

    CPUE / q estimates an area's biomass, and each estimate counts by the area's share of
    biomass, so λ is proportional to biomass / q.
    """
    if len(catchability) != len(biomass) or len(biomass) == 0:
        raise InputError("give one catchability and one biomass for each area.")
    values = np.array([catchability, biomass], dtype=float)
    if not np.all(np.isfinite(values) & (values > 0)):
        raise InputError("each catchability and biomass must be a finite number above zero.")
    weights = values[1] / values[0]
    return tuple((weights / weights.sum()).tolist())
