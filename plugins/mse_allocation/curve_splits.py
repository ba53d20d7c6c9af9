"""Hypotheses in which the west share rises with the ratio of west biomass to the TAC."""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import NormalDist
from typing import ClassVar

import attrs
import numpy as np

from mse_allocation.beta_quantiles import beta_quantile
from mse_allocation.share_files import read_curves
from mse_allocation.west_south import (
    SINGLE_AREA_PAPER,
    WestSouthSplit,
    west_biomass,
    yearly_normal,
)
from mse_core import (
    Array,
    DoubtfulInputWarning,
    InputError,
    Layout,
    Season,
    assumed,
    parameter,
    published,
)
from mse_core.population import safe_ratio
from mse_core.tables import TableFormat

WEST_SHARE_PAPER = published(
    "de Moor and Butterworth, Generating the future proportion of directed sardine catch taken "
    "west of Cape Agulhas"
)
FROM_INTERVAL = published(f"{WEST_SHARE_PAPER.source} (its 90% interval, read as normal)")
HALF_INTERVAL = NormalDist().inv_cdf(0.95)
# The number of sardine draws in release 0.1, whose tables must still run, and the number now.
BUNDLED_DRAWS = (200, 1000)


def expected_west_share(biomass: Array, tac: Array, g1: Array | float, g2: Array | float) -> Array:
    """Return p = g1 (1 - exp(-g2 B / TAC)), equation 1 of de Moor and Butterworth.

    A TAC of zero gives the curve's upper limit, g1.
    """
    return g1 * -np.expm1(-safe_ratio(g2 * biomass, tac, np.inf))


def binomial_normal_share(expected: Array, n: Array | float, deviate: Array) -> Array:
    """Return p + ε sqrt(p (1 - p) / N), their equation 2, before it is limited to [0, 1]."""
    share: Array = expected + deviate * np.sqrt(expected * (1 - expected) / n)
    return share


@attrs.frozen
class LogitNormal(WestSouthSplit):
    """One curve of west share on biomass / TAC, with normal errors on the logit scale.

    Equations 1 to 3 of de Moor and Coetzee. Their equation 2 prints TAC / B for B / TAC.
    """

    kind = "logit-normal"

    g1: float = parameter(
        0.9376, "The curve's upper limit", unit="1", origin=SINGLE_AREA_PAPER, above=0, at_most=1
    )
    g2: float = parameter(
        0.4647, "How fast the curve rises", unit="1", origin=SINGLE_AREA_PAPER, above=0
    )
    sd: float = parameter(
        0.976, "Standard deviation of ξ", unit="1", origin=SINGLE_AREA_PAPER, at_least=0, at_most=10
    )

    def west_share(self, season: Season) -> Array:
        median = expected_west_share(west_biomass(season), season.tac, self.g1, self.g2)
        # Equation 1 multiplied through by 1 - τ*, so that it holds at τ* = 0 and 1.
        weighted = median * np.exp(self.sd * yearly_normal(season))
        return weighted / (weighted + (1 - median))


