"""A figure as plain data, laid out by arithmetic.

The report writes it straight to SVG, and the public functions turn it into a matplotlib figure.
Boxes are in inches from the top left, and the sizes of lines and markers are in points.
"""

import re
import textwrap
from collections.abc import Sequence

import attrs
from numpy.typing import ArrayLike

WIDTH = 9.0
LINE = 0.16
CHARACTER = 0.078
INK, GREY, GRID = "#222222", "#555555", "#e6e6e6"


@attrs.frozen(eq=False)
class Line:
    """Points, joined unless `width` is 0. NaN breaks the line."""

    x: ArrayLike = ()
    y: ArrayLike = ()
    colour: str = INK
    width: float = 1.0
    dashed: bool = False
    alpha: float = 1.0
    marker: str = ""
    size: float = 6.5
    name: str | None = None


@attrs.frozen(eq=False)
class Band:
    x: ArrayLike = ()
    low: ArrayLike = ()
    high: ArrayLike = ()
    colour: str = GREY
    alpha: float = 1.0


@attrs.frozen
class Cross:
    """A marker with a bar each way."""

    x: float
    y: float
    x_margin: float
    y_margin: float
    colour: str
    marker: str


@attrs.frozen
class Label:
    """Small text that starts just right of a point, or ends just left of it."""

    x: float
    y: float
    text: str
    colour: str = INK
    leftward: bool = False


Mark = Line | Band | Cross | Label


@attrs.frozen
class Scale:
    """An axis. One of numbers has the `divisor` by which its labels differ from its values."""

    limits: tuple[float, float] = (0, 1)
    ticks: Sequence[float] = ()
    labels: Sequence[str] = ()
    title: str = ""
    ruled: bool = True
    divisor: float | None = None

    def unlabelled(self) -> "Scale":
        return Scale(self.limits, self.ticks)


@attrs.define(eq=False)
class Panel:
    left: float
    top: float
    width: float
    height: float
    title: str
    x: Scale = Scale()
    y: Scale = Scale()
    marks: list[Mark] = attrs.field(factory=list)

    def rule(self, *, x: float | None = None, y: float | None = None, colour: str = INK) -> None:
        """Add a dashed line across the whole panel, once its scales are set."""
        across, up = self.x.limits if x is None else (x, x), self.y.limits if y is None else (y, y)
        self.marks.append(Line(across, up, colour, 0.9, dashed=True))


@attrs.define(eq=False)
class Drawing:
    """A figure that grows downwards, a row at a time."""

    width: float = WIDTH
    depth: float = 0.08
    panels: list[Panel] = attrs.field(factory=list)
    key: list[tuple[str, Line | Band]] = attrs.field(factory=list)
    key_rows: int = 0
    footnote: str = ""

    def add_key(self, entries: Sequence[tuple[str, Line | Band]]) -> None:
        """Add a legend across the top, before any row."""
        if not entries:
            return
        self.key = [(wrapped(label, 2.6), sample) for label, sample in entries]
        labels = [label for label, _ in self.key]
        for rows in range(1, len(labels) + 1):
            columns = [labels[start : start + rows] for start in range(0, len(labels), rows)]
            if sum(map(key_width, columns)) <= self.width - 0.1:
                break
        self.key_rows = rows
        self.depth += max(sum(map(key_height, column)) for column in columns) + 0.1

    def add_row(
        self,
        titles: Sequence[str],
        height: float,
        *,
        columns: int = 0,
        left: float = 0.8,
        gap: float = 0.14,
        below: float = 0.34,
    ) -> list[Panel]:
        """Add a panel under each title, in a row with room for `columns`."""
        columns = columns or len(titles)
        width = (self.width - left - 0.2 - gap * (columns - 1)) / columns
        titles = [wrapped(title, width + gap / 2) for title in titles]
        self.depth += LINE * max(len(title.splitlines()) for title in titles) + 0.06
        row = [
            Panel(left + index * (width + gap), self.depth, width, height, title)
            for index, title in enumerate(titles)
        ]
        self.panels += row
        self.depth += height + below
        return row

    def finished(self, footnotes: Sequence[str]) -> "Drawing":
        """Add small print, which goes wherever the figure is copied."""
        self.footnote = wrapped("\n".join(footnotes), 1.2 * (self.width - 0.3))
        self.depth += 0.13 * len(self.footnote.splitlines())
        return self


class _NameWrapper(textwrap.TextWrapper):
    """Also breaks names such as grid[movement_odds=3] where their parts meet."""

    wordsep_re = re.compile(r"(\s+|[^\s\[=_-]*[\[=_-]+)")


def wrapped(text: str, inches: float) -> str:
    wrapper = _NameWrapper(max(int(inches / CHARACTER), 8))
    return "\n".join(map(wrapper.fill, text.splitlines()))


def text_width(texts: Sequence[str]) -> float:
    return CHARACTER * max((len(line) for text in texts for line in text.splitlines()), default=0)


def key_width(labels: Sequence[str]) -> float:
    return 0.92 * text_width(labels) + 0.45


def key_height(label: str) -> float:
    return LINE * len(label.splitlines()) + 0.05


def blocks_of(count: int, most: int) -> int:
    """Return the columns that spread panels evenly over as few rows as possible."""
    return -(-count // -(-count // most))
