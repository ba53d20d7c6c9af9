"""The F that takes a given catch."""

import numpy as np

from mse_core import Array
from mse_stock.ages.fishing import LifeTable, pick

# The step that follows a miss this small leaves an error far smaller still.
_NEAR = 1e-7
_MAX_STEPS = 80
_EMPTY = 1e-100


def solve_f(table: LifeTable, numbers: Array, wanted: Array, highest: Array) -> Array:
    """Return the F that catches `wanted`, or `highest` if that catches less.

    F / catch is almost a straight line in F, so each step draws that line through the last two
    tries, and halves the interval if the line leads out of it. Each simulation stops by its own
    progress, so its F does not depend on the rest of the batch.
    """
    exploitable = table.catch_per_f(table.live(numbers, np.zeros(1))[1])
    solved = np.where(wanted > 0, highest, 0.0)
    (keep,) = (unsolved,) = np.nonzero((wanted > 0) & (exploitable > _EMPTY))
    wanted, cap, last_ratio = wanted[keep], solved[keep], 1 / exploitable[keep]
    f = np.minimum(wanted * last_ratio, cap)
    last_f, low, high = np.zeros_like(f), np.zeros_like(f), np.full_like(f, np.inf)
    for _ in range(_MAX_STEPS):
        if not len(keep):
            break
        if len(keep) < numbers.shape[1]:
            table, numbers = table.columns(keep), pick(numbers, keep)
        ratio = 1 / table.catch_per_f(table.live(numbers, f)[1])
        miss = f / (ratio * wanted) - 1
        low, high = np.where(miss < 0, f, low), np.where(miss < 0, high, f)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            slope = (ratio - last_ratio) / (f - last_f)
            line = wanted * (ratio - slope * f) / np.maximum(1 - wanted * slope, 0)
        near = np.abs(miss) < _NEAR
        fallback = np.where(near, f, (low + high) / 2)
        proposal = np.minimum(np.where((low <= line) & (line <= high), line, fallback), cap)
        solved[unsolved] = proposal
        (keep,) = np.nonzero(~near & (low < cap))
        unsolved, last_f, last_ratio = unsolved[keep], f[keep], ratio[keep]
        f, wanted, cap, low, high = (each[keep] for each in (proposal, wanted, cap, low, high))
    return solved
