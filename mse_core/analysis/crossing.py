"""Closing in on the value of a parameter at which a statistic crosses a limit."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from mse_core.analysis.limits import Limit
from mse_core.analysis.probe import Dial, Probe, Reading
from mse_core.errors import InputError
from mse_core.execution.searches import Search

# A smooth statistic is solved to the lesser of these shares of the range and of the answer.
_OF_RANGE, _OF_ANSWER = 1e-6, 5e-5
_FINEST = 1e-18
# One that moves in steps is solved to this share of the answer's own Monte Carlo error.
_OF_ERROR = 0.05


class Curve:
    """The statistics at each value that a search has tried."""

    def __init__(self, probe: Probe, names: Sequence[str], *, must_exist: bool) -> None:
        self.probe, self.dial = probe, probe.dial
        self.at: dict[float, dict[str, float]] = {}
        self._names, self._must_exist = names, must_exist

    def read(self, *values: float) -> Search[list[Reading]]:
        readings = yield from self.probe.read(values, self._names)
        for value, reading in zip(values, readings, strict=True):
            self.at[value] = {name: reading.value(name) for name in self._names}
            for name in self._names if self._must_exist else ():
                if math.isnan(self.at[value][name]):
                    raise InputError(f"{name} is undefined at {self.dial.in_words(value)}.")
        return readings

    def overshoots(self, limit: Limit) -> dict[float, float]:
        return {value: limit.overshoot(found[limit.statistic]) for value, found in self.at.items()}


def precision(dial: Dial, value: float) -> float:
    """Return how far from a tight answer the other side of the limit can be."""
    if dial.is_whole:
        return 1
    closest = min(_OF_RANGE * dial.span, _OF_ANSWER * abs(value))
    return max(closest, _FINEST * dial.span, 4 * math.ulp(value))


def crossing(
    curve: Curve, limit: Limit, safe: float, unsafe: float
) -> Search[tuple[float, float, float]]:
    """Close in on a limit from both sides. Return both, and roughly the error of their place."""
    dial, name = curve.dial, limit.statistic
    at_safe, at_unsafe = yield from curve.read(safe, unsafe)
    newest, other, dropped = safe, unsafe, None
    widths = [math.inf, math.inf]
    while True:
        over, width = curve.overshoots(limit), abs(safe - unsafe)
        se = (at_safe.estimate(name) - limit.level).se
        error = _error_of_place(over, safe, unsafe, se)
        tolerance = precision(dial, safe)
        changed = _steps_between(at_safe, at_unsafe, name)
        if changed and _OF_ERROR * error > tolerance:
            # With few simulations one step is large, and the answer must be on the last safe one.
            on_last_step = changed == 1 or -over[safe] <= 2 * _OF_ERROR * se
            tolerance = _OF_ERROR * error if on_last_step else min(_OF_ERROR * error, width / 2)
        if width <= tolerance or width <= precision(dial, safe):
            return safe, unsafe, error
        is_slow = width > widths[-2] / 2
        share = 0.5 if dropped is None or is_slow else _share_along(over, newest, other, dropped)
        if is_slow and changed and dropped is not None:
            # Small moves from one side mean that the limit is near, so a longer one brackets it.
            share = min(share, 2 * abs(newest - dropped) / width)
        least = min(0.5, max(0.9 * tolerance, dial.is_whole) / width)
        guess = dial.allowed(newest + min(max(share, least), 1 - least) * (other - newest))
        widths.append(width)
        (reading,) = yield from curve.read(guess)
        if limit.overshoot(curve.at[guess][name]) <= 0:
            dropped, safe, at_safe, other = safe, guess, reading, unsafe
        else:
            dropped, unsafe, at_unsafe, other = unsafe, guess, reading, safe
        newest = guess


def _share_along(over: Mapping[float, float], newest: float, other: float, dropped: float) -> float:
    """Return where to try next, as a share of the way from `newest` to `other`.

    This is inverse quadratic interpolation where the three points allow it, and otherwise a half
    (Chandrupatla, A new hybrid quadratic/bisection algorithm for finding the zero of a nonlinear
    function without using derivatives).
    """
    a, b, c = over[newest], over[other], over[dropped]
    place, level = (newest - other) / (dropped - other), (a - b) / (c - b)
    if not (level**2 < place and (1 - level) ** 2 < 1 - place):
        return 0.5
    reach = (dropped - newest) / (other - newest)
    return a / (b - a) * c / (b - c) + reach * a / (c - a) * b / (c - b)


def _error_of_place(over: Mapping[float, float], safe: float, unsafe: float, se: float) -> float:
    """Return the statistic's error over its slope, taken to the nearest values clear of noise."""
    distances = []
    for origin, sign in ((safe, 1), (unsafe, -1)):
        clear = [value for value in over if 2 * se < sign * over[value] < math.inf]
        if clear:
            nearest = min(clear, key=lambda value: abs(value - origin))
            distances.append(abs(nearest - origin) / abs(over[nearest]))
    return se * min(distances) if distances else math.nan


def _steps_between(one: Reading, other: Reading, name: str) -> int:
    """Return how many simulations differ if a statistic moves in steps, and 0 if it is smooth.

    In steps, a simulation takes a value that others already have. Smoothly, it takes a new one.
    """
    first, second = (np.stack(each.by_trial[name]) for each in (one, other))
    if first.dtype != bool:
        levels = [np.unique(values) for values in (first, second)]
        if len(np.union1d(*levels)) > max(map(len, levels)):
            return 0
    return int((first != second).reshape(-1, first.shape[-1]).any(axis=0).sum())
