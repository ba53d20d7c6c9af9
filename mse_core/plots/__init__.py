"""Figures, each a function that returns a matplotlib Figure. None uses pyplot."""

from mse_core.plots.across_trials import plot_outcomes, plot_statistics
from mse_core.plots.projections import plot_biomass, plot_catch, plot_harvest
from mse_core.plots.shares import plot_catch_share
from mse_core.plots.style import COLOURS, new_figure, save_figure
from mse_core.plots.trade_off import plot_trade_off

__all__ = [
    "COLOURS",
    "new_figure",
    "plot_biomass",
    "plot_catch",
    "plot_catch_share",
    "plot_harvest",
    "plot_outcomes",
    "plot_statistics",
    "plot_trade_off",
    "save_figure",
]
