"""Figures, each a function that returns a matplotlib Figure. None uses pyplot."""

from mse_core.plots.style import COLOURS, new_figure, save_figure

__all__ = ["COLOURS", "new_figure", "save_figure"]
