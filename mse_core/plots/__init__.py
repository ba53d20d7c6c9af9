"""Figures, each a function that returns a matplotlib Figure. None uses pyplot."""

from mse_core.plots.figures import (
    plot_biomass,
    plot_catch,
    plot_catch_share,
    plot_effects,
    plot_harvest,
    plot_kobe,
    plot_outcomes,
    plot_statistics,
    plot_trade_off,
)
from mse_core.plots.style import COLOURS, new_figure, save_figure

__all__ = [
    "COLOURS",
    "new_figure",
    "plot_biomass",
    "plot_catch",
    "plot_catch_share",
    "plot_effects",
    "plot_harvest",
    "plot_kobe",
    "plot_outcomes",
    "plot_statistics",
    "plot_trade_off",
    "save_figure",
]