@attrs.frozen
class UncertainCurve(WestSouthSplit):
    """A curve with its own g1 and g2 in each simulation, and binomial scatter about it."""

    n: float = parameter(
        20.0,
        "N: the variance of the share is p (1 - p) / N. The paper estimates 13 and uses 20",
        unit="1",
        origin=WEST_SHARE_PAPER,
        above=0,
    )
    g1: float = parameter(
        0.905, "Median upper limit", unit="1", origin=WEST_SHARE_PAPER, above=0, at_most=1
    )
    g2: float = parameter(0.417, "Median rate of rise", unit="1", origin=WEST_SHARE_PAPER, above=0)
    g1_sd: float = parameter(
        0.002 / HALF_INTERVAL, "Spread of g1", unit="1", origin=FROM_INTERVAL, at_least=0
    )
    g2_sd: float = parameter(
        0.010 / HALF_INTERVAL, "Spread of g2", unit="1", origin=FROM_INTERVAL, at_least=0
    )
    draws: Path | None = parameter(
        None,
        "A table of g1 and g2 by draw, from `mse sardine fit-split`, in place of the four above",
        origin=WEST_SHARE_PAPER,
    )
    matched: bool = parameter(
        True,
        "Whether row i of `draws` goes with draw i of the operating model",
        origin=assumed("both come from one posterior"),
    )
    reading: TableFormat | None = parameter(
        None,
        "The table's own headers, units or decimal mark",
        origin=assumed("the file shows them"),
    )
    _curves: Array | None = attrs.field(init=False, default=None, eq=False, repr=False)

    def __attrs_post_init__(self) -> None:
        if self.draws is None:
            if not self.matched:
                raise InputError("matched has no effect without `draws`. Give them, or remove it.")
            if self.reading is not None:
                raise InputError("reading is for a table of `draws`. Give one, or remove it.")
            return
        for name in ("g1", "g2", "g1_sd", "g2_sd"):
            if getattr(self, name) != getattr(attrs.fields(UncertainCurve), name).default:
                raise InputError(f"{name} has no effect when `draws` is given. Remove one of them.")
        object.__setattr__(self, "_curves", read_curves(self.draws, self.reading))

    def misfit(self, areas: Sequence[str], layout: Layout) -> str | None:
        if problem := super().misfit(areas, layout):
            return problem
        count = 1 if self._curves is None else self._curves.shape[1]
        if not self.matched or count == 1 or layout.draws in (None, 1, count):
            return None
        if (count, layout.draws) == BUNDLED_DRAWS:
            warnings.warn(
                f"{self.draws} has {count} draws, as the bundled sardine model once had, so its "
                "curves are not matched to the model's draws. Run `mse sardine fit-split` again.",
                DoubtfulInputWarning,
                stacklevel=2,
            )
            return None
        return (
            f"{self.draws} has {count:,} draws and the operating model has {layout.draws:,}, so "
            "they cannot be matched. Run `mse sardine fit-split` on the west biomass of the "
            "model's own draws, or set matched = false to pick curves independently."
        )

    def expected_share(self, season: Season) -> Array:
        """Return p, on each simulation's own curve."""
        return expected_west_share(west_biomass(season), season.tac, *self._coefficients(season))

    def _coefficients(self, season: Season) -> tuple[Array, Array]:
        random = season.random
        if self._curves is None:
            noise = random.normal("share curve", rows=2)
            g1 = (self.g1 + self.g1_sd * noise[0]).clip(0.0, 1.0)
            return g1, np.maximum(self.g2 + self.g2_sd * noise[1], 0.0)
        count = self._curves.shape[1]
        if self.matched:
            picks = random.draw_indices(count)
        else:
            picks = (random.uniform("share curve", rows=1)[0] * count).astype(np.intp)
        return self._curves[0].take(picks), self._curves[1].take(picks)


@attrs.frozen
class BinomialNormal(UncertainCurve):
    """A curve of west share on biomass / TAC, with normal errors of binomial variance.

    Equations 1 and 2 of de Moor and Butterworth. The share is limited to [0, 1].
    """

    kind = "binomial-normal"
    flags: ClassVar[Mapping[str, str]] = {
        "share_limited": "The generated west share of a TAC above zero was limited to 0 or 1"
    }

    def west_share(self, season: Season) -> Array:
        generated = binomial_normal_share(
            self.expected_share(season), self.n, yearly_normal(season)
        )
        limited = generated.clip(0.0, 1.0)
        season.flags["share_limited"] = (limited != generated) & (season.tac > 0)
        return limited


@attrs.frozen
class Beta(UncertainCurve):
    """The curve and variance of binomial-normal, from a beta distribution that needs no limit.

    Its shapes are p (N - 1) and (1 - p) (N - 1).
    """

    kind = "beta"

    def __attrs_post_init__(self) -> None:
        if self.n <= 1:
            raise InputError(f"n must be above 1 for a beta distribution, not {self.n:g}.")
        super().__attrs_post_init__()

    def west_share(self, season: Season) -> Array:
        return beta_quantile(self.expected_share(season), self.n - 1, yearly_normal(season))
