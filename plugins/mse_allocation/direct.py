"""Options i, ii and iv, in which each TAC has a component of its own to come from."""

from collections.abc import Sequence

import attrs
import numpy as np

from mse_core import Array, CatchAllocator, Layout, Season, assumed, parameter


@attrs.frozen
class WholeTac(CatchAllocator):
    """Option i: the one TAC is taken from the one stock."""

    kind = "whole-tac"
    options = ("i",)
    is_default = True

    def allocate(self, season: Season) -> Array:
        return season.tac[np.newaxis]


@attrs.frozen
class SummedTacs(WholeTac):
    """Option ii: the areas' TACs are added, and taken from the one stock."""

    kind = "summed-tacs"
    options = ("ii",)


@attrs.frozen
class ByArea(CatchAllocator):
    """Option iv: each area's TAC is taken from the component of the same name.

    With leakage, a share of each TAC, uniform between 0 and twice `leakage`, crosses the boundary
    each year. Components border each other in the order in which the model lists them.
    """

    kind = "by-area"
    options = ("iv",)
    is_default = True

    leakage: float = parameter(
        0.0,
        "Mean share of each area's TAC that is taken across the boundary",
        unit="1",
        origin=assumed("the boundary is respected"),
        at_least=0,
        at_most=0.5,
    )

    def misfit(self, areas: Sequence[str], layout: Layout) -> str | None:
        if sorted(areas) == sorted(layout.components):
            return None
        return (
            f"it matches areas to components by name, but the areas are {', '.join(areas)} and "
            f"the components are {', '.join(layout.components)}."
        )

    def allocate(self, season: Season) -> Array:
        components = season.layout.components
        own = season.area_tac[[season.areas.index(name) for name in components]]
        if not self.leakage:
            return own
        wanted = own.copy()
        for source, name in enumerate(components):
            chance = season.random.uniform(f"leakage from {name}")[season.step]
            crossing = own[source] * (2 * self.leakage * chance)
            neighbours = [side for side in (source - 1, source + 1) if 0 <= side < len(components)]
            wanted[source] -= crossing
            wanted[neighbours] += crossing / len(neighbours)
        return wanted
