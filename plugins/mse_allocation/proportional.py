"""Splits of one TAC among any number of components."""

import math
from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from mse_core import Array, CatchAllocator, InputError, Layout, Season, assumed, parameter
from mse_core.population import safe_ratio

# The most by which a share written to two decimals can be out.
ROUNDING_ERROR = 0.005 + 1e-12


@attrs.frozen
class FixedShares(CatchAllocator):
    """Each component yields the same share of the TAC every year."""

    kind = "fixed-shares"
    options = ("i", "iii")

    shares: tuple[float, ...] | Mapping[str, float] | None = parameter(
        None,
        "Each component's share: a list in the model's order, or a table by name",
        unit="1",
        origin=assumed("the operating model's customary shares"),
        at_least=0,
        at_most=1,
    )

    def __attrs_post_init__(self) -> None:
        if self.shares is None:
            return
        values = self.shares.values() if isinstance(self.shares, Mapping) else self.shares
        total = math.fsum(values)
        if not total or abs(total - 1) > ROUNDING_ERROR * len(values):
            raise InputError(f"shares must sum to 1, not {total:g}.")

    def misfit(self, areas: Sequence[str], layout: Layout) -> str | None:
        components = ", ".join(layout.components)
        if isinstance(self.shares, Mapping):
            if set(self.shares) == set(layout.components):
                return None
            return f"its shares are for {', '.join(self.shares)}. Give one each for {components}."
        count = len(self._in_order(layout))
        if count == len(layout.components):
            return None
        if self.shares is None:
            return f"the model has no customary shares. Set `shares`, one each for {components}."
        return f"its list of shares has length {count}. Give one each for {components}."

    def allocate(self, season: Season) -> Array:
        shares = self._in_order(season.layout)
        return np.divide(shares, math.fsum(shares))[:, np.newaxis] * season.tac

    def _in_order(self, layout: Layout) -> Sequence[float]:
        if isinstance(self.shares, Mapping):
            return [self.shares[name] for name in layout.components]
        if self.shares is not None:
            return self.shares
        return (1.0,) if layout.catch_shares is None else layout.catch_shares


@attrs.frozen
class BiomassProportional(CatchAllocator):
    """Each component's share of the TAC is its share of last year's true biomass.

    This is a reference, not a claim about the fleet. With no fish at all the shares are equal.
    """

    kind = "biomass-proportional"

    def allocate(self, season: Season) -> Array:
        # Row by row, because NumPy adds in another order when there is one simulation.
        total = sum(season.biomass[1:], start=season.biomass[0])
        return safe_ratio(season.biomass, total, 1 / len(season.biomass)) * season.tac
