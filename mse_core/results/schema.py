"""The groups, variables and coordinates of stored results."""

import hashlib
import re
import unicodedata
from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from mse_core.engine.batch import Outcome
from mse_core.engine.cells import TrialJob
from mse_core.engine.logbook import FLAG_UNIT
from mse_core.engine.names import LONGEST_NAME_BYTES
from mse_core.engine.trial_plan import TrialPlan
from mse_core.interfaces.record import kind_of, level_in_words

FORMAT_VERSION = 2


@attrs.frozen
class Variable:
    """An array that is filled batch by batch."""

    dims: tuple[str, ...]
    shape: tuple[int, ...]
    dtype: str
    attributes: Mapping[str, str]


def labels(long_name: str, units: str = "1") -> dict[str, str]:
    return {"long_name": long_name, "units": units}


def group_name(trial: str) -> str:
    """Return a trial's name with anything that netCDF forbids written as `_%XX`."""
    forbidden = r"[/%]|^[^\w]|\s$"
    if not unicodedata.is_normalized("NFC", trial):
        forbidden += r"|[^\x00-\x7f]"
    name = re.sub(forbidden, lambda found: f"_%{ord(found[0]):02X}", trial)
    if len(name.encode()) <= LONGEST_NAME_BYTES:
        return name
    return f"{name[:40]}_%_{hashlib.sha256(trial.encode()).hexdigest()[:16]}"


def trial_skeleton(trial: TrialPlan, sims: int, factors: Mapping[str, Any]) -> dict[str, Any]:
    """Return the arguments of an xarray Dataset that holds all but the simulated arrays."""
    job, layout = trial.job, trial.layout
    first, pairings = layout.first_year, job.pairings.values()
    past_years = len(trial.shared["past_biomass"])
    coordinates = {
        "procedure": (list(job.pairings), "Management procedure"),
        "sim": (np.arange(sims), "Simulation"),
        "year": (np.arange(first, first + job.years), "Calendar year"),
        "component": (list(layout.components), "Stock component"),
        "past_year": (np.arange(first - past_years, first), "Calendar year before the projection"),
    }
    by_procedure = {
        "allocation_option": ([each.option for each in pairings], "Allocation option, i to iv"),
        "allocator": (
            [kind_of(each.allocator) if each.allocator else "none" for each in pairings],
            "Kind of allocator used",
        ),
    }
    coords = {name: (name, data, labels(text)) for name, (data, text) in coordinates.items()}
    taken = {*coords, *by_procedure, *trial.outputs, *trial.shared}
    return {
        "coords": coords | _factor_coordinates(job, factors, taken),
        "data_vars": {
            name: ("procedure", data, labels(text)) for name, (data, text) in by_procedure.items()
        },
        "attrs": {"trial": job.name, "stock": layout.stock, "caveat": layout.caveat},
    }


def _factor_coordinates(
    job: TrialJob, factors: Mapping[str, Any], taken: set[str]
) -> dict[str, Any]:
    """Return the levels of `vary`: one for the trial, or one for each procedure."""
    coordinates = {}
    for section, names in (("trials", [job.name]), ("procedures", list(job.pairings))):
        members = [factors.get(section, {}).get(name, {}).get("levels", {}) for name in names]
        for path in dict.fromkeys(path for levels in members for path in levels):
            given = [levels.get(path) for levels in members]
            if all(level is None or type(level) in (int, float) for level in given):
                values = np.array(given, float)
            else:
                values = np.array(["" if each is None else level_in_words(each) for each in given])
            name = re.sub(r"\s", "_", group_name(path))
            while name in taken or name in coordinates:
                name += "_level"
            dims, data = ((), values[0]) if section == "trials" else ("procedure", values)
            coordinates[name] = (dims, data, labels(f"Level of the factor {path}"))
    return coordinates


def trial_variables(trial: TrialPlan, sims: int) -> dict[str, Variable]:
    """Return the arrays of one trial that keeps the trajectories of this many simulations."""
    if not sims:
        return {}
    sizes = {
        "procedure": len(trial.job.pairings),
        "sim": sims,
        "year": trial.job.years,
        "past_year": len(trial.shared["past_biomass"]),
        "component": len(trial.layout.components),
    }

    def variable(dims: tuple[str, ...], dtype: str, attributes: dict[str, str]) -> Variable:
        return Variable(dims, tuple(sizes[dim] for dim in dims), dtype, attributes)

    variables = {}
    for name, output in trial.outputs.items():
        component = ("component",) if output.by_component else ()
        dtype, unit = ("i1", "1") if output.unit == FLAG_UNIT else ("f8", output.unit)
        dims = ("procedure", "sim", "year", *component)
        variables[name] = variable(dims, dtype, labels(output.description, unit))
        if f"past_{name}" in trial.shared:
            attributes = labels(f"{output.description}, before the projection", unit)
            variables[f"past_{name}"] = variable(("sim", "past_year", *component), "f8", attributes)
    if "draw" in trial.shared:
        variables["draw"] = variable(("sim",), "i4", labels("Parameter draw, counted from 0"))
    return variables


def placed_arrays(
    trial: TrialPlan, procedure: str, sims: range, outcome: Outcome
) -> Iterator[tuple[str, tuple[Any, ...], NDArray[Any] | float]]:
    """Yield the name, place and values, simulation first, of each array that a cell fills."""
    pairings, place = trial.job.pairings, slice(sims.start, sims.stop)
    index = list(pairings).index(procedure)

    def turned(values: NDArray[Any]) -> NDArray[Any]:
        return np.moveaxis(values[..., : len(sims)], -1, 0)

    if index == 0:
        for name, values in outcome.shared.items():
            yield name, (place,), turned(values)
    estimated = {output.name for each in pairings.values() for output in each.procedure.estimated}
    for name in trial.outputs:
        if name in outcome.trajectories:
            yield name, (index, place), turned(outcome.trajectories[name])
        else:
            yield name, (index, place), np.nan if name in estimated else 0.0
