"""A results file with every array in its place, and none of them filled."""

from pathlib import Path
from typing import Any

import numpy as np

from mse_core.engine.plan import Plan
from mse_core.netcdf import open_netcdf
from mse_core.results.schema import group_name, trial_skeleton, trial_variables


def lay_out(path: Path, plan: Plan, keep: int) -> None:
    """Write the file as xarray would, which takes time by the square of the number of trials."""
    scenario = plan.scenario
    # netCDF goes through the whole file at each turn from defining to writing, so it turns once.
    writes: list[tuple[Any, Any, Any]] = []
    # netCDF reports any failure to create a file as a lack of permission.
    path.write_bytes(b"\0")
    with open_netcdf(path, "w") as root:
        for name, trial in plan.trials.items():
            group = root.createGroup(group_name(name))
            skeleton = trial_skeleton(trial, keep or scenario.sims, scenario.factors)
            factors = [label for label, (dims, *_) in skeleton["coords"].items() if dims != label]
            group.setncatts(
                skeleton["attrs"] | ({"coordinates": " ".join(factors)} if factors else {})
            )
            for label, (dims, data, about) in (skeleton["coords"] | skeleton["data_vars"]).items():
                values = np.asarray(data)
                if dims == label:
                    group.createDimension(label, len(values))
                is_text = values.dtype.kind == "U"
                stored = group.createVariable(label, str if is_text else values.dtype, dims)
                stored.setncatts(about)
                writes.append((stored, ..., values.astype(object) if is_text else values))
            for label, variable in trial_variables(trial, keep).items():
                stored = group.createVariable(
                    label, variable.dtype, variable.dims, contiguous=True, fill_value=False
                )
                stored.setncatts(variable.attributes)
                # Writing one element makes HDF5 reserve the whole array now.
                writes.append((stored, (-1,) * len(variable.dims), 0))
        for stored, place, values in writes:
            stored[place] = values
