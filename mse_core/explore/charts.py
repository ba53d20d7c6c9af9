"""The geometry of the page's charts. Matplotlib would take longer than the simulations do."""

from collections.abc import Sequence
from typing import NamedTuple

import attrs
import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

# The edges of the plotting area, within a picture that is 420 wide.
LEFT, RIGHT, TOP, BOTTOM = 52, 412, 26, 246


class Mark(NamedTuple):
    """Something to draw through these points. Its `look` is a class of the style sheet."""

    look: str
    x: ArrayLike
    y: ArrayLike
    colour: str = "#000"
    label: str = ""


class Axis(NamedTuple):
    unit: str = ""
    from_zero: bool = False
    is_years: bool = False


@attrs.frozen
class Scale:
    unit: str
    low: float
    high: float
    ends: tuple[int, int]
    labels: dict[float, str]

    @classmethod
    def fitted(cls, axis: Axis, values: Sequence[ArrayLike], ends: tuple[int, int]) -> "Scale":
        numbers = np.concatenate([np.ravel(each) for each in (*values, [0.0] * axis.from_zero)])
        numbers = numbers[np.isfinite(numbers)]
        low, high = (numbers.min(), numbers.max()) if len(numbers) else (0.0, 1.0)
        room = 0 if axis.is_years else 0.08 * (high - low) or 0.1 * abs(high) or 1
        low, high = low if axis.from_zero and low == 0 else low - room, max(high + room, low + 1e-9)
        locator = MaxNLocator(5, steps=[1, 2, 5, 10], integer=axis.is_years)
        ticks = [float(tick) for tick in locator.tick_values(low, high) if low <= tick <= high]
        size, word = (1000, "thousand") if max(high, -low) >= 10_000 else (1, "")
        unit = " ".join(filter(None, [word, {"1": "", "t": "tonnes"}.get(axis.unit, axis.unit)]))
        labels = {t: f"{round(t / size, 12) + 0:{'' if axis.is_years else ','}.8g}" for t in ticks}
        return cls(unit, low, high, ends, labels)

    def place(self, values: ArrayLike) -> list[float]:
        """Return positions in the picture. Infinity lies at its edge."""
        return list(np.interp(np.ravel(values), (self.low, self.high), self.ends).round(1).tolist())


@attrs.frozen
class Chart:
    x: Scale
    y: Scale
    marks: Sequence[Mark]

    @classmethod
    def of(cls, x: Axis, y: Axis, marks: Sequence[Mark]) -> "Chart":
        across = Scale.fitted(x, [mark.x for mark in marks], (LEFT, RIGHT))
        return cls(across, Scale.fitted(y, [mark.y for mark in marks], (BOTTOM, TOP)), marks)

    def points(self, mark: Mark) -> str:
        pairs = zip(self.x.place(mark.x), self.y.place(mark.y), strict=True)
        return " ".join(f"{x},{y}" for x, y in pairs if x == x and y == y)
