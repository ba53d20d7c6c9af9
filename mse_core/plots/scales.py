"""Axes with round numbers."""

import math
from collections.abc import Iterable

from mse_core.plots.drawing import Scale, wrapped


def numbers(
    limits: tuple[float, float],
    name: str = "",
    unit: str = "1",
    *,
    most: int = 4,
    beside: float = 0,
    room: float = 9.0,
    suffix: str = "",
) -> Scale:
    """Return an axis whose title has its unit, and is wrapped to `room` inches.

    `beside` is the largest mass on the axes that it will be read against, to share their unit.
    """
    thousands = unit == "t" and max(beside, *map(abs, limits)) >= 10_000
    divisor, ticks = 1000 if thousands else 1, round_values(*limits, most)
    title = name if unit == "1" else f"{name} ({'kt' if thousands else unit})"
    labels = [tick_label(tick, divisor) for tick in ticks]
    return Scale(limits, ticks, labels, wrapped(title + suffix, room), divisor=divisor)


def years(first: float, last: float, most: int) -> Scale:
    # A label at the right edge would run into the next panel's first.
    end = last - 0.08 * (last - first)
    ticks = [year for year in round_values(first, last, most, least=1) if year <= end]
    if len(ticks) < 2 and most < 5:
        return years(first, last, most + 1)
    return Scale((first, last), ticks, [f"{year:.0f}" for year in ticks])


def round_values(low: float, high: float, most: int, least: float = 0) -> list[float]:
    """Return the multiples of 1, 2 or 5 times a power of ten that cut a range into few parts."""
    rough = max((high - low) / most, least)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * size for size in (1, 2, 5, 10) if power * size >= 0.999 * rough)
    return [
        step * n for n in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    ]


def tick_label(value: float, divisor: float) -> str:
    return f"{round(value / divisor, 12) + 0.0:,.10g}"


def padded(values: Iterable[float], margin: float) -> tuple[float, float]:
    """Return limits that hold the finite values, with a share of their range to spare."""
    finite = [value for value in values if math.isfinite(value)] or [0.0]
    low, high = min(finite), max(finite)
    spare = margin * (high - low if high - low > 1e-6 * abs(high) else abs(high) or 1)
    return low - spare, high + spare
