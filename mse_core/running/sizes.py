"""How much memory and disk a study needs."""

import math
import shutil
from pathlib import Path

import numpy as np

from mse_core.engine.batch import DEFAULT_BATCH_SIZE
from mse_core.engine.plan import Plan
from mse_core.errors import InputError
from mse_core.results.output_folder import UNFINISHED
from mse_core.results.schema import trial_variables
from mse_core.streams import BLOCK_SIZE

GIGABYTE = 1e9
MOST_IN_MEMORY = 4 * GIGABYTE
# The default batch shrinks to keep its trajectories within this. A chosen one may take more.
USUAL_BATCH = 0.25 * GIGABYTE
LARGEST_BATCH = 16 * GIGABYTE


def batch_size(plan: Plan, chosen: int | None) -> int:
    """Return the number of simulations to run at a time."""
    bytes_per_sim = max(
        sum(each[..., 0].nbytes for run in trial.rehearsal.values() for each in run.values.values())
        for trial in plan.trials.values()
    )
    if chosen is None:
        size = min(DEFAULT_BATCH_SIZE, math.ceil(USUAL_BATCH / bytes_per_sim))
        return size // BLOCK_SIZE * BLOCK_SIZE or size
    limit = int(LARGEST_BATCH / bytes_per_sim)
    if min(chosen, plan.scenario.sims) > limit:
        raise InputError(f"batch is too large for memory: the limit here is {limit:,}.")
    return chosen


def require_room(plan: Plan, out: Path | None) -> None:
    """Refuse a study whose trajectories would not fit in memory, or on the disk of `out`."""
    size = sum(
        math.prod(variable.shape) * np.dtype(variable.dtype).itemsize
        for trial in plan.trials.values()
        for variable in trial_variables(trial, plan.scenario.sims).values()
    )
    problem = f"the results would take {size / GIGABYTE:,.2f} GB, and the limit"
    if out is None:
        if size > MOST_IN_MEMORY:
            raise InputError(
                f"{problem} in memory is {MOST_IN_MEMORY / GIGABYTE:g} GB. "
                "Give `out` a folder, or set `statistics_only`."
            )
        return
    # Unfinished work is either carried on or discarded, so its space counts as free.
    unfinished = sum(file.stat().st_size for file in (out / UNFINISHED).glob("*/*.nc"))
    if size > (room := shutil.disk_usage(out).free + unfinished):
        raise InputError(
            f"{problem} is the {room / GIGABYTE:,.2f} GB free on this disk. "
            "Use fewer sims, or --statistics-only."
        )
