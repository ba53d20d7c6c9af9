"""One statistic against another: as a rule, risk against catch."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from mse_core.analysis.comparison import CRITICAL_VALUE
from mse_core.errors import InputError
from mse_core.plots.canvas import Canvas, marker_key, number_axis, styled, wrapped
from mse_core.plots.study import Study, in_words
from mse_core.scenario.objects import REFERENCE_SET

if TYPE_CHECKING:
    from mse_core.results.reading import Results


@styled
def plot_trade_off(
    results: "Results", trial: str | None = None, x: str | None = None, y: str | None = None
) -> Figure:
    """Draw each procedure by two statistics, with 95% Monte Carlo intervals.

    The defaults are the reference set and the first two headline statistics. Where no catch lies
    at zero it is a level line, so that it does not squeeze the other procedures together.
    """
    study = Study(results)
    trial = study.basis if trial in (None, REFERENCE_SET) else study.trial_or_first(trial)
    unused = (name for name in study.statistics(trial) if name not in (x, y))
    x = x or next(unused, None)
    y = y or next(unused, None)
    if x is None or y is None:
        raise InputError("a trade-off needs two statistics.")
    for name in (x, y):
        study.require_statistic(trial, name)
    across, up = study.scores(trial, x), study.scores(trial, y)
    looks = {name: look for name, look in study.looks.items() if name in across and name in up}
    closed = study.no_catch
    as_line = closed if closed in looks and len(looks) > 1 and across[closed].value == 0 else None
    points = {name: look for name, look in looks.items() if name != as_line}

    canvas = Canvas(6.2)
    key = marker_key(points)
    if as_line:
        key.append((as_line, Line2D([], [], color=looks[as_line].colour, linestyle="--")))
    if key:
        canvas.key(key)
    (panel,) = canvas.row([""], 3.0, left=0.85, below=0.68)
    if as_line:
        panel.axhline(up[as_line].value, color=looks[as_line].colour, linestyle="--")
    for name, look in points.items():
        panel.errorbar(
            across[name].value,
            up[name].value,
            xerr=np.nan_to_num(CRITICAL_VALUE * across[name].se),
            yerr=np.nan_to_num(CRITICAL_VALUE * up[name].se),
            color=look.colour,
            marker=look.marker,
            markersize=8,
            markeredgecolor="white",
            elinewidth=1.2,
        )
    panel.margins(0.15)
    panel.autoscale_view()
    if study.meaning(trial, y).threshold:
        panel.set_ylim(-0.02 * panel.get_ylim()[1], min(panel.get_ylim()[1], 1.03))
    for axis, name, room in ((panel.xaxis, x, 5.0), (panel.yaxis, y, 3.3)):
        meaning = study.meaning(trial, name)
        label = number_axis(axis, in_words(name), meaning.unit, ticks=6)
        better = f"; {meaning.better} is better" if meaning.better else ""
        axis.set_label_text(wrapped(label + better, room))
    trials = results.reference_weights if trial == REFERENCE_SET else [trial]
    return canvas.finish(study.small_print(trials))
