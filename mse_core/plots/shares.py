"""Where the catch falls: one component's share against its biomass over the TAC."""

from collections.abc import Iterator, Sequence

import attrs
import numpy as np

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.plots import scales
from mse_core.plots.bands import quantiles
from mse_core.plots.drawing import GREY, INK, LINE, Band, Drawing, Label, Line, Mark, blocks_of
from mse_core.plots.projections import biomass_before
from mse_core.plots.view import View

MOST_PANELS = 12
_POINTS = 500
_BINS = 20
_FEWEST_IN_A_BIN = 20
# The histogram's room, as a share of the scatter's.
_MARGIN = 0.45


def draw_catch_share(view: View, trial: str | None, component: str | None) -> Drawing:
    study = view.study
    trials = [study.trial_or_first(trial)] if trial else study.trials
    view.fished(trials[0])
    trials = [name for name in trials if len(study.components(name)) > 1]
    if not trials:
        raise InputError("a share of the catch needs a trial with more than one component.")
    component = component or watched_component(view, trials[0])
    cells = _cells(view, trials)
    points = {cell: _points(view, *cell, component) for cell in cells}
    ratios = np.concatenate([ratio for ratio, _ in points.values()])
    # A TAC near zero gives a huge ratio, which would squeeze all the rest against the axis.
    widest = (float(np.quantile(ratios, 0.95)) if len(ratios) else 0.0) or 1.0

    drawing = Drawing()
    drawing.add_key(
        [
            ("One simulated year", Line(colour=GREY, width=0, marker="o", size=3)),
            ("Median", Line()),
            ("5th and 95th percentiles", Line(width=0.8, dashed=True)),
            ("Percentage of years", Band(alpha=0.45)),
        ]
    )
    columns = max(blocks_of(len(cells), 4), 2)
    x = scales.numbers((0, widest), f"Biomass ({component}) / TAC", room=7.4 / columns)
    x = attrs.evolve(x, limits=(0, widest * (1 + _MARGIN)), divisor=None)
    y = scales.numbers((-0.03, 1.03), f"Share of catch, {component}", most=6, room=2.0)
    below = 0.4 + LINE * len(x.title.splitlines())
    several = len(dict(cells)) > 1
    for start in range(0, len(cells), columns):
        block = cells[start : start + columns]
        titles = [f"{procedure}\n{name}" if several else procedure for name, procedure in block]
        panels = drawing.add_row(titles, 1.8, columns=columns, left=0.9, gap=0.2, below=below)
        for panel, cell in zip(panels, block, strict=True):
            panel.x, panel.y = x, y if panel is panels[0] else y.unlabelled()
            colour = view.looks[cell[1]].colour
            panel.marks += _scatter(*points[cell], widest, colour)
            panel.marks += _histogram(points[cell][1], widest, colour)
    return drawing.finished(view.small_print(dict(cells)))


def watched_component(view: View, trial: str) -> str:
    """Return the component whose share of the catch is a statistic, or else the first."""
    named = [settings.get("component") for settings in view.settings_of(trial, "catch-share")]
    return next(filter(None, named), view.study.components(trial)[0])


def _points(view: View, trial: str, procedure: str, component: str) -> tuple[Array, Array]:
    """Return biomass over TAC, and the share, in the fished years of each simulation in turn."""
    run = view.sample(trial, procedure)
    total, tac = run.select("catch").T, run.select("tac").T
    fished = (total > 0) & (tac > 0)
    ratio = biomass_before(run, component).T[fished] / tac[fished]
    return ratio, run.select("catch", component).T[fished] / total[fished]


def _cells(view: View, trials: Sequence[str]) -> list[tuple[str, str]]:
    study, first = view.study, trials[0]
    cells = [(first, procedure) for procedure in view.fishing]
    seen = [study.scenario["trials"][first]["allocation"]]
    for trial in trials[1:]:
        allocation = study.scenario["trials"][trial]["allocation"]
        if allocation not in seen and study.components(trial) == study.components(first):
            options = study.options(trial)
            if split := [name for name in view.fishing if options[name] == "iii"]:
                seen.append(allocation)
                cells.append((trial, split[0]))
    return cells[:MOST_PANELS]


def _scatter(ratio: Array, share: Array, widest: float, colour: str) -> Iterator[Mark]:
    ratio, share = ratio[ratio <= widest], share[ratio <= widest]
    yield Line(ratio[:_POINTS], share[:_POINTS], colour, 0, alpha=0.45, marker="o", size=2.6)
    bins = min(_BINS, len(ratio) // _FEWEST_IN_A_BIN)
    if bins > 1:
        # Bins of equal size, which leaves out a few of the largest ratios.
        groups = np.argsort(ratio, kind="stable")[: len(ratio) // bins * bins].reshape(bins, -1)
        middles, (low, _, median, _, high) = quantiles(ratio[groups])[2], quantiles(share[groups])
        yield Line(middles, median, INK, 1.4)
        yield from (Line(middles, edge, INK, 0.8, dashed=True) for edge in (low, high))


def _histogram(share: Array, widest: float, colour: str) -> Iterator[Mark]:
    """Yield a bar for each tenth of the share, right of the scatter and on one scale for all."""
    counts = np.bincount(np.minimum((share * 10 + 1e-9).astype(int), 9), minlength=10)
    start, end = 1.03 * widest, (1 + _MARGIN) * widest
    for tenth in np.flatnonzero(counts):
        part, low = counts[tenth] / len(share), tenth / 10
        yield Band(
            (start, start + part * (end - start)), [low] * 2, [low + 0.096] * 2, colour, 0.45
        )
        yield Label(end, low + 0.05, f"{part:.0%}" if part >= 0.005 else "<1%", leftward=True)
