"""Where the catch falls: one component's share against its biomass over the TAC."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.plots.canvas import INK, Canvas, grid_without_ticks, number_axis, styled, wrapped
from mse_core.plots.projections import biomass_before
from mse_core.plots.study import Study

if TYPE_CHECKING:
    from mse_core.results.reading import Results

MOST_PANELS = 12
_POINTS = 500
_BINS = 20
_FEWEST_IN_A_BIN = 20


@styled
def plot_catch_share(
    results: "Results", trial: str | None = None, component: str | None = None
) -> Figure:
    """Draw a component's share of the catch against last year's biomass of it over the TAC.

    There is a panel for each procedure that fishes. With no trial named, these are in the first
    trial that has several components, and a panel follows for each other allocation hypothesis.
    The default component is the one whose share is a statistic, or else the first.
    """
    study = Study(results)
    study.require_fishing()
    trials = [study.trial_or_first(trial)] if trial else study.trials
    trials = [name for name in trials if len(study.components(name)) > 1]
    if not trials:
        raise InputError("a share of the catch needs a trial with more than one component.")
    component = component or watched_component(study, trials[0])
    cells = _cells(study, trials)
    points = {cell: _points(study, *cell, component) for cell in cells}
    ratios = np.concatenate([ratio for ratio, _ in points.values()])
    # A TAC near zero gives a huge ratio, which would squeeze all the rest against the axis.
    widest = float(np.quantile(ratios, 0.95)) if len(ratios) else 0.0

    canvas = Canvas()
    dot = Line2D([], [], color="#777777", marker="o", markersize=3, linestyle="")
    outer = Line2D([], [], color=INK, linewidth=0.8, linestyle="--")
    canvas.key(
        [
            ("One simulated year", dot),
            ("Median", Line2D([], [], color=INK)),
            ("5th and 95th percentiles", outer),
        ]
    )
    columns = max(-(-len(cells) // -(-len(cells) // 4)), 2)
    for start in range(0, len(cells), columns):
        block = cells[start : start + columns]
        titles = [
            f"{procedure}\n{name}" if len(trials) > 1 else procedure for name, procedure in block
        ]
        label = wrapped(f"Biomass ({component}) / TAC", 7.4 / columns)
        below = 0.4 + 0.16 * len(label.splitlines())
        panels = canvas.row(titles, 1.8, columns=columns, left=0.9, gap=0.2, below=below)
        for panel, cell in zip(panels, block, strict=True):
            _draw(panel, *points[cell], widest or 1.0, study.looks[cell[1]].colour)
            panel.set_xlabel(label)
        number_axis(panels[0].yaxis, "", "1", ticks=6)
        for panel in panels[1:]:
            grid_without_ticks(panel, "y", panels[0].get_yticks().tolist())
        panels[0].set_ylabel(wrapped(f"Share of catch, {component}", 2.0))
    return canvas.finish(study.small_print(dict(cells)))


def watched_component(study: Study, trial: str) -> str:
    """Return the component whose share of the catch is a statistic, or else the first."""
    named = [settings.get("component") for settings in study.settings_of(trial, "catch-share")]
    return next(filter(None, named), study.components(trial)[0])


def _points(study: Study, trial: str, procedure: str, component: str) -> tuple[Array, Array]:
    """Return biomass over TAC, and the share, in the fished years of each simulation in turn."""
    run = study.sample(trial, procedure)
    total = run.select("catch").T
    fished = total > 0
    ratio = biomass_before(run, component).T[fished] / run.select("tac").T[fished]
    return ratio, run.select("catch", component).T[fished] / total[fished]


def _cells(study: Study, trials: Sequence[str]) -> list[tuple[str, str]]:
    first = trials[0]
    cells = [(first, procedure) for procedure in study.fishing]
    seen = [study.scenario["trials"][first]["allocation"]]
    for trial in trials[1:]:
        allocation = study.scenario["trials"][trial]["allocation"]
        split = [name for name in study.fishing if study.options(trial)[name] == "iii"]
        if split and allocation not in seen and study.components(trial) == study.components(first):
            seen.append(allocation)
            cells.append((trial, split[0]))
    return cells[:MOST_PANELS]


def _draw(panel: Axes, ratio: Array, share: Array, widest: float, colour: str) -> None:
    panel.set(xlim=(0, widest), ylim=(-0.03, 1.03))
    number_axis(panel.xaxis, "", "1")
    seen = ratio <= widest
    ratio, share = ratio[seen], share[seen]
    panel.plot(
        ratio[:_POINTS], share[:_POINTS], "o", color=colour, markersize=2.6, alpha=0.45, mew=0
    )
    bins = min(_BINS, len(ratio) // _FEWEST_IN_A_BIN)
    if bins > 1:
        groups = np.array_split(np.argsort(ratio, kind="stable"), bins)
        middles = [np.median(ratio[group]) for group in groups]
        low, median, high = np.transpose([np.quantile(share[g], (0.05, 0.5, 0.95)) for g in groups])
        panel.plot(middles, median, color=INK, linewidth=1.4)
        panel.plot(middles, low, "--", middles, high, "--", color=INK, linewidth=0.8)
