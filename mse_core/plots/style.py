"""The house style of figures."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from mse_core.files import written_whole

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's palette for colour-blind readers, with its pale yellow last.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#F0E442")


def new_figure(rows: int = 1, columns: int = 1) -> tuple["Figure", NDArray[Any]]:
    """Return a figure and its axes, (row, column)."""
    from matplotlib.figure import Figure

    size = (6.4 if columns == 1 else 4.2 * columns, 4.0 if rows == 1 else 3.0 * rows)
    figure = Figure(figsize=size, layout="constrained")
    axes = figure.subplots(rows, columns, squeeze=False)
    for panel in axes.flat:
        panel.set_prop_cycle(color=COLOURS)
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(color="#e6e6e6", linewidth=0.6)
        panel.set_axisbelow(True)
    return figure, axes


def save_figure(figure: "Figure", path: str | Path) -> None:
    """Write a figure whole, in the format that its suffix names."""
    with written_whole(Path(path)) as partial:
        figure.savefig(partial, dpi=120)
