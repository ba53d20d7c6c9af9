"""A drawing as a matplotlib figure, which its user can change and save in any format."""

from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from mse_core.plots.drawing import GREY, GRID, Band, Cross, Drawing, Label, Line, Mark, Scale
from mse_core.plots.scales import tick_label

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
    "axes.axisbelow": True,
    "grid.color": GRID,
    "grid.linewidth": 0.6,
    "xtick.bottom": False,
    "ytick.left": False,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "xtick.major.pad": 1,
    "ytick.major.pad": 1,
    "legend.frameon": False,
}


def as_figure(drawing: Drawing) -> Figure:
    """Draw in the house style, leaving the caller's matplotlib settings as they were."""
    width, depth = drawing.width, drawing.depth
    with matplotlib.rc_context(_SETTINGS):
        figure = Figure(figsize=(width, depth))
        for panel in drawing.panels:
            bottom = 1 - (panel.top + panel.height) / depth
            box = (panel.left / width, bottom, panel.width / width, panel.height / depth)
            axes = figure.add_axes(box, xlim=panel.x.limits, ylim=panel.y.limits)
            axes.set_title(panel.title, loc="left")
            _set_up(axes.xaxis, panel.x)
            _set_up(axes.yaxis, panel.y)
            axes.set(xlim=panel.x.limits, ylim=panel.y.limits)
            for mark in panel.marks:
                _draw(axes, mark)
        if drawing.key:
            _add_key(figure, drawing)
        if drawing.footnote:
            place = (0.1 / width, 0.06 / depth)
            figure.text(*place, drawing.footnote, fontsize=7, color=GREY, va="bottom")
    return figure


def _set_up(axis: Axis, scale: Scale) -> None:
    if divisor := scale.divisor:
        # Not fixed ticks, so that they follow any change of limits.
        axis.set_major_locator(MaxNLocator(max(len(scale.ticks), 2), steps=[1, 2, 5, 10]))
        axis.set_major_formatter(FuncFormatter(lambda value, _: tick_label(value, divisor)))
    else:
        axis.set_ticks(scale.ticks, list(scale.labels) or [""] * len(scale.ticks))
    axis.grid(scale.ruled)
    axis.set_label_text(scale.title)
    # Ticks take their style when they are made, so make them while it is in force.
    axis.get_major_ticks()


def _draw(axes: Axes, mark: Mark) -> None:
    if isinstance(mark, Band):
        axes.fill_between(mark.x, mark.low, mark.high, color=mark.colour, alpha=mark.alpha, lw=0)
    elif isinstance(mark, Cross):
        style: dict[str, Any] = {"marker": mark.marker, "ms": 8, "mec": "white", "elinewidth": 1.2}
        axes.errorbar(mark.x, mark.y, mark.y_margin, mark.x_margin, color=mark.colour, **style)
    elif isinstance(mark, Label):
        shift, side = (-5, "right") if mark.leftward else (5, "left")
        style = {"fontsize": 7, "color": mark.colour, "ha": side, "va": "center"}
        axes.annotate(mark.text, (mark.x, mark.y), (shift, 0), textcoords="offset points", **style)
    else:
        axes.plot(mark.x, mark.y, **_style_of(mark))


def _style_of(line: Line) -> dict[str, Any]:
    return {
        "color": line.colour,
        "linewidth": line.width,
        "linestyle": "" if not line.width else "--" if line.dashed else "-",
        "solid_capstyle": "butt",
        "alpha": line.alpha,
        "marker": line.marker,
        "markersize": line.size,
        "markeredgecolor": "white",
        "markeredgewidth": 0.5 if line.alpha == 1 else 0,
        "gid": line.name,
    }


def _add_key(figure: Figure, drawing: Drawing) -> None:
    samples = [
        Patch(color=sample.colour, alpha=sample.alpha, linewidth=0)
        if isinstance(sample, Band)
        else Line2D([], [], **_style_of(sample))
        for _, sample in drawing.key
    ]
    # Blank labels first: matplotlib has dropped those that start with an underscore.
    legend = figure.legend(
        samples,
        [" "] * len(samples),
        loc="upper center",
        ncols=-(-len(samples) // drawing.key_rows),
        columnspacing=1.2,
        handlelength=1.6,
        handletextpad=0.5,
        borderaxespad=0,
    )
    for text, (label, _) in zip(legend.get_texts(), drawing.key, strict=True):
        text.set_text(label)
