"""A drawing as SVG, written some fifty times faster than through matplotlib."""

import math
import re
from collections.abc import Iterator
from html import escape

import attrs
import numpy as np
from numpy.typing import ArrayLike

from mse_core.arrays import Array
from mse_core.plots.drawing import (
    GREY,
    GRID,
    INK,
    LINE,
    Band,
    Cross,
    Drawing,
    Label,
    Line,
    Mark,
    Panel,
    Scale,
    key_height,
    key_width,
    text_width,
)

_POINTS = 72
_FONT = "system-ui,'Segoe UI',Roboto,'Helvetica Neue',Arial,sans-serif"
# Each of matplotlib's markers: its corners, its turn in degrees, and its repeating radii.
_SHAPES: dict[str, tuple[int, int, tuple[float, ...]]] = {
    "s": (4, 45, (1.3,)),
    "D": (4, 0, (1.3,)),
    "d": (4, 0, (0.8, 1.3)),
    "^": (3, -90, (1.3,)),
    "v": (3, 90, (1.3,)),
    "<": (3, 180, (1.3,)),
    ">": (3, 0, (1.3,)),
    "h": (6, 30, (1.1,)),
    "*": (10, -90, (1.4, 0.6)),
    "P": (12, -18, (1.25, 1.25, 0.6)),
    "X": (12, 27, (1.25, 1.25, 0.6)),
}


def as_svg(drawing: Drawing) -> bytes:
    """Text stays text, so the reader's browser finds a font for any script."""
    width, depth = (round(_POINTS * inches, 1) for inches in (drawing.width, drawing.depth))
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{depth}pt" '
        f'viewBox="0 0 {width} {depth}" font-family="{_FONT}" fill="{INK}" stroke-linejoin="round">'
        '<rect width="100%" height="100%" fill="#fff"/>',
        *_key(drawing),
        *(part for panel in drawing.panels for part in _panel(panel)),
        _text(7, depth - 6, drawing.footnote, 7, above=1, colour=GREY),
        "</svg>",
    ]
    return "".join(parts).encode("utf-8", errors="replace")


def _key(drawing: Drawing) -> Iterator[str]:
    rows = drawing.key_rows or 1
    columns = [drawing.key[start : start + rows] for start in range(0, len(drawing.key), rows)]
    widths = [key_width([label for label, _ in column]) for column in columns]
    left = (drawing.width - sum(widths)) / 2
    for column, width in zip(columns, widths, strict=True):
        top = 0.06
        for label, sample in column:
            x, y = _POINTS * left, _POINTS * (top + LINE / 2)
            if isinstance(sample, Band):
                ends: Mark = attrs.evolve(sample, x=(0, 1), low=(0, 0), high=(1, 1))
            else:
                along = (0.5,) if sample.marker and not sample.width else (0, 0.5, 1)
                ends = attrs.evolve(sample, x=along, y=[0.5] * len(along))
            swatch = _mark(ends, Panel(0, 0, 0.22, 0.1, ""))
            yield f'<g transform="translate({x:.1f} {y - 3.6:.1f})">{swatch}</g>'
            yield _text(x + 20, y + 3.2, label, 9)
            top += key_height(label)
        left += width


def _panel(panel: Panel) -> Iterator[str]:
    width, height = _POINTS * panel.width, _POINTS * panel.height
    across, up = _placed(panel, panel.x.ticks, panel.y.ticks)
    grid = [f"M{x:.1f} 0V{height:.1f}" for x in across if panel.x.ruled]
    grid += [f"M0 {y:.1f}H{width:.1f}" for y in up if panel.y.ruled]
    yield f'<g transform="translate({_POINTS * panel.left:.1f} {_POINTS * panel.top:.1f})">'
    yield f'<path d="{"".join(grid)}" stroke="{GRID}" stroke-width=".6"/>'
    # An inner svg element clips what lies outside it.
    yield f'<svg width="{width:.1f}" height="{height:.1f}">'
    yield from (_mark(mark, panel) for mark in panel.marks)
    yield f'</svg><path d="M0 0V{height:.1f}H{width:.1f}" fill="none" stroke="#999"/>'
    yield _text(0, -5, panel.title, 9, above=1)
    for x, label in zip(across, panel.x.labels, strict=False):
        yield _text(x, height + 11, label, 8, anchor="middle")
    for y, label in zip(up, panel.y.labels, strict=False):
        yield _text(-4, y + 2.8, label, 8, anchor="end", above=0.5)
    yield _text(width / 2, height + 25, panel.x.title, 9, anchor="middle")
    beside = -10 - 0.85 * _POINTS * text_width(panel.y.labels)
    title = _text(-height / 2, beside, panel.y.title, 9, anchor="middle", above=1)
    yield f'<g transform="rotate(-90)">{title}</g></g>'


