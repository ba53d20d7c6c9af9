"""The fit of the west-share curve, and the checks that its paper reports."""

from pathlib import Path
from statistics import NormalDist
from typing import TYPE_CHECKING

import attrs
import numpy as np

from mse_allocation import binomial_normal_share, expected_west_share
from mse_core import Array, InputError, RandomStreams
from mse_sardine.models.draws import Draws
from mse_sardine.split_fit.history import ShareHistory, read_history
from mse_sardine.split_fit.likelihood import Curves, fit_curves
from mse_sardine.split_fit.logit_fit import FEWEST_INSIDE, LogitFit, fit_logit

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from mse_core.tables import Source, TableFormat

REPLICATES = 1000

# A smaller gain in likelihood over a level line is rounding.
LEAST_GAIN = 1e-7


@attrs.frozen(kw_only=True)
class Spread:
    """A median and its central 90% interval."""

    median: float
    low: float
    high: float


@attrs.frozen(eq=False, kw_only=True)
class SplitFit:
    """The curve fitted to the median biomass, and to each draw of biomass."""

    g1: float
    g2: float

    n: float
    """N, by the estimator of McAllister and Ianelli."""

    sd_fit: float
    """The standard deviation of the observed shares about the curve (equation 3)."""

    n_generated: float
    """The N with which shares were generated, at the past ratios of biomass to TAC."""

    sd_generated: Spread
    """The standard deviation of generated shares about the curve (equation 4), over replicates."""

    share_above_one: float
    """The probability that a generated share is above 1 before it is limited."""

    g1_over_draws: Spread
    g2_over_draws: Spread
    draws: int
    years: list[int]
    notes: list[str]

    logit_normal: LogitFit | None = None
    """The fit of the other paper's curve to the median biomass, if the shares allow one."""

    _history: ShareHistory = attrs.field(repr=False)
    _curves: Curves = attrs.field(repr=False)
    _replicate: Array = attrs.field(repr=False)

    @property
    def by_draw(self) -> dict[str, Array]:
        """The columns `draw`, `g1`, `g2`, `n` and `sd_fit`, in the order of the draws' numbers."""
        fitted = {name: getattr(self._curves, name) for name in ("g1", "g2", "n", "sd_fit")}
        return {"draw": np.array(self._history.draws), **fitted}

    def write_draws(self, path: str | Path) -> None:
        """Write the table that `binomial-normal` and `beta` take as `draws`."""
        from mse_core.tables import write_table

        write_table(path, self.by_draw)

    def plot(self) -> "Figure":
        """Return a figure like the paper's Figure 1."""
        from mse_sardine.split_fit.plot import plot_fit

        curves = {"Binomial fit": (self.g1, self.g2)}
        if self.logit_normal:
            curves["Logit-normal fit"] = (self.logit_normal.g1, self.logit_normal.g2)
        return plot_fit(self._history, curves, self._curves, self._replicate, self.n_generated)


def fit_split(
    table: "Source",
    *,
    biomass_from: Draws | None = None,
    n: float | None = None,
    seed: int = 1,
    reading: "TableFormat | None" = None,
) -> SplitFit:
    """Fit p = g1 (1 - exp(-g2 B / TAC)) to a file, DataFrame or mapping of past west shares.

    With `biomass_from`, west biomass is that of an operating model's draws and not the table's, so
    that each of those draws gets its own curve.

    `n` and `seed` affect only the generated shares, which use the estimated N unless `n` is given.
    """
    if n is not None and not 0 < n < np.inf:
        raise InputError(f"n must be a number above 0, not {n}.")
    if seed < 0:
        raise InputError(f"seed must be at least 0, not {seed}.")
    history = read_history(table, reading, biomass_from)
    biomass = history.median_biomass
    median = fit_curves(history.shares, history.tac, biomass[:, np.newaxis])
    if median.gain.item() < LEAST_GAIN:
        raise InputError(
            f"{history.source}: west_share does not rise with west biomass / TAC, so g2 cannot be "
            "estimated. Check that it is the west's share, or use the allocation `historical`."
        )
    curves = fit_curves(history.shares, history.tac, history.biomass)
    notes = list(history.notes)
    if level := np.count_nonzero(curves.gain < LEAST_GAIN):
        notes.append(f"In {level:,} of the draws the best curve is level, so its g2 is arbitrary.")
    g1, g2 = median.g1.item(), median.g2.item()
    logit_normal = fit_logit(history.shares, biomass / history.tac, g1, g2)
    if logit_normal is None:
        notes.append(
            f"There is no logit-normal fit, which needs {FEWEST_INSIDE} shares from 0.01 to 0.99."
        )

    n_generated = median.n.item() if n is None else n
    expected = expected_west_share(biomass, history.tac, median.g1, median.g2)[:, np.newaxis]
    deviates = RandomStreams(seed, np.arange(REPLICATES), range(len(expected))).normal("west share")
    generated = np.clip(binomial_normal_share(expected, n_generated, deviates), 0, 1)
    # The deviate at which equation 2 reaches 1.
    reach = np.sqrt(n_generated * (1 - expected) / expected).ravel()
    return SplitFit(
        g1=g1,
        g2=g2,
        n=median.n.item(),
        sd_fit=median.sd_fit.item(),
        n_generated=n_generated,
        sd_generated=_spread(np.sqrt(np.square(generated - expected).mean(axis=0))),
        share_above_one=float(np.mean([NormalDist().cdf(-deviate) for deviate in reach])),
        g1_over_draws=_spread(curves.g1),
        g2_over_draws=_spread(curves.g2),
        draws=len(history.draws),
        years=history.years,
        notes=notes,
        logit_normal=logit_normal,
        history=history,
        curves=curves,
        replicate=generated[:, 0],
    )


def _spread(values: Array) -> Spread:
    low, median, high = np.percentile(values, [5, 50, 95]).tolist()
    return Spread(median=median, low=low, high=high)
