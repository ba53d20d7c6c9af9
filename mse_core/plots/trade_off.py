"""One statistic against another: as a rule, risk against catch."""

import math
from collections.abc import Collection, Iterator, Mapping
from itertools import cycle

import numpy as np

from mse_core.analysis.whole_error import CRITICAL_VALUE
from mse_core.errors import InputError
from mse_core.interfaces.record import level_in_words
from mse_core.plots import scales
from mse_core.plots.drawing import Band, Cross, Drawing, Label, Line, Mark, Scale
from mse_core.plots.view import PROCEDURE_COLOURS, View
from mse_core.results.formatting import format_number
from mse_core.scenario.objects import REFERENCE_SET

_MOST_LEVELS_LABELLED = 24
_LIMIT = "#b2182b"


def draw_trade_off(view: View, trial: str | None, x: str | None, y: str | None) -> Drawing:
    study = view.study
    trial = study.basis if trial in (None, REFERENCE_SET) else study.trial_or_first(trial)
    unused = (name for name in study.statistics(trial) if name not in (x, y))
    x = x or next(unused, None)
    y = y or next(unused, None)
    if x is None or y is None:
        raise InputError("a trade-off needs two statistics.")
    for name in (x, y):
        view.require_statistic(trial, name)
    across, up = study.scores(trial, x), study.scores(trial, y)
    points = {
        name: Cross(
            across[name].value,
            up[name].value,
            CRITICAL_VALUE * np.nan_to_num(across[name].se),
            CRITICAL_VALUE * np.nan_to_num(up[name].se),
            *view.looks[name],
        )
        for name in study.procedures
        if name in across and name in up and math.isfinite(across[name].value + up[name].value)
    }
    closed = study.no_catch or ""
    # No catch at zero is a level line, so that it does not squeeze the others together.
    level = (
        points.pop(closed)
        if len(points) > 1 and closed in points and not points[closed].x
        else None
    )
    limits = {name: _limits(view, trial, name) for name in (x, y)}
    spread = [point.y for point in points.values()] + limits[y]
    far = []
    if (
        level
        and not study.meaning(trial, y).threshold
        and np.ptp([*spread, level.y]) > 3 * np.ptp(spread) > 0
    ):
        far, level = [f"No catch is off the scale, at a height of {format_number(level.y)}."], None
    curves = sweeps(view, points)
    loose = [name for name in points if not any(name in curve for curve in curves.values())]
    taken = {points[name].colour for name in loose}
    free = [colour for colour in PROCEDURE_COLOURS if colour not in taken] or PROCEDURE_COLOURS
    colours = dict(zip(curves, cycle(free)))

    key: list[tuple[str, Line | Band]] = [(name, view.looks[name].sample()) for name in loose]
    key += [(name, Line(colour=colour, width=1.5)) for name, colour in colours.items()]
    key += [(closed, Line(colour=level.colour, dashed=True))] if level else []
    key += [("Objective", Line(colour=_LIMIT, dashed=True))] * any(limits.values())
    drawing = Drawing(7.0 if curves else 6.2)
    drawing.add_key(key)
    (panel,) = drawing.add_row([""], 3.8 if curves else 3.0, left=0.95, below=0.68)
    ends = [(p.x + s * p.x_margin, p.y + s * p.y_margin) for p in points.values() for s in (-1, 1)]
    panel.x = _axis(view, trial, x, [end[0] for end in ends] + limits[x], 5.0)
    heights = [end[1] for end in ends] + limits[y] + ([level.y] if level else [])
    panel.y = _axis(view, trial, y, heights, 3.3, from_zero=True)
    if level:
        panel.rule(y=level.y, colour=level.colour)
    for limit in limits[x]:
        panel.rule(x=limit, colour=_LIMIT)
    for limit in limits[y]:
        panel.rule(y=limit, colour=_LIMIT)
    drop = 0.025 * (panel.y.limits[1] - panel.y.limits[0])
    for name, curve in curves.items():
        labelled = max(_MOST_LEVELS_LABELLED // len(curves), 2)
        panel.marks += _curve(
            {points[each]: curve[each] for each in curve}, colours[name], labelled, drop
        )
    panel.marks += [points[name] for name in loose]
    trials = study.results.reference_weights if trial == REFERENCE_SET else [trial]
    return drawing.finished([*far, *view.small_print(trials, sampled=False)])


def sweeps(view: View, procedures: Collection[str]) -> dict[str, dict[str, float]]:
    """Return each curve's procedures, in the order of the numeric factor with the most levels."""
    curves: dict[str, dict[str, float]] = {}
    for grid, every in view.study.grids("procedures").items():
        members = {name: levels for name, levels in every.items() if name in procedures}
        sizes = {
            factor: len({levels[factor] for levels in members.values()})
            for factor in next(iter(members.values()), {})
            if all(type(levels.get(factor)) in (int, float) for levels in members.values())
        }
        swept = max(sizes, key=sizes.__getitem__, default=None)
        if swept is not None and sizes[swept] > 1:
            for name, levels in sorted(members.items(), key=lambda item: item[1][swept]):
                held = [f"{f} = {level_in_words(each)}" for f, each in levels.items() if f != swept]
                curves.setdefault(", ".join([grid, *held, f"by {swept}"]), {})[name] = levels[swept]
    return curves


def _curve(
    levels: Mapping[Cross, float], colour: str, labelled: int, drop: float
) -> Iterator[Mark]:
    """Label a few of the levels, `drop` below their points."""
    points = list(levels)
    for p in points:
        across = [p.x - p.x_margin, p.x + p.x_margin, math.nan, p.x, p.x]
        up = [p.y, p.y, math.nan, p.y - p.y_margin, p.y + p.y_margin]
        yield Line(across, up, colour, 0.7, alpha=0.5)
    yield Line([p.x for p in points], [p.y for p in points], colour, 1.5, marker="o", size=4.5)
    for place in sorted({round(n) for n in np.linspace(0, len(points) - 1, min(labelled, 8))}):
        yield Label(points[place].x, points[place].y - drop, f"{levels[points[place]]:.4g}", colour)


def _limits(view: View, trial: str, statistic: str) -> list[float]:
    rows = view.study.objectives.get((trial, view.study.baseline), [])
    return [row["limit"] for row in rows if row["statistic"] == statistic]


def _axis(
    view: View, trial: str, name: str, values: list[float], room: float, *, from_zero: bool = False
) -> Scale:
    meaning = view.study.meaning(trial, name)
    low, high = scales.padded(values, 0.12)
    if from_zero and meaning.threshold:
        low, high = -0.02 * high, min(high, 1.03)
    better = f"\n{meaning.better.capitalize()} is better" if meaning.better else ""
    return scales.numbers(
        (low, high), meaning.label, meaning.unit, most=6, room=room, suffix=better
    )
