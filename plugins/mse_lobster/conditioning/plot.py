"""A picture of one variant's fit."""

from typing import TYPE_CHECKING

import numpy as np

from mse_core import Array
from mse_core.plots import COLOURS, new_figure
from mse_lobster.conditioning.fit import PERCENTILES, SERIES, Fit

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def plot_fit(fit: Fit, title: str) -> "Figure":
    """Draw the medians and 90% intervals of the draws, with the observations as points."""
    records = fit.problem.records
    stock, past = fit.history
    figure, axes = new_figure(2, 3)
    figure.suptitle(f"{title}: median and 90% interval of a reconstruction")
    scales = {name: np.exp(ratio.mean()) for name, ratio in fit.log_ratios.items()}

    for area, panel in enumerate(axes[0]):
        modelled = scales[SERIES[area]] * past.apparent_biomass[:, area]
        _fan(panel, records.years, modelled, f"CPUE, area {area + 1}")
        _points(panel, records.years, records.cpue[:, area], "Observed")

    biomass, depletion, recruitment = axes[1]
    _fan(biomass, records.years, past.biomass.sum(axis=1), "Exploitable biomass (t)")
    if "biomass" in scales:
        _points(biomass, records.years, records.index / scales["biomass"], "Index, rescaled")
    relative = past.spawning_biomass.sum(axis=1) / fit.problem.dynamics.capacity(stock)
    _fan(depletion, records.years, relative, "Spawning biomass / K")
    for panel in (*axes[0], biomass, depletion):
        panel.set_ylim(bottom=0)
    _fan(recruitment, records.years, fit.recruitment_residuals(fit.draws), "Recruitment residual")
    recruitment.axhline(0, color="grey", linewidth=0.8)
    return figure


def _fan(panel: "Axes", years: range, values: Array, title: str) -> None:
    low, median, high = np.percentile(values, list(PERCENTILES.values()), axis=1)
    panel.fill_between(years, low, high, color=COLOURS[0], alpha=0.25, linewidth=0)
    panel.plot(years, median, color=COLOURS[0])
    panel.set(title=title, xlabel="Season")


def _points(panel: "Axes", years: range, values: Array, label: str) -> None:
    panel.plot(years, values, "o", color=COLOURS[1], markersize=3, label=label)
    panel.legend(loc="upper right")
