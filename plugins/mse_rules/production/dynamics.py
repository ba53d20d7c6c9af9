"""Surplus production: B[t+1] = B[t] + g(B[t]) - C[t]. Biomass and catch are shares of K here."""

import math
from typing import Literal

import attrs
import numpy as np

from mse_core import Array

ShapeName = Literal["schaefer", "fox"]


@attrs.frozen
class ProductionCurve:
    """Schaefer's g = r B (1 - B/K), or Fox's g = r B ln(K/B)."""

    shape: ShapeName

    @property
    def bmsy_over_k(self) -> float:
        """The biomass that gives the maximum sustainable yield, as a share of K."""
        return 0.5 if self.shape == "schaefer" else 1 / math.e

    @property
    def fmsy_over_r(self) -> float:
        """The harvest rate that gives the maximum sustainable yield, as a share of r."""
        return 0.5 if self.shape == "schaefer" else 1.0

    def room(self, biomass: Array) -> Array:
        """Return g / (r B), the share of its greatest growth rate at which the stock grows."""
        return 1 - biomass if self.shape == "schaefer" else -np.log(biomass)

    def slope(self, biomass: Array) -> Array:
        """Return the derivative of g / r with respect to the biomass."""
        return 1 - 2 * biomass if self.shape == "schaefer" else -np.log(biomass) - 1

    def project(self, r: Array, depletion: Array | float, catch: Array) -> Array:
        """Return the biomass at the start of each year and after the last, (year + 1, ...).

        A stock that cannot bear the catch is negative or NaN from then on.
        """
        biomass = np.empty((len(catch) + 1, *catch.shape[1:]), catch.dtype)
        biomass[0] = depletion
        # Most of a fit's time is spent here, so B (1 + r room) is written in the fewest operations.
        is_fox = self.shape == "fox"
        most = np.ones_like(r) if is_fox else 1 + r
        with np.errstate(all="ignore"):
            for now, after, taken in zip(biomass, biomass[1:], catch, strict=False):
                np.multiply(now, most - r * (np.log(now) if is_fox else now), out=after)
                after -= taken
        return biomass

    def in_tonnes(self, r: Array, k: Array, start: Array, catch: Array) -> Array:
        """Project in tonnes from `start`. A stock that cannot bear the catch is zero."""
        return k * np.fmax(self.project(r, start / k, catch / k), 0.0)
