"""Telling a slip of typing from the ordinary ups and downs of a yearly series.

The limits are assumed. They were chosen so that real survey and CPUE series pass.
"""

import math

import numpy as np
from numpy.typing import NDArray

from mse_core.arrays import Array
from mse_core.tables.cells import spaced

NEIGHBOURS = 4
# A fivefold slip can fall on a year that was low already, so the limit lies below five.
FAR = 4.2
FAR_FROM_FEW = 4.75
FAR_FROM_EACH = 2.5
FAR_FOR_STEADY = 3.0
# A series that often jumps, as recruitment does, must be this many of its larger steps away.
STEPS = 2.75
FAR_FOR_ANY = 200.0
# Two measurements hardly ever agree to this many digits.
COPIED_DIGITS = 5


def slip(years: NDArray[np.int64], values: Array, at: int, steady: bool) -> str | None:
    """Return what is odd about `values[at]`, if anything. The years are in order."""
    value, others = float(values[at]), np.delete(values, at)
    if not (others > 0).any():
        return None
    distance = np.abs(np.delete(years, at) - years[at])
    near = others[np.argsort(distance, kind="stable")[:NEIGHBOURS]]
    before = float(values[at - 1]) if steady and at == len(values) - 1 else 0
    if before > 0 and not before / FAR_FOR_STEADY < value < before * FAR_FOR_STEADY:
        return _far(value, before, f"the {spaced(before)} of {years[at - 1]}")
    if (near > 0).all() and (value == 0 or _stands_out(value, near, others[others > 0])):
        return _far_from_median(value, near, "the nearest years")
    if value > 0 and _apart(value, _middle(others[others > 0])) > math.log(FAR_FOR_ANY):
        return _far_from_median(value, others[others > 0], "the other years")
    digits = f"{value:.9e}".partition("e")[0].replace(".", "").rstrip("0")
    if not steady and at and value == values[at - 1] and len(digits) >= COPIED_DIGITS:
        return (
            f"{spaced(value)} is exactly the value of {years[at - 1]}. It was used as it stands: "
            "was it copied by mistake?"
        )
    return None


def _stands_out(value: float, near: Array, others: Array) -> bool:
    if len(near) < NEIGHBOURS:
        limit = math.log(FAR_FROM_FEW)
    else:
        larger_step = float(np.quantile(np.abs(np.diff(np.log(others))), 0.75))
        limit = max(math.log(FAR), STEPS * larger_step)
    beyond_each = not float(near.min()) / FAR_FROM_EACH < value < float(near.max()) * FAR_FROM_EACH
    return beyond_each and _apart(value, _middle(near)) > limit


def _middle(values: Array) -> float:
    return math.exp(np.median(np.log(values)))


def _apart(one: float, other: float) -> float:
    return abs(math.log(one) - math.log(other))


def _far_from_median(value: float, others: Array, which: str) -> str:
    middle = _middle(others)
    if len(others) == 1:
        return _far(value, middle, f"the {spaced(middle)} of the only other year")
    return _far(value, middle, f"{which}, which are near {spaced(float(f'{middle:.3g}'))}")


def _far(value: float, usual: float, described: str) -> str:
    if value == 0:
        return (
            f"0 is far from {described}. It was used as it stands: if the value is not known, "
            "write NA."
        )
    times = spaced(float(f"{max(value / usual, usual / value):.2g}"))
    return (
        f"{spaced(value)} is {times} times {'larger' if value > usual else 'smaller'} than "
        f"{described}. It was used as it stands: is a digit or the decimal mark wrong, or the "
        "unit (such as kt for t)?"
    )
