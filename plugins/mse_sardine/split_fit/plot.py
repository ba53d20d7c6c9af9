"""Observed, fitted and generated west shares, as in Figure 1 of de Moor and Butterworth."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from mse_allocation import expected_west_share
from mse_core import Array
from mse_core.plots import COLOURS, new_figure
from mse_sardine.split_fit.history import ShareHistory
from mse_sardine.split_fit.likelihood import Curves


def plot_fit(
    history: ShareHistory,
    curves: Mapping[str, tuple[float, float]],
    by_draw: Curves,
    generated: Array,
    n: float,
) -> Figure:
    """Plot the shares against the median biomass of the November before, over the TAC.

    `curves` holds g1 and g2 by name. The first is the one to which `by_draw` belongs.
    """
    figure, panels = new_figure()
    axes = panels[0, 0]
    ratio = history.median_biomass / history.tac
    along = np.linspace(0, 1.04 * ratio.max(), 400)
    unit = np.ones(1)
    if len(history.draws) > 1:
        shares = expected_west_share(along[:, np.newaxis], unit, by_draw.g1, by_draw.g2)
        low, high = np.percentile(shares, [5, 95], axis=1)
        label = f"90% of the binomial fits to {len(history.draws):,} draws"
        axes.fill_between(along, low, high, color=COLOURS[1], alpha=0.3, linewidth=0, label=label)
    for (name, (g1, g2)), colour, line in zip(
        curves.items(), COLOURS[1:], ["-", "--"], strict=False
    ):
        label = f"{name}: g1 = {g1:.3f}, g2 = {g2:.3g}"
        axes.plot(along, expected_west_share(along, unit, g1, g2), line, color=colour, label=label)
    label = f"Generated, one replicate: N = {n:.3g}"
    axes.plot(ratio, generated, "o", color=COLOURS[0], markerfacecolor="none", label=label)
    label = f"Observed, {history.years[0]}-{history.years[-1]}"
    axes.plot(ratio, history.shares, "D", color="black", markersize=4, label=label)
    axes.set(
        xlabel="West biomass in November of the year before / directed TAC",
        ylabel="Share of the catch west of Cape Agulhas",
        xlim=(0, along[-1]),
        ylim=(-0.02, 1.03),
    )
    axes.legend(loc="lower right")
    return figure
