"""The exceptional-circumstances check: is the real world inside the range that was tested?"""

from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

import attrs
import numpy as np

from mse_core.advice.applying import Outcome
from mse_core.advice.inputs import Input
from mse_core.arrays import Array
from mse_core.engine.conditions import REPORTED_CATCH
from mse_core.errors import InputError
from mse_core.interfaces.observations import ANY_UNIT
from mse_core.interfaces.procedure import ManagementProcedure
from mse_core.interfaces.record import as_plain_data
from mse_core.scenario.objects import require_known

if TYPE_CHECKING:
    import xarray as xr

    from mse_core.results.reading import Results

# With fewer, each tail of 2.5% rests on under five simulations.
_ENOUGH_SIMULATIONS = 200
_NOT_COMPARED = "Not compared:"


@attrs.frozen
class Comparison:
    """A real observation among the simulated ones of its year, in one trial."""

    trial: str
    procedure: str
    series: str
    year: int
    value: float

    percentile: float
    """The per cent of simulations that lie below it. Ties count half."""

    lower: float
    median: float
    upper: float

    outside: bool
    """Whether it lies outside `lower` to `upper`, the central 95%."""


def compare_with_simulations(
    rule: ManagementProcedure,
    outcome: Outcome,
    source: "Results | str | Path",
    trial: str | None,
    procedure: str | None,
) -> tuple[list[Comparison], list[str]]:
    """Compare the newest value of each observed series, in one trial or each reference trial.

    Also returns notes, which say what could not be compared.
    """
    from mse_core.results.reading import Results, open_results

    with nullcontext(source) if isinstance(source, Results) else open_results(source) as results:
        if trial is not None:
            require_known("trial", trial, results.scenario["trials"])
        procedure, notes = _simulated_procedure(results, rule, procedure)
        comparisons = []
        for name in [trial] if trial else results.reference_weights or results.trials:
            dataset = results[name].sel(procedure=procedure)
            for new in _new_observations(rule, outcome, dataset.attrs["stock"]):
                simulated = _simulated(dataset, name, new)
                if isinstance(simulated, str):
                    notes.append(f"{_NOT_COMPARED} {simulated}")
                else:
                    comparisons.append(_compared(new, simulated, name, procedure))
                    notes += filter(None, [dataset.attrs["caveat"]])
        if not comparisons and not any(note.startswith(_NOT_COMPARED) for note in notes):
            notes.append(f"{_NOT_COMPARED} the rule reads no observations.")
        if comparisons and (sims := dataset.sizes["sim"]) < results.scenario["sims"]:
            notes.append(f"The comparison is with the {sims:,} simulations that were kept.")
        if comparisons and sims < _ENOUGH_SIMULATIONS:
            notes.append(f"With only {sims} simulations, the central 95% is rough.")
        return comparisons, list(dict.fromkeys(notes))


def _new_observations(rule: ManagementProcedure, outcome: Outcome, stock: str) -> Sequence[Input]:
    """Past advice is a decision, not an observation."""
    decisions = {name.removeprefix(f"{rule.stock}_") for name in outcome.advice}
    decisions |= {*outcome.advice, *(f"{stock}_{name}" for name in decisions)}
    newest = {used.series: used for used in outcome.inputs}
    return [used for name, used in newest.items() if name not in decisions]


def _simulated_procedure(
    results: "Results", rule: ManagementProcedure, chosen: str | None
) -> tuple[str, list[str]]:
    """Return the procedure with the rule's parameters, or else the only one of its kind."""
    wanted, simulated = as_plain_data(rule), results.scenario["procedures"]
    if chosen is None:
        identical = [name for name, record in simulated.items() if record == wanted]
        akin = [name for name, record in simulated.items() if record["kind"] == wanted["kind"]]
        candidates = identical[:1] or akin or list(simulated)
        if len(candidates) > 1:
            raise InputError(
                f"no procedure in the results is '{wanted['kind']}' with these parameters. "
                f"Choose one with --procedure: {', '.join(candidates)}."
            )
        chosen = candidates[0]
    require_known("procedure", chosen, simulated)
    differing = [key for key, value in wanted.items() if simulated[chosen].get(key) != value]
    if not differing:
        return chosen, []
    what = "kind" if "kind" in differing else ", ".join(differing)
    return chosen, [f"The simulated procedure '{chosen}' differs from this rule in its {what}."]


def _simulated(dataset: "xr.Dataset", trial: str, new: Input) -> Array | str:
    """Return the simulated values of an observation, or the reason that there are none."""
    if "biomass" not in dataset:
        raise InputError("these results keep only statistics. Run again, keeping trajectories.")
    own_name = new.series.removeprefix(f"{dataset.attrs['stock']}_")
    name = new.series if new.series in dataset else own_name
    name = REPORTED_CATCH if name == "catch" else name
    if name not in dataset or set(dataset[name].dims) != {"sim", "year"}:
        return f"{new.series} was not simulated in trial '{trial}'."
    if new.unit not in (unit := dataset[name].attrs["units"], ANY_UNIT):
        return f"trial '{trial}' has {new.series} in {unit}, not in {new.unit}."
    first, last = dataset.year.to_numpy()[[0, -1]]
    if not first <= new.year <= last:
        return f"{new.series} of {new.year} was not simulated. The results cover {first} to {last}."
    values: Array = dataset[name].sel(year=new.year).to_numpy()
    if not len(values := values[~np.isnan(values)]):
        return f"trial '{trial}' has no {new.series} in {new.year}."
    if len(values) > 1 and np.ptp(values) == 0:
        return f"trial '{trial}' has one {new.series} for {new.year} in every simulation, " + (
            "as when it is given in the `observed` table, so there is no range to compare with."
        )
    return values


def _compared(new: Input, simulated: Array, trial: str, procedure: str) -> Comparison:
    lower, median, upper = np.percentile(simulated, [2.5, 50, 97.5]).tolist()
    percentile = 50 * float(np.mean(simulated < new.value) + np.mean(simulated <= new.value))
    outside = not lower <= new.value <= upper
    return Comparison(
        trial, procedure, new.series, new.year, new.value, percentile, lower, median, upper, outside
    )
