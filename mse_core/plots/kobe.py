"""The Kobe plot: fishing mortality against biomass, each relative to its level at MSY."""

import numpy as np

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.plots import scales
from mse_core.plots.bands import quantiles
from mse_core.plots.drawing import GREY, INK, Band, Drawing, Line, Panel, blocks_of
from mse_core.plots.projections import past_of
from mse_core.plots.view import View

RATIOS = ("b_over_bmsy", "f_over_fmsy")
_POINTS = 300
# A collapsing stock has a huge F, which would squeeze all else against the axis.
_LARGEST = 4
# By whether biomass is at least its level at MSY, and whether fishing is above its own.
_COLOURS = {
    (True, False): "#2ca25f",
    (True, True): "#f29e38",
    (False, False): "#f0dc42",
    (False, True): "#de2d26",
}


def has_kobe(view: View, trial: str) -> bool:
    stored = view.study.results[trial]
    return all(name in stored and "component" not in stored[name].dims for name in RATIOS)


def draw_kobe(view: View, trial: str) -> Drawing:
    runs = view.fished(trial)
    if not has_kobe(view, trial):
        raise InputError(
            f"a Kobe plot needs the outputs {' and '.join(RATIOS)}, which the model of trial "
            f"'{trial}' does not report."
        )
    first = next(iter(runs.values()))
    pasts = [quantiles(past)[2] for n in RATIOS if (past := past_of(first, n)) is not None]
    past = np.array(pasts) if len(pasts) == 2 else np.empty((2, 0))
    bands = {n: np.array([quantiles(run.select(r)) for r in RATIOS]) for n, run in runs.items()}
    seen = np.hstack([past, *(np.column_stack([b[:, 2], b[:, 4, -1]]) for b in bands.values())])
    x, y = (
        scales.numbers((0, float(np.clip(1.08 * np.nanmax(values), 2, _LARGEST))), title)
        for values, title in zip(seen, ("B / BMSY", "F / FMSY"), strict=True)
    )

    drawing, year = Drawing(), first.years[-1]
    drawing.add_key(
        [("Median of the past", Line(width=0.7))] * bool(past.size)
        + [
            ("Median of the projection", Line(colour=GREY, width=2.2)),
            (f"One simulation in {year}", Line(colour=GREY, width=0, marker="o", size=3)),
            (f"Median in {year}", Line(width=0, marker="D")),
        ]
    )
    names = list(runs)
    last = {name: np.array([run.select(r)[-1] for r in RATIOS]) for name, run in runs.items()}
    columns = max(blocks_of(len(names), 4), 3)
    for start in range(0, len(names), columns):
        block = names[start : start + columns]
        titles = [f"{name}\n{_shares(*last[name])}" for name in block]
        panels = drawing.add_row(titles, 7 / columns, columns=columns, gap=0.2, below=0.56)
        for panel, name in zip(panels, block, strict=True):
            panel.x, panel.y = x, y if panel is panels[0] else y.unlabelled()
            _draw(panel, past, bands[name][:, 2], last[name], view.looks[name].colour)
    return drawing.finished(
        ["Values beyond an axis are drawn at its end.", *view.small_print([trial])]
    )


def _shares(biomass: Array, fishing: Array) -> str:
    green, red = np.mean((biomass >= 1) & (fishing <= 1)), np.mean((biomass < 1) & (fishing > 1))
    return f"{green:.0%} green, {red:.0%} red"


def _draw(panel: Panel, past: Array, medians: Array, last: Array, colour: str) -> None:
    right, top = panel.x.limits[1], panel.y.limits[1]
    for (healthy, overfishing), shade in _COLOURS.items():
        low, high = (1, top) if overfishing else (0, 1)
        across = (1, right) if healthy else (0, 1)
        panel.marks.append(Band(across, [low] * 2, [high] * 2, shade, 0.22))
    edge = np.array([[right], [top]]) * 0.99
    past, last = np.minimum(past, edge), np.minimum(last, edge)
    path = np.hstack([past[:, -1:], np.minimum(medians, edge)])
    panel.marks += [
        Line(past[0], past[1], INK, 0.7),
        Line(last[0, :_POINTS], last[1, :_POINTS], colour, 0, alpha=0.4, marker="o", size=2.6),
        Line(path[0], path[1], colour, 2.2, name="median"),
        Line(path[0, -1:], path[1, -1:], INK, 0, marker="D"),
    ]
