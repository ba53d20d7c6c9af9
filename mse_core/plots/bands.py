"""A quantity through time: its median, two bands and a few single simulations."""

from collections.abc import Iterator, Mapping, Sequence

import attrs
import numpy as np

from mse_core.arrays import Array
from mse_core.plots import scales
from mse_core.plots.drawing import GREY, INK, Band, Drawing, Line, Mark, blocks_of
from mse_core.plots.view import View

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


def draw_strips(strips: Sequence[Strip], view: View, trial: str, level_name: str) -> Drawing:
    """Return a row for each quantity and a column for each procedure, on one scale in a row."""
    drawing = Drawing()
    drawing.add_key(_key(strips, level_name))
    names = list(strips[0].projected)
    columns = blocks_of(len(names), _MOST_COLUMNS)
    # Narrow panels keep their room for the projection.
    recent = slice(-(_RECENT_YEARS if columns > 3 else MOST_YEARS_DRAWN), None)
    years = scales.years(*_span(strips, recent), 3 if columns > 3 else 5)
    pasts = [None if strip.past is None else quantiles(strip.past[recent]) for strip in strips]
    bands = [{name: quantiles(each) for name, each in strip.projected.items()} for strip in strips]
    rows = list(zip(strips, pasts, bands, strict=True))
    limits = [_limits([*own.values(), past], strip.levels) for strip, past, own in rows]
    masses = [high for strip, (_, high) in zip(strips, limits, strict=True) if strip.unit == "t"]
    for (strip, past, own), ends in zip(rows, limits, strict=True):
        scale = scales.numbers(
            ends, strip.name, strip.unit, beside=max(masses, default=0), room=_HEIGHT + 0.2
        )
        dated = strip is strips[-1]
        for start in range(0, len(names), columns):
            block, below = names[start : start + columns], 0.34 if dated else 0.12
            panels = drawing.add_row(block, _HEIGHT, columns=columns, left=0.9, below=below)
            for panel, name in zip(panels, block, strict=True):
                panel.x = years if dated else years.unlabelled()
                panel.y = scale if panel is panels[0] else scale.unlabelled()
                panel.marks += _marks(strip, name, own[name], past, view.looks[name].colour)
                for level in strip.levels:
                    panel.rule(y=level)
    return drawing.finished(view.small_print([trial]))


def quantiles(values: Array) -> Array:
    """Return the quantiles of each year, over the simulations that have a value in it."""
    # Sorting puts NaN last, and is quicker than NumPy's own quantiles.
    ordered, last = np.sort(values, axis=1), np.maximum((values == values).sum(axis=1) - 1, 0)
    places, rows = np.multiply.outer(QUANTILES, last), np.arange(len(values))
    below, above = (ordered[rows, way(places).astype(int)] for way in (np.floor, np.ceil))
    between: Array = below + places % 1 * (above - below)
    return between


def _span(strips: Sequence[Strip], recent: slice) -> tuple[int, int]:
    start = strips[0].first_year
    first = start - max(0 if strip.past is None else len(strip.past[recent]) for strip in strips)
    last = start + len(next(iter(strips[0].projected.values()))) - 1
    return (first, last) if last > first else (first - 1, last + 1)


def _limits(bands: Sequence[Array | None], levels: Sequence[float]) -> tuple[float, float]:
    values = np.concatenate([[0.0, *levels], *(band.ravel() for band in bands if band is not None)])
    values = values[np.isfinite(values)]
    return values.min(), 1.06 * values.max() or 1.0


def _marks(
    strip: Strip, name: str, bands: Array, past: Array | None, colour: str
) -> Iterator[Mark]:
    singles = strip.projected[name][:, :SINGLE_SIMS].T
    years = strip.first_year + np.arange(bands.shape[1], dtype=float)
    if strip.past is not None and past is not None:
        yield from _bands(np.arange(-past.shape[1], 0, dtype=float) + strip.first_year, past, INK)
        # The projection starts from the last year of the past, so that the two join.
        years = np.append(years[0] - 1, years)
        bands = np.column_stack([past[:, -1], bands])
        singles = np.column_stack([strip.past[-1, :SINGLE_SIMS], singles])
    *spread, median = _bands(years, bands, colour)
    drawn = _thinned(len(years))
    yield from spread
    yield from (Line(years[drawn], single[drawn], INK, 0.45, alpha=0.55) for single in singles)
    yield median


def _bands(years: Array, bands: Array, colour: str) -> list[Mark]:
    drawn = _thinned(len(years))
    years, bands = years[drawn], bands[:, drawn]
    if len(years) == 1:
        # One year has no width of its own.
        years, bands = years + np.array([-0.3, 0.3]), bands.repeat(2, axis=1)
    return [
        Band(years, bands[0], bands[4], colour, _OUTER),
        Band(years, bands[1], bands[3], colour, _INNER),
        Line(years, bands[2], colour, 1.7, name="median"),
    ]


def _thinned(years: int) -> list[int]:
    return sorted({*range(0, years, -(-years // MOST_YEARS_DRAWN)), years - 1})


def _key(strips: Sequence[Strip], level_name: str) -> list[tuple[str, Line | Band]]:
    entries: list[tuple[str, Line | Band]] = [
        ("Median", Line(colour=GREY, width=1.7)),
        ("50% of simulations", Band(alpha=_OUTER + _INNER)),
        ("90% of simulations", Band(alpha=_OUTER)),
        ("Single simulations", Line(width=0.45)),
    ]
    if any(strip.levels for strip in strips):
        entries.append((level_name, Line(width=0.9, dashed=True)))
    return entries
