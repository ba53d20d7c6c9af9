"""A picture of one model's fit."""

from typing import TYPE_CHECKING

import numpy as np

from mse_core.plots import COLOURS, new_figure
from mse_sardine.conditioning.fitting import ModelFit, SeriesFit

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def plot_fit(fit: ModelFit, years: range) -> "Figure":
    """Draw each series with its best fit and the draws' 90% band, and beside it the residuals."""
    # The one-component anchor adds nothing to the picture of total biomass.
    shown = [series for series in fit.series if series.name != "all_biomass"]
    figure, axes = new_figure(len(shown), 2)
    figure.set_size_inches(8, 0.8 + 1.35 * len(shown))
    for series, (left, right) in zip(shown, axes, strict=True):
        _draw_series(series, years, left, right)
    axes[0, 0].legend(fontsize="small")
    figure.suptitle(f"The {fit.name} model: a reconstruction, not an official assessment")
    return figure


def _draw_series(series: SeriesFit, years: range, left: "Axes", right: "Axes") -> None:
    when = years[: len(series.observed)]
    scale, unit = (1, "billions") if series.name.endswith("recruits") else (1000, "kt")
    low, high = np.percentile(series.drawn, [5, 95], axis=1) / scale
    left.fill_between(when, low, high, color=COLOURS[0], alpha=0.25, lw=0, label="90% of draws")
    left.plot(when, series.fitted / scale, color=COLOURS[0], label="Best fit")
    left.plot(when, series.observed / scale, "o", color="black", markersize=2.5, label="Data")
    left.set_title(f"{series.name.removeprefix('all_').replace('_', ' ').capitalize()} ({unit})")
    left.set_ylim(bottom=0)
    right.axhspan(-series.assumed_sd, series.assumed_sd, color="grey", alpha=0.15, lw=0)
    right.bar(when, series.residuals, color=COLOURS[0])
    right.set_title(f"Log residuals: RMS {series.error:.2f}, assumed {series.assumed_sd:.2f}")
    for axis in (left, right):
        axis.set_xlim(years[0] - 1, years[-1] + 1)
