"""What the hypotheses on the west's share of one TAC have in common."""

from abc import abstractmethod
from collections.abc import Sequence

import numpy as np

from mse_core import Array, CatchAllocator, Layout, Season, published

SINGLE_AREA_PAPER = published(
    "de Moor and Coetzee, Simulating single area management on two sardine components"
)


class WestSouthSplit(CatchAllocator):
    """Option iii for a stock whose components are `west` and `south`."""

    @abstractmethod
    def west_share(self, season: Season) -> Array:
        """Return the share of the TAC that is wanted from the west, (sim,), in [0, 1]."""

    def misfit(self, areas: Sequence[str], layout: Layout) -> str | None:
        if sorted(layout.components) == ["south", "west"]:
            return None
        return (
            f"it needs the components west and south, not {', '.join(layout.components)}. "
            "Use fixed-shares or biomass-proportional."
        )

    def allocate(self, season: Season) -> Array:
        west = season.layout.components.index("west")
        wanted = np.empty((2, len(season.tac)))
        np.multiply(self.west_share(season), season.tac, out=wanted[west])
        np.subtract(season.tac, wanted[west], out=wanted[1 - west])
        return wanted


def west_biomass(season: Season) -> Array:
    """Return the true west biomass of last November."""
    biomass: Array = season.biomass[season.layout.components.index("west")]
    return biomass


def yearly_normal(season: Season) -> Array:
    """Return ε. All random hypotheses rise with this one number, so their results are paired."""
    deviate: Array = season.random.normal("west share")[season.step]
    return deviate


def yearly_quantile(season: Season) -> Array:
    """Return Φ(ε), which is uniform on [0, 1]."""
    from scipy.special import ndtr

    return ndtr(yearly_normal(season))
