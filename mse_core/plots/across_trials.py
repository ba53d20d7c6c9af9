"""Every procedure in every trial, with the reference set above the other trials."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import attrs
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mse_core.analysis.comparison import CRITICAL_VALUE, Cell
from mse_core.errors import InputError
from mse_core.plots.bands import QUANTILES
from mse_core.plots.canvas import CHARACTER, LINE, Canvas, marker_key, number_axis, styled, wrapped
from mse_core.plots.shares import watched_component
from mse_core.plots.study import Study, in_words
from mse_core.scenario.objects import REFERENCE_SET

if TYPE_CHECKING:
    from mse_core.results.reading import Results

MOST_STATISTICS = 4
_LABEL_WIDTH = 1.9
_TALLEST = 9.5


@attrs.frozen
class _Column:
    """One quantity. Each interval is the outer and inner low, the centre, and the two highs."""

    name: str
    unit: str
    intervals: dict[Cell, Sequence[float]] = attrs.field(factory=dict)


@styled
def plot_statistics(results: "Results", statistics: Sequence[str] | None = None) -> Figure:
    """Draw statistics in each trial, with 95% Monte Carlo intervals.

    The default is the first four headline statistics.
    """
    study = Study(results)
    trials = [REFERENCE_SET] * (study.basis == REFERENCE_SET) + study.trials
    defined = [name for name in results.headline if any(study.scores(t, name) for t in trials)]
    columns = []
    for name in statistics or defined[:MOST_STATISTICS]:
        having = [trial for trial in trials if study.scores(trial, name)]
        if not having:
            study.require_statistic(trials[0], name)
        column = _Column(in_words(name), study.meaning(having[0], name).unit)
        for trial in (t for t in having if study.meaning(t, name).unit == column.unit):
            for procedure, (value, se) in study.scores(trial, name).items():
                margin = CRITICAL_VALUE * np.nan_to_num(se)
                column.intervals[trial, procedure] = (value - margin, *[value] * 3, value + margin)
        columns.append(column)
    if not columns:
        raise InputError("no headline statistic is defined. Name the statistics to draw.")
    return _draw(study, trials, columns)


@styled
def plot_outcomes(results: "Results") -> Figure:
    """Draw the median, and the middle 50% and 90% of simulations, of catch and final biomass.

    Biomass is relative to the year before the projection, in total and for one component.
    """
    study = Study(results)
    first = study.trials[0]
    parts = [None, watched_component(study, first)] if len(study.components(first)) > 1 else [None]
    catch = _Column("Mean yearly catch", "t")
    biomass = {part: _Column(f"Final / initial biomass, {part or 'total'}", "1") for part in parts}
    for trial in study.trials:
        for procedure in study.looks:
            run = study.sample(trial, procedure)
            yearly = run.select("catch").mean(axis=0)
            catch.intervals[trial, procedure] = np.quantile(yearly, QUANTILES).tolist()
            for part, column in biomass.items():
                if part is None or part in run.components:
                    series = run.select("biomass", part, (run.years[0] - 1, run.years[-1]))
                    if series[0].min() > 0:
                        ratios = series[-1] / series[0]
                        column.intervals[trial, procedure] = np.quantile(ratios, QUANTILES).tolist()
    return _draw(study, study.trials, [catch, *biomass.values()])


def _draw(study: Study, trials: Sequence[str], columns: Sequence[_Column]) -> Figure:
    reference = {REFERENCE_SET, *study.results.reference_weights}
    labels = [wrapped(trial, _LABEL_WIDTH) for trial in trials]
    lines = [line for label in labels for line in label.splitlines()]
    text_height = LINE * max(len(label.splitlines()) for label in labels)
    pitch = min(0.11 * len(study.looks) + 0.14, _TALLEST / len(trials))
    pitch = max(pitch, text_height + 0.08, 0.05 * len(study.looks))

    canvas = Canvas()
    canvas.key(marker_key(study.looks))
    panels = canvas.row(
        [f"{column.name} (unit)" for column in columns],
        pitch * len(trials),
        left=CHARACTER * max(map(len, lines)) + 0.45,
        gap=0.28,
    )
    for panel, column in zip(panels, columns, strict=True):
        _intervals(panel, study, trials, column.intervals)
        label = number_axis(panel.xaxis, column.name, column.unit)
        panel.set_title(wrapped(label, canvas.width_of(panel)), loc="left")
        panel.set_yticks([])
        panel.set_ylim(len(trials) - 0.5, -0.5)
        edges = np.arange(1, len(trials)) - 0.5
        panel.hlines(edges, 0, 1, "#cccccc", linewidth=0.6, transform=panel.get_yaxis_transform())
        apart = sum(trial not in reference for trial in trials)
        if apart:
            panel.axhspan(len(trials) - apart - 0.5, len(trials) - 0.5, color="#f2f2f2", zorder=0)
    for index, trial in enumerate(trials):
        labels[index] += "" if trial in reference else " *"
    panels[0].set_yticks(range(len(trials)), labels, fontsize=9)
    panels[0].grid(False, axis="y")
    starred = [] if reference.issuperset(trials) else ["* Outside the reference set."]
    return canvas.finish([*starred, *study.small_print(study.trials)])


def _intervals(
    panel: Axes, study: Study, trials: Sequence[str], intervals: Mapping[Cell, Sequence[float]]
) -> None:
    for index, (name, look) in enumerate(study.looks.items()):
        rows = [row for row, trial in enumerate(trials) if (trial, name) in intervals]
        if rows:
            heights = np.add(rows, 0.8 * ((index + 0.5) / len(study.looks) - 0.5))
            values = np.array([intervals[trials[row], name] for row in rows]).T
            for start, end, width in ((0, 4, 1.0), (1, 3, 3.0)):
                # One broken line is far quicker to draw than many.
                ends = np.column_stack([values[start], values[end], np.full(len(rows), np.nan)])
                style = {"color": look.colour, "linewidth": width, "solid_capstyle": "butt"}
                panel.plot(ends.ravel(), heights.repeat(3), **style)  # type: ignore[arg-type]
            panel.plot(
                values[2], heights, look.marker, color=look.colour, mec="white", mew=0.5, ms=6.5
            )
    low, high = panel.get_xlim()
    panel.set_xlim(min(low, -0.04 * high), max(high, 0))
