"""Every procedure in every trial, or at every level of a grid's factors."""

from collections.abc import Collection, Iterator, Mapping, Sequence

import attrs
import numpy as np

from mse_core.analysis.whole_error import CRITICAL_VALUE
from mse_core.errors import InputError
from mse_core.plots import scales
from mse_core.plots.bands import quantiles
from mse_core.plots.drawing import (
    GRID,
    LINE,
    Band,
    Drawing,
    Line,
    Scale,
    blocks_of,
    text_width,
    wrapped,
)
from mse_core.plots.shares import watched_component
from mse_core.plots.view import View
from mse_core.scenario.objects import REFERENCE_SET

MOST_STATISTICS = 8
_MOST_COLUMNS = 4
_LABEL_WIDTH = 2.3
_TALLEST = 9.5


@attrs.frozen
class _Column:
    """One quantity. Each interval is the outer and inner low, the centre, and the two highs."""

    name: str
    unit: str
    intervals: dict[tuple[str, str], Sequence[float]] = attrs.field(factory=dict)
    """By row and procedure."""

    def add_estimate(self, row: str, procedure: str, value: float, se: float) -> None:
        if np.isfinite(value):
            margin = CRITICAL_VALUE * np.nan_to_num(se)
            self.intervals[row, procedure] = (value - margin, *[value] * 3, value + margin)


def draw_statistics(view: View, statistics: Sequence[str] | None) -> Drawing:
    study = view.study
    trials = [REFERENCE_SET] * (study.basis == REFERENCE_SET) + study.trials
    defined = [name for name in study.featured if any(study.scores(t, name) for t in trials)]
    columns = []
    for name in statistics or defined[:MOST_STATISTICS]:
        having = [trial for trial in trials if study.scores(trial, name)]
        if not having:
            view.require_statistic(trials[0], name)
        column = _Column(study.label(name), study.meaning(having[0], name).unit)
        for trial in (t for t in having if study.meaning(t, name).unit == column.unit):
            for procedure, score in study.scores(trial, name).items():
                column.add_estimate(trial, procedure, *score)
        columns.append(column)
    if not columns:
        raise InputError("no headline statistic is defined. Name the statistics to draw.")
    return _by_trial(view, trials, columns, sampled=False)


def draw_outcomes(view: View) -> Drawing:
    study = view.study
    first = study.trials[0]
    parts = [None, watched_component(view, first)] if len(study.components(first)) > 1 else [None]
    catch = _Column("Mean yearly catch", "t")
    biomass = {part: _Column(f"Final / initial biomass, {part or 'total'}", "1") for part in parts}
    for trial in study.trials:
        for procedure in view.shown:
            run = view.sample(trial, procedure)
            yearly = run.select("catch").mean(axis=0, keepdims=True)
            catch.intervals[trial, procedure] = quantiles(yearly)[:, 0].tolist()
            for part, column in biomass.items():
                if part is None or part in run.components:
                    series = run.select("biomass", part, (run.years[0] - 1, run.years[-1]))
                    if series[0].min() > 0:
                        ratios = quantiles(series[-1:] / series[0])
                        column.intervals[trial, procedure] = ratios[:, 0].tolist()
    return _by_trial(view, study.trials, [catch, *biomass.values()], sampled=True)


