"""A picture of one variant's fit."""

from typing import TYPE_CHECKING

import numpy as np

from mse_core import Array
from mse_core.plots import COLOURS, new_figure
from mse_lobster.conditioning.fit import Fit
from mse_lobster.conditioning.problem import CPUE
from mse_lobster.conditioning.status import PERCENTILES

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def plot_fit(fit: Fit, title: str) -> "Figure":
    """Draw the medians and 90% intervals of the draws, with the observations as points."""
    years, observed = fit.problem.records.years, fit.problem.records.indices
    modelled = fit.draws.indices
    figure, axes = new_figure(3, 3)
    figure.suptitle(f"{title}: median and 90% interval of a reconstruction")

    for area, name in enumerate(CPUE):
        cpue, recruitment = axes[0][area], axes[1][area]
        _fan(cpue, years, fit.scales[name] * modelled[name], f"CPUE, area {area + 1}")
        _points(cpue, years, observed[name], "Observed")
        residuals = np.log(fit.draws.recruitment[:, area])
        _fan(recruitment, years, residuals, f"Log recruitment residual, area {area + 1}")
        recruitment.axhline(0, color="grey", linewidth=0.8)

    titles = {"biomass": "Exploitable biomass (t)", "spawning_biomass": "Spawning biomass (t)"}
    for panel, (name, heading) in zip(axes[2], titles.items(), strict=False):
        _fan(panel, years, modelled[name], heading)
        if name in observed:
            _points(panel, years, observed[name] / np.median(fit.scales[name]), "Index, rescaled")
    depletion = modelled["spawning_biomass"] / fit.problem.dynamics.capacity(fit.draws.stock)
    _fan(axes[2][2], years, depletion, "Spawning biomass / K")
    for panel in (*axes[0], *axes[2]):
        panel.set_ylim(bottom=0)
    return figure


def _fan(panel: "Axes", years: range, values: Array, title: str) -> None:
    low, median, high = np.percentile(values, list(PERCENTILES.values()), axis=1)
    panel.fill_between(years, low, high, color=COLOURS[0], alpha=0.25, linewidth=0)
    panel.plot(years, median, color=COLOURS[0])
    panel.set(title=title, xlabel="Season")


def _points(panel: "Axes", years: range, values: Array, label: str) -> None:
    panel.plot(years, values, "o", color=COLOURS[1], markersize=3, label=label)
    panel.legend(loc="upper right")
