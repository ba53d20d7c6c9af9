"""Observations made up from a procedure's `needs`."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from mse_core.advice.recording import RecordedSteps
from mse_core.arrays import Array
from mse_core.errors import PluginError, blamed_on
from mse_core.interfaces.decision import checked_advice
from mse_core.interfaces.observations import Observations, Series
from mse_core.interfaces.procedure import ManagementProcedure
from mse_core.interfaces.steps import Steps
from mse_core.testing.cases import (
    YEARS,
    Attempt,
    Case,
    Outputs,
    flag_outputs,
    made_up_series,
    require_flags,
    uniform,
)
from mse_core.testing.setting import Setting

# Late enough that a rule's reference years are in the past.
FIRST_YEAR = 2031
PAST_YEARS = 100


def procedure_cases(procedure: ManagementProcedure, setting: Setting) -> list[Case]:
    """Return ordinary data, then the zeros and gaps that the procedure's `needs` allow."""
    _check_declarations(procedure)
    ordinary = {series.name: _ordinary(series) for series in procedure.needs}
    zeros = {s.name: np.zeros_like(ordinary[s.name]) for s in procedure.needs if not s.positive}
    changes: dict[str, dict[str, Array]] = {"ordinary data": {}}
    changes |= {f"{name} at zero": {name: zeros[name]} for name in zeros}
    if len(zeros) > 1:
        changes["all series at zero"] = zeros
    if zeros:
        changes["zeros in some years"] = {
            name: ordinary[name] * (uniform(f"gaps in {name}", PAST_YEARS + YEARS) > 0.3)
            for name in zeros
        }
    if with_gaps := {s.name for s in procedure.needs} - {
        s.name for s in procedure.needs if not s.gaps
    }:
        changes["gaps in some years"] = {
            name: _with_gaps(name, ordinary[name]) for name in with_gaps
        }
    first_year = FIRST_YEAR if setting.model is None else setting.model.layout.first_year
    return [
        Case(label, partial(_advise, ordinary | changed, first_year))
        for label, changed in changes.items()
    ]


def _check_declarations(procedure: ManagementProcedure) -> None:
    needs, areas = procedure.needs, procedure.areas
    if not isinstance(needs, Sequence) or not all(isinstance(need, Series) for need in needs):
        raise PluginError('its `needs` must be a list, or a tuple such as (Series("survey"),).')
    if isinstance(areas, str) or not areas or len(set(areas)) < len(areas):
        raise PluginError(f"its `areas` must be a list of different names, not {areas!r}.")
    require_flags(procedure.flags)


def _ordinary(series: Series) -> Array:
    low, high = series.usual or ((1e3, 1e7) if series.unit == "t" else (0.1, 100.0))
    # Down to well below the usual range, where a rule's exceptional branches are.
    return made_up_series(series.name, max(low / 10, high / 1e5), high, PAST_YEARS + YEARS)


def _with_gaps(name: str, values: Array) -> Array:
    return np.where(uniform(f"missed {name}", len(values)) < 0.3, np.nan, values)


def _advise(
    series: Mapping[str, Array], first_year: int, procedure: ManagementProcedure, attempt: Attempt
) -> Outputs:
    random = attempt.streams(first_year, "procedure")
    values = {
        name: dict(enumerate(attempt.pick(rows), start=first_year - PAST_YEARS))
        for name, rows in series.items()
    }
    outputs: dict[str, Any] = {}
    for year in attempt.order(random.years):
        data = Observations(
            year=year,
            size=random.size,
            steps=RecordedSteps() if attempt.real_advice else Steps(),
            needs={need.name: need for need in procedure.needs},
            values=values,
            random=random,
            first_decision=first_year,
        )
        with blamed_on(f"the advice for {year}"):
            decision = checked_advice(procedure.advise(data), procedure.areas, random.sims)
            tonnes = {"the TAC": decision.area_tac, **decision.limits}
            if not procedure.fishes and any(map(np.any, tonnes.values())):
                raise PluginError("it allows a catch, so `fishes` must not be False.")
            flags = flag_outputs(data.steps.flags, procedure.flags, year, random.size)
        outputs |= {f"{name} in {year}": value for name, value in tonnes.items()} | flags
    return outputs
