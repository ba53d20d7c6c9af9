"""A quantity through time: its median, two bands and a few single simulations."""

from collections.abc import Mapping, Sequence

import attrs
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from mse_core.arrays import Array
from mse_core.plots.canvas import INK, Canvas, grid_without_ticks, number_axis, wrapped
from mse_core.plots.study import Study

QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)
SINGLE_SIMS = 3
# More points than this cannot be seen in a panel, and only swell the file.
MOST_YEARS_DRAWN = 100
_RECENT_YEARS = 10
_MOST_COLUMNS = 5
_HEIGHT = 1.55
_OUTER, _INNER = 0.18, 0.3


@attrs.frozen(eq=False)
class Strip:
    """One quantity under each procedure. Arrays are (year, sim)."""

    name: str
    unit: str
    first_year: int
    projected: Mapping[str, Array]
    past: Array | None = None
    levels: Sequence[float] = ()


def draw_strips(strips: Sequence[Strip], study: Study, trial: str, level_name: str) -> Figure:
    """Return a row for each quantity and a column for each procedure, on one scale in a row."""
    canvas = Canvas()
    canvas.key(_key(strips, level_name))
    names = list(strips[0].projected)
    blocks = -(-len(names) // _MOST_COLUMNS)
    columns = -(-len(names) // blocks)
    # Narrow panels keep their room for the projection.
    recent = slice(-(_RECENT_YEARS if columns > 3 else MOST_YEARS_DRAWN), None)
    span = _span(strips, recent)
    rows, largest = [], 0.0
    for strip in strips:
        past = None if strip.past is None else _quantiles(strip.past[recent])
        bands = {name: _quantiles(values) for name, values in strip.projected.items()}
        limits = _limits([*bands.values(), *([] if past is None else [past])], strip.levels)
        largest = max(largest, limits[1]) if strip.unit == "t" else largest
        for start in range(0, len(names), columns):
            block = names[start : start + columns]
            dated = strip is strips[-1]
            below = 0.34 if dated else 0.12
            panels = canvas.row(block, _HEIGHT, columns=columns, left=0.9, below=below)
            for panel, name in zip(panels, block, strict=True):
                panel.set(xlim=span, ylim=limits)
                _draw(panel, strip, name, bands[name], past, study.looks[name].colour)
                _mark_years(panel, 3 if columns > 3 else 5, labelled=dated)
            rows.append((strip, panels))
    for strip, (first, *others) in rows:
        label = number_axis(first.yaxis, strip.name, strip.unit, beside=largest)
        first.set_ylabel(wrapped(label, _HEIGHT + 0.2))
        for panel in others:
            grid_without_ticks(panel, "y", first.get_yticks().tolist())
    return canvas.finish(study.small_print([trial]))


def _span(strips: Sequence[Strip], recent: slice) -> tuple[int, int]:
    start = strips[0].first_year
    first = start - max(0 if strip.past is None else len(strip.past[recent]) for strip in strips)
    last = start + len(next(iter(strips[0].projected.values()))) - 1
    return (first, last) if last > first else (first - 1, last + 1)


def _mark_years(panel: Axes, most: int, *, labelled: bool) -> None:
    first, last = panel.get_xlim()
    rounded = MaxNLocator(most, integer=True, steps=[1, 2, 5, 10]).tick_values(first, last)
    # A label at the right edge would run into the next panel's first.
    years = [int(year) for year in rounded if first <= year <= last - 0.08 * (last - first)]
    if len(years) < 2 and most < 5:
        _mark_years(panel, most + 1, labelled=labelled)
    elif labelled:
        panel.set_xticks(years, list(map(str, years)))
    else:
        grid_without_ticks(panel, "x", years)


def _quantiles(values: Array) -> Array:
    return np.quantile(values, QUANTILES, axis=1)


def _limits(bands: Sequence[Array], levels: Sequence[float]) -> tuple[float, float]:
    values = np.concatenate([[0.0, *levels], *(band.ravel() for band in bands)])
    values = values[np.isfinite(values)]
    return values.min(), 1.06 * values.max() or 1.0


def _draw(
    panel: Axes, strip: Strip, name: str, bands: Array, past: Array | None, colour: str
) -> None:
    singles = strip.projected[name][:, :SINGLE_SIMS].T
    years = strip.first_year + np.arange(bands.shape[1], dtype=float)
    if strip.past is not None and past is not None:
        _bands(panel, np.arange(-past.shape[1], 0, dtype=float) + strip.first_year, past, INK)
        # The projection starts from the last year of the past, so that the two join.
        years = np.append(years[0] - 1, years)
        bands = np.column_stack([past[:, -1], bands])
        singles = np.column_stack([strip.past[-1, :SINGLE_SIMS], singles])
    _bands(panel, years, bands, colour)
    drawn = _thinned(len(years))
    panel.plot(years[drawn], singles.T[drawn], color=INK, linewidth=0.45, alpha=0.55, zorder=1.9)
    for level in strip.levels:
        panel.axhline(level, color=INK, linewidth=0.9, linestyle="--")


def _bands(panel: Axes, years: Array, bands: Array, colour: str) -> None:
    drawn = _thinned(len(years))
    years, bands = years[drawn], bands[:, drawn]
    if len(years) == 1:
        # One year has no width of its own.
        years, bands = years + np.array([-0.3, 0.3]), bands.repeat(2, axis=1)
    panel.fill_between(years, bands[0], bands[4], color=colour, alpha=_OUTER, linewidth=0)
    panel.fill_between(years, bands[1], bands[3], color=colour, alpha=_INNER, linewidth=0)
    panel.plot(years, bands[2], color=colour, linewidth=1.7, gid="median")


def _thinned(years: int) -> list[int]:
    return sorted({*range(0, years, -(-years // MOST_YEARS_DRAWN)), years - 1})


def _key(strips: Sequence[Strip], level_name: str) -> list[tuple[str, Artist]]:
    grey = "#555555"
    entries: list[tuple[str, Artist]] = [
        ("Median", Line2D([], [], color=grey, linewidth=1.7)),
        ("50% of simulations", Patch(color=grey, alpha=_OUTER + _INNER, linewidth=0)),
        ("90% of simulations", Patch(color=grey, alpha=_OUTER, linewidth=0)),
        ("Single simulations", Line2D([], [], color=INK, linewidth=0.45)),
    ]
    if any(strip.levels for strip in strips):
        entries.append((level_name, Line2D([], [], color=INK, linewidth=0.9, linestyle="--")))
    return entries
