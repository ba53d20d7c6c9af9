"""How much memory and disk a study needs."""

import math
import shutil
from pathlib import Path

import numpy as np

from mse_core.engine.plan import Plan
from mse_core.errors import InputError
from mse_core.results.output_folder import UNFINISHED
from mse_core.results.schema import trial_variables

GIGABYTE = 1e9
MOST_IN_MEMORY = 4 * GIGABYTE


def require_room(plan: Plan, keep: int, out: Path | None) -> int:
    """Return the trajectories' bytes, if they fit in memory or on the disk of `out`."""
    size = sum(
        math.prod(variable.shape) * np.dtype(variable.dtype).itemsize
        for trial in plan.trials.values()
        for variable in trial_variables(trial, keep).values()
    )
    problem = f"the results would take {size / GIGABYTE:,.2f} GB, and the limit"
    if out is None:
        if size > MOST_IN_MEMORY:
            raise InputError(
                f"{problem} in memory is {MOST_IN_MEMORY / GIGABYTE:g} GB. "
                "Give `out` a folder, or set `keep` or `statistics_only`."
            )
        return size
    # Unfinished work is carried on, or discarded if need be, so its space counts as free.
    unfinished = sum(file.stat().st_size for file in (out / UNFINISHED).glob("*/*.nc"))
    if size > (room := shutil.disk_usage(out).free + unfinished):
        raise InputError(
            f"{problem} is the {room / GIGABYTE:,.2f} GB free on this disk. "
            "Use fewer sims, --keep N or --statistics-only."
        )
    return size
