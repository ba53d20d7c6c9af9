"""Median stock-recruit curves with autocorrelated log-normal residuals, one for each draw."""

from collections.abc import Sequence
from typing import Literal

import attrs
import numpy as np

from mse_core import Array
from mse_core.population import beverton_holt, hockey_stick
from mse_sardine.models.biology import Biology
from mse_sardine.models.draws import Draws

CurveName = Literal["hockey-stick", "beverton-holt"]
CURVES = {"hockey-stick": hockey_stick, "beverton-holt": beverton_holt}

# In some years the assessment puts the south's recruits at effectively zero.
NEGLIGIBLE_SHARE_OF_MEDIAN = 0.1


@attrs.frozen(eq=False)
class Recruitment:
    """The parameters of one stock's curve, each (draw,), named as in the draws."""

    maximum: Array
    spawners: Array
    sd: Array
    correlation: Array
    residual: Array

    @classmethod
    def stored(cls, draws: Draws, stock: str) -> "Recruitment":
        """Return the curve that the draws hold."""
        return cls(*(draws[f"{stock}_recruitment_{field.name}"] for field in attrs.fields(cls)))

    @classmethod
    def stacked(cls, curves: Sequence["Recruitment"]) -> "Recruitment":
        """Join the curves of several components, so that each parameter is (component, draw)."""
        return cls(*map(np.stack, zip(*map(attrs.astuple, curves), strict=True)))


def effective_spawners(spawning: Array, south_contribution: float) -> Array:
    """Return what drives recruitment, (component, ...): in the west, west + p × south."""
    if len(spawning) == 1:
        return spawning
    spawners = np.array(spawning)
    spawners[0] += south_contribution * spawners[1]
    return spawners


@attrs.frozen(eq=False)
class RecruitHistory:
    """The years that inform a stock's curve, with their spawners and recruits, (year, draw)."""

    years: Array
    spawners: Array
    recruits: Array
    last_year: int
    """The last year whose recruits are known."""

    @classmethod
    def of(cls, draws: Draws, stock: str, biology: Biology) -> "RecruitHistory":
        """Leave out gaps, the south's years of next to no recruits, and the west's peak.

        The first November goes too: its spawners are a free starting value of the fit.
        """
        years = np.array(draws.years[:-1], dtype=float)
        recruits = draws[f"{stock}_recruits"].T[:-1]
        if stock == "west":
            both = np.stack([draws["west_spawning_biomass"], draws["south_spawning_biomass"]])
            spawners = effective_spawners(both, biology.south_contribution)[0].T[:-1]
        else:
            name = "anchovy_biomass" if stock == "anchovy" else f"{stock}_spawning_biomass"
            spawners = draws[name].T[:-1]
        usable = (years > years[0]) & (recruits > 0).all(axis=1) & (spawners > 0).all(axis=1)
        if stock == "south" and usable.any():
            typical = np.median(recruits, axis=1)
            usable &= typical > NEGLIGIBLE_SHARE_OF_MEDIAN * np.median(typical[usable])
        if stock in ("west", "all"):
            usable &= (years < biology.peak_years[0]) | (years > biology.peak_years[1])
        return cls(years[usable], spawners[usable], recruits[usable], draws.years[-2])

    def residuals(self, curve: CurveName, maximum: Array | float, spawners: Array) -> Array:
        """Return log recruits less the log of the curve, (year, draw)."""
        return np.log(self.recruits / CURVES[curve](self.spawners, maximum, spawners))
