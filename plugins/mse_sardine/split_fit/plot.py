"""Observed, fitted and generated west shares, as in Figure 1 of de Moor and Butterworth."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure

from mse_allocation import expected_west_share
from mse_core import Array
from mse_core.plots import COLOURS, new_figure
from mse_sardine.split_fit.history import ShareHistory

if TYPE_CHECKING:
    from mse_sardine.split_fit.fit import SplitFit


def plot_fit(fit: "SplitFit", history: ShareHistory, generated: Array) -> Figure:
    """Plot the shares against the median biomass of the November before, over the TAC."""
    figure, panels = new_figure()
    axes = panels[0, 0]
    ratio = history.median_biomass / history.tac
    along = np.linspace(0, 1.04 * ratio.max(), 400)
    unit = np.ones(1)
    if fit.draws > 1:
        by_draw = fit.by_draw
        curves = expected_west_share(along[:, np.newaxis], unit, by_draw["g1"], by_draw["g2"])
        low, high = np.percentile(curves, [5, 95], axis=1)
        label = f"90% of the curves of {fit.draws:,} draws"
        axes.fill_between(along, low, high, color=COLOURS[1], alpha=0.3, linewidth=0, label=label)
    axes.plot(
        along,
        expected_west_share(along, unit, fit.g1, fit.g2),
        color=COLOURS[1],
        label=f"Fitted: g1 = {fit.g1:.3f}, g2 = {fit.g2:.3g}",
    )
    label = f"Generated, one replicate: N = {fit.n_generated:.3g}"
    axes.plot(ratio, generated, "o", color=COLOURS[0], markerfacecolor="none", label=label)
    label = f"Observed, {fit.years[0]}-{fit.years[-1]}"
    axes.plot(ratio, history.shares, "D", color="black", markersize=4, label=label)
    axes.set(
        xlabel="West biomass in November of the year before / directed TAC",
        ylabel="Share of the catch west of Cape Agulhas",
        xlim=(0, along[-1]),
        ylim=(-0.02, 1.03),
    )
    axes.legend(loc="lower right")
    return figure
