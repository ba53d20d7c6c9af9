"""Figures laid out by arithmetic, which is several times faster than matplotlib's own layout."""

import textwrap
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from typing import Any, ParamSpec

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator

from mse_core.plots.study import Look

# Lengths are in inches.
WIDTH = 9.0
LINE = 0.16
CHARACTER = 0.078
INK = "#222222"
_GRID = "#e6e6e6"

_SETTINGS: dict[Any, Any] = {
    # A name with two dollar signs is not a formula.
    "text.parse_math": False,
    "text.usetex": False,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.titley": 1.0,
    "axes.titlepad": 4,
    "axes.edgecolor": "#888888",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": _GRID,
    "grid.linewidth": 0.6,
    "xtick.bottom": False,
    "ytick.left": False,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "xtick.major.pad": 1,
    "ytick.major.pad": 1,
    "legend.frameon": False,
}

Arguments = ParamSpec("Arguments")


def styled(plot: Callable[Arguments, Figure]) -> Callable[Arguments, Figure]:
    """Draw in the house style, leaving the caller's matplotlib settings as they were."""

    @wraps(plot)
    def in_style(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Figure:
        with matplotlib.rc_context(_SETTINGS):
            return plot(*arguments, **keywords)

    return in_style


class Canvas:
    """A figure that grows downwards, a strip at a time."""

    def __init__(self, width: float = WIDTH) -> None:
        self.width = width
        self._figure = Figure()
        self._depth = 0.08
        self._boxes: dict[Axes, tuple[float, float, float, float]] = {}

    def row(
        self,
        titles: Sequence[str],
        height: float,
        *,
        columns: int = 0,
        left: float = 0.8,
        gap: float = 0.14,
        below: float = 0.34,
    ) -> list[Axes]:
        """Add a panel under each title, in a strip with room for `columns`."""
        columns = columns or len(titles)
        width = (self.width - left - 0.2 - gap * (columns - 1)) / columns
        titles = [wrapped(title, width) for title in titles]
        self._depth += LINE * max(len(title.splitlines()) for title in titles) + 0.06
        panels = []
        for index, title in enumerate(titles):
            panel = self._figure.add_axes((0, 0, 1, 1), label=str(len(self._boxes)))
            panel.set_title(title, loc="left")
            self._boxes[panel] = (left + index * (width + gap), self._depth, width, height)
            panels.append(panel)
        self._depth += height + below
        return panels

    def key(self, entries: Sequence[tuple[str, Artist]]) -> None:
        """Add a legend across the top, before any row."""
        labels = [wrapped(label, 2.6) for label, _ in entries]
        widest = max(len(line) for label in labels for line in label.splitlines())
        columns = max(1, int((self.width - 0.3) / (widest * CHARACTER + 0.3)))
        rows = -(-len(labels) // columns)
        # Blank labels first: matplotlib has dropped those that start with an underscore.
        legend = self._figure.legend(
            [handle for _, handle in entries],
            [" "] * len(labels),
            loc="upper center",
            ncols=-(-len(labels) // rows),
            columnspacing=1.2,
            handlelength=1.6,
            handletextpad=0.5,
            borderaxespad=0,
        )
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set_text(label)
        heights = [LINE * len(label.splitlines()) + 0.05 for label in labels]
        self._depth += max(sum(heights[i : i + rows]) for i in range(len(heights))) + 0.1

    def width_of(self, panel: Axes) -> float:
        return self._boxes[panel][2]

    def finish(self, footnotes: Sequence[str]) -> Figure:
        """Return the figure, with small print that goes wherever it is copied."""
        if text := wrapped("\n".join(footnotes), 1.2 * (self.width - 0.3)):
            inches = self._figure.dpi_scale_trans
            self._figure.text(
                0.1, 0.06, text, fontsize=7, color="#555555", va="bottom", transform=inches
            )
            self._depth += 0.13 * len(text.splitlines())
        self._figure.set_size_inches(self.width, self._depth)
        for panel, (left, top, width, height) in self._boxes.items():
            bottom = 1 - (top + height) / self._depth
            panel.set_position(
                (left / self.width, bottom, width / self.width, height / self._depth)
            )
            # Ticks take their style when they are made, so make them while it is in force.
            panel.xaxis.get_major_ticks()
            panel.yaxis.get_major_ticks()
        return self._figure


def wrapped(text: str, inches: float) -> str:
    characters = max(int(inches / CHARACTER), 8)
    return "\n".join(textwrap.fill(line, characters) for line in text.splitlines())


def grid_without_ticks(panel: Axes, direction: str, places: Sequence[float]) -> None:
    """Rule a panel whose neighbour has the labels. One broken line is far quicker than ticks."""
    along, across = np.repeat(places, 3), np.tile([0, 1, np.nan], len(places))
    if direction == "x":
        panel.set_xticks([])
        line = Line2D(along, across, transform=panel.get_xaxis_transform())
    else:
        panel.set_yticks([])
        line = Line2D(across, along, transform=panel.get_yaxis_transform())
    line.set(color=_GRID, linewidth=0.6, zorder=0.5)
    panel.add_artist(line)


def marker_key(looks: Mapping[str, Look]) -> list[tuple[str, Artist]]:
    return [
        (name, Line2D([], [], color=look.colour, marker=look.marker, linestyle=""))
        for name, look in looks.items()
    ]


def number_axis(axis: Axis, name: str, unit: str, ticks: int = 4, *, beside: float = 0) -> str:
    """Put round numbers on an axis whose limits are set, and return its label with the unit.

    `beside` is the largest mass on the axes that it will be read against, to share their unit.
    """
    thousands = unit == "t" and max(beside, *map(abs, axis.get_view_interval())) >= 10_000
    scale = 1000 if thousands else 1
    axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{round(value / scale, 12):,.10g}"))
    return name if unit in ("1", "") else f"{name} ({'kt' if thousands else unit})"