def _placed(panel: Panel, x: ArrayLike, y: ArrayLike) -> tuple[Array, Array]:
    def share(values: ArrayLike, scale: Scale) -> Array:
        low, high = scale.limits
        shares: Array = (np.atleast_1d(np.asarray(values, float)) - low) / (high - low)
        return shares.clip(-1e3, 1e3)

    return _POINTS * panel.width * share(x, panel.x), _POINTS * panel.height * (
        1 - share(y, panel.y)
    )


def _mark(mark: Mark, panel: Panel) -> str:
    if isinstance(mark, Label):
        (x,), (y,) = _placed(panel, mark.x, mark.y)
        shift, anchor = (-5, "end") if mark.leftward else (5, "start")
        return _text(x + shift, y + 2.5, mark.text, 7, anchor=anchor, colour=mark.colour)
    if isinstance(mark, Cross):
        across = [mark.x - mark.x_margin, mark.x + mark.x_margin, math.nan, mark.x, mark.x]
        up = [mark.y, mark.y, math.nan, mark.y - mark.y_margin, mark.y + mark.y_margin]
        centre = Line(mark.x, mark.y, mark.colour, 0, marker=mark.marker, size=8)
        return _mark(Line(across, up, mark.colour, 1.2), panel) + _mark(centre, panel)
    if isinstance(mark, Band):
        xs, ys = _placed(
            panel, np.append(mark.x, np.flip(mark.x)), np.append(mark.low, np.flip(mark.high))
        )
        outline = _path(xs[np.isfinite(ys)], ys[np.isfinite(ys)])
        return f'<path d="{outline}z" fill="{mark.colour}" opacity="{mark.alpha}"/>'
    xs, ys = _placed(panel, mark.x, mark.y)
    dashes = ' stroke-dasharray="3.5 1.6"' * mark.dashed
    line = (
        f'<path d="{_path(xs, ys)}" fill="none" stroke="{mark.colour}" '
        f'stroke-width="{mark.width}" opacity="{mark.alpha}"{dashes}/>'
        if mark.width
        else ""
    )
    return line + (_markers(xs, ys, mark) if mark.marker else "")


def _path(xs: Array, ys: Array) -> str:
    steps, pen = [], "M"
    for x, y in zip(xs.tolist(), ys.tolist(), strict=True):
        if math.isnan(x + y):
            pen = "M"
        else:
            steps.append(f"{pen}{x:.1f} {y:.1f}")
            pen = " "
    return "".join(steps)


def _markers(xs: Array, ys: Array, line: Line) -> str:
    drawn = np.isfinite(xs + ys)
    points, radius = zip(xs[drawn].tolist(), ys[drawn].tolist(), strict=True), line.size / 2
    if line.marker in _SHAPES:
        corners, turn, radii = _SHAPES[line.marker]
        angles = np.radians(turn + 360 * np.arange(corners) / corners)
        across, up = radius * np.resize(radii, corners) * np.array([np.cos(angles), np.sin(angles)])
        shapes = [f'<path d="{_path(x + across, y + up)}z"/>' for x, y in points]
    else:
        shapes = [f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius:g}"/>' for x, y in points]
    edge = ' stroke="#fff" stroke-width=".5"' * (line.alpha == 1)
    return f'<g fill="{line.colour}" fill-opacity="{line.alpha}"{edge}>{"".join(shapes)}</g>'


def _text(
    x: float,
    y: float,
    text: str,
    size: float,
    *,
    anchor: str = "start",
    above: float = 0,
    colour: str = INK,
) -> str:
    """`above` is the share of any further lines that go above `y`."""
    lines, pitch = re.sub(r"[\x00-\x09\x0b-\x1f]", " ", text).splitlines(), 1.25 * size
    first = y - above * pitch * (len(lines) - 1)
    return "".join(
        f'<text x="{x:.1f}" y="{first + pitch * index:.1f}" font-size="{size}" '
        f'text-anchor="{anchor}" fill="{colour}">{escape(line, quote=False)}</text>'
        for index, line in enumerate(lines)
    )
