"""Checks on what plug-ins return. Each names the first year and simulation at fault."""

import numpy as np

from mse_core.arrays import Array, Indices, Mask
from mse_core.errors import PluginError, at_simulation

# Far above rounding error, and far below anything that matters.
TOLERANCE = 1e-9
# Read as whole numbers, NaN and negative numbers lie above infinity, so one pass finds all three.
_INFINITY = np.float64(np.inf).view(np.uint64)


def require_shape(name: str, value: object, shape: tuple[int, ...]) -> None:
    """Refuse anything but an array of this shape."""
    if not isinstance(value, np.ndarray):
        raise PluginError(f"{name} must be a NumPy array, not {type(value).__name__}.")
    if value.shape != shape:
        raise PluginError(
            f"{name} has the shape {value.shape}, not {shape}. The simulation is the last axis."
        )


def require_valid(
    name: str, values: Array, sims: Indices, first_year: int | None = None, *, signed: bool = False
) -> None:
    """Refuse NaN, infinity and, unless `signed`, negative numbers.

    With `first_year`, the first axis is the year.
    """
    if not signed and values.dtype == float and values.view(np.uint64).max(initial=0) < _INFINITY:
        return
    valid = np.isfinite(values) if signed else np.isfinite(values) & (values >= 0)
    if not valid.all():
        wrong = ~valid
        rule = "finite" if signed else "finite and not negative"
        where = first_place(wrong, sims, first_year)
        error = PluginError(f"{name} is {values[wrong][0]:g} in {where}. It must be {rule}.")
        raise at_simulation(int(sims[np.argwhere(wrong)[0, -1]]), error)


def first_place(wrong: Mask, sims: Indices, first_year: int | None) -> str:
    """Return the year and simulation of the first true element."""
    index = np.argwhere(wrong)[0]
    year = "" if first_year is None else f"{first_year + index[0]}, "
    return f"{year}simulation {sims[index[-1]]}"