def draw_effects(view: View) -> Drawing:
    study, effects = view.study, view.study.results.effects
    if not len(effects) or not (effects.section == "trials").any():
        raise InputError("the effects of factors need trials that were made with `vary`.")
    grids = study.grids("trials")
    factors: dict[tuple[str, str], dict[str, None]] = {}
    columns: dict[str, _Column] = {}
    for effect in effects[effects.section == "trials"].to_dict("records"):
        grid, name = effect["grid"], effect["statistic"]
        row = f"{grid}: " * (len(grids) > 1) + f"{effect['factor'].rpartition('.')[2]} = "
        factors.setdefault((grid, effect["factor"]), {})[row + effect["level"]] = None
        unit = next(study.meaning(t, name).unit for t in grids[grid] if study.scores(t, name))
        column = columns.setdefault(name, _Column(study.label(name), unit))
        column.add_estimate(
            row + effect["level"], effect["procedure"], effect["value"], effect["value_se"]
        )
    rows = {row: row for levels in factors.values() for row in levels}
    shaded = [row for levels in list(factors.values())[1::2] for row in levels]
    ordered = [columns[name] for name in study.featured if name in columns][:MOST_STATISTICS]
    notes = view.small_print(study.trials, sampled=False)
    return _draw(view, rows, shaded, ordered).finished(notes)


def _by_trial(
    view: View, trials: Sequence[str], columns: Sequence[_Column], *, sampled: bool
) -> Drawing:
    reference = {REFERENCE_SET, *view.study.results.reference_weights}
    apart = [trial for trial in trials if trial not in reference]
    rows = {trial: trial + " *" * (trial in apart) for trial in trials}
    starred = ["* Outside the reference set."] * bool(apart)
    notes = view.small_print(view.study.trials, sampled=sampled)
    return _draw(view, rows, apart, columns).finished([*starred, *notes])


def _draw(
    view: View, rows: Mapping[str, str], shaded: Collection[str], columns: Sequence[_Column]
) -> Drawing:
    labels = [wrapped(label, _LABEL_WIDTH) for label in rows.values()]
    text_height = LINE * max(len(label.splitlines()) for label in labels)
    pitch = min(0.1 * len(view.shown) + 0.12, _TALLEST / len(rows))
    pitch = max(pitch, 0.9 * text_height + 0.04, 0.05 * len(view.shown))
    down = Scale((len(rows) - 0.5, -0.5), range(len(rows)), labels, ruled=False)

    drawing = Drawing()
    drawing.add_key([(name, view.looks[name].sample()) for name in view.shown])
    across = blocks_of(len(columns), _MOST_COLUMNS)
    for start in range(0, len(columns), across):
        block = columns[start : start + across]
        axes = [scales.numbers(_limits(view, each), each.name, each.unit) for each in block]
        left, titles = 0.9 * text_width(labels) + 0.25, [axis.title for axis in axes]
        panels = drawing.add_row(titles, pitch * len(rows), columns=across, left=left, gap=0.28)
        for panel, axis, column in zip(panels, axes, block, strict=True):
            panel.x = attrs.evolve(axis, title="")
            panel.y = down if panel is panels[0] else Scale(down.limits)
            for index, row in enumerate(rows):
                top, bottom = [index - 0.5] * 2, [index + 0.5] * 2
                panel.marks.append(Band(axis.limits, top, [index - 0.48] * 2, "#bbbbbb"))
                if row in shaded:
                    panel.marks.append(Band(axis.limits, top, bottom, GRID, 0.5))
            panel.marks += _intervals(view, list(rows), column)
    return drawing


def _limits(view: View, column: _Column) -> tuple[float, float]:
    intervals = (each for (_, name), each in column.intervals.items() if name in view.shown)
    return scales.padded([0, *(end for each in intervals for end in each)], 0.05)


def _intervals(view: View, rows: Sequence[str], column: _Column) -> Iterator[Line]:
    for index, name in enumerate(view.shown):
        colour, marker = view.looks[name]
        if places := [place for place, row in enumerate(rows) if (row, name) in column.intervals]:
            heights = np.add(places, 0.8 * ((index + 0.5) / len(view.shown) - 0.5))
            values = np.array([column.intervals[rows[place], name] for place in places]).T
            for start, end, width in ((0, 4, 1.0), (1, 3, 3.0)):
                ends = np.column_stack([values[start], values[end], np.full(len(places), np.nan)])
                yield Line(ends.ravel(), heights.repeat(3), colour, width)
            yield Line(values[2], heights, colour, 0, marker=marker)
