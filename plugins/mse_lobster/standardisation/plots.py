"""Nominal against standardised CPUE, and the residuals of the GLM."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from scipy.special import ndtri

from mse_core import Array
from mse_core.plots import COLOURS, new_figure
from mse_lobster.records import Indices
from mse_lobster.standardisation.names import area_name
from mse_lobster.standardisation.result import Standardisation

_RESIDUAL = "Residual / σ"


def plot_index(result: Standardisation) -> Figure:
    """Draw each area's two series, each over its own mean, since their scales differ."""
    index, count = result.index, len(result.index.areas)
    across = 2 if count == 4 else min(count, 3)
    figure, axes = new_figure(-(-count // across), across)
    for panel in axes.flat[count:]:
        panel.remove()
    for position, panel in enumerate(axes.flat[:count]):
        cpue, nominal = index.cpue[:, position], index.nominal[:, position]
        known = np.isfinite(cpue)
        panel.set_title(area_name(index.areas[position]), parse_math=False)
        panel.set_xlim(index.years[0] - 1, index.years[-1] + 1)
        _label_seasons(panel)
        if not known.any():
            panel.text(0.5, 0.5, "No index", ha="center", transform=panel.transAxes)
            continue
        cpue, nominal = cpue / cpue[known].mean(), nominal / nominal[known].mean()
        margin = np.exp(ndtri(0.975) * index.log_se[:, position])
        panel.plot(index.years, nominal, "s--", color=COLOURS[1], markersize=3, label="Nominal")
        label = "Standardised, with 95% interval"
        panel.plot(index.years, cpue, "o-", color=COLOURS[0], markersize=3, label=label)
        panel.vlines(index.years, cpue / margin, cpue * margin, color=COLOURS[0], linewidth=1)
        panel.set_ylim(bottom=0)
        legend = panel.get_legend_handles_labels()
    for panel in axes[:, 0]:
        panel.set_ylabel("CPUE / its mean")
    figure.legend(*legend, loc="outside lower center", ncols=2)
    return figure


def plot_residuals(result: Standardisation) -> Figure:
    """Draw the residuals against the normal, the fitted values, the season and the traps set."""
    fit, sets = result.fit, result.sets
    residuals = fit.residuals / (fit.residual_sd or 1)
    figure, axes = new_figure(2, 2)
    normal, by_fit, by_season, by_traps = axes.flat

    # Evenly spaced on the normal scale, so that the tails keep their points.
    ranks = ndtri((np.arange(len(residuals)) + 0.5) / len(residuals))
    shown = np.unique(np.searchsorted(ranks, np.linspace(ranks[0], ranks[-1], 300)))
    normal.plot(ranks[shown], np.sort(residuals)[shown], ".", color=COLOURS[0], markersize=3)
    normal.axline((0, 0), slope=1, color="grey", linewidth=1)
    normal.set(xlabel="Normal quantile", ylabel=_RESIDUAL)

    _spread(by_fit, fit.fitted, _twentieths(fit.fitted), residuals)
    by_fit.set_xlabel("Fitted ln(CPUE)")
    _spread(by_season, sets.year, sets.year, residuals)
    _label_seasons(by_season)
    _spread(by_traps, sets.traps, _twentieths(sets.traps), residuals)
    by_traps.set_xlabel(sets.effort_header.capitalize(), parse_math=False)
    figure.legend(*by_fit.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def _spread(panel: Axes, values: Array | Indices, groups: Indices, residuals: Array) -> None:
    """Draw the quantiles of the residuals in each group, at the group's median value."""
    members = [groups == group for group in np.unique(groups)]
    places = [np.median(values[member]) for member in members]
    lowest, low, median, high, highest = np.transpose(
        [np.percentile(residuals[member], [2.5, 25, 50, 75, 97.5]) for member in members]
    )
    panel.axhline(0, color="grey", linewidth=1)
    panel.vlines(places, lowest, highest, color=COLOURS[0], linewidth=1, label="Middle 95%")
    panel.vlines(places, low, high, color=COLOURS[0], linewidth=3.5, label="Middle half")
    panel.plot(places, median, "o", color=COLOURS[1], markersize=3.5, label="Median")
    panel.set_ylabel(_RESIDUAL)


def _twentieths(values: Array) -> Indices:
    return np.searchsorted(np.quantile(values, np.arange(1, 20) / 20), values)


def _label_seasons(panel: Axes) -> None:
    panel.set_xlabel("Season")
    panel.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
