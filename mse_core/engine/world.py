"""A trial made ready: its conditions, and each procedure paired with it."""

from collections.abc import Mapping, Sequence

import attrs

from mse_core.discovery.registry import Registry
from mse_core.engine.conditions import REPORTED_CATCH, Conditions, out_of_step, settings_by_series
from mse_core.engine.loop import Loop
from mse_core.engine.observed import RealData, read_observed
from mse_core.engine.pairing import Closure, Pairing, check_allocators, pair, shadowed_allocators
from mse_core.engine.start import Start
from mse_core.errors import InputError, blamed_on, located
from mse_core.interfaces.procedure import ManagementProcedure, checked_needs
from mse_core.interfaces.reopening import NEVER_REOPENS, can_close_for_ever
from mse_core.interfaces.steps import Steps
from mse_core.scenario.objects import Scenario


@attrs.frozen
class World:
    """The pairings of one trial, and what its user should be told."""

    pairings: Mapping[str, Pairing]

    closure: Pairing
    """No catch under the same conditions, for statistics that are relative to it."""

    notes: Sequence[str]
    warnings: Sequence[str]


def prepare_world(scenario: Scenario, name: str, start: Start, registry: Registry) -> World:
    """Match the named trial's settings and the scenario's procedures to a started model."""
    trial, layout = scenario.trials[name], start.layout
    check_allocators(trial.allocation, layout)
    areas, reads_catch = [layout.components], False
    for label, procedure in scenario.procedures.items():
        with blamed_on(f"procedure '{label}'"):
            areas.append(procedure.areas)
            reads_catch |= any(_is_catch(need.name) for need in checked_needs(procedure))
    real = RealData()
    owner = scenario if trial.observed is None else trial
    if owner.observed is not None:
        with located("observed"):
            real = read_observed(owner.observed, owner.reading, start, areas)
    if trial.reading is not None and trial.observed is None:
        raise InputError("reading is for the trial's own observed table, and it names none.")
    conditions = Conditions(
        trial.implementation,
        settings_by_series(trial.series, layout),
        real.observed,
        real.decided,
        reports_catch=reads_catch
        or REPORTED_CATCH in real.observed
        or any(each.implementation is not None for each in scenario.trials.values()),
    )

    def paired(label: str, procedure: ManagementProcedure) -> Pairing:
        with blamed_on(f"procedure '{label}'"):
            return pair(label, procedure, trial.allocation, layout, registry, conditions, name)

    pairings = {label: paired(label, each) for label, each in scenario.procedures.items()}
    warnings = [
        *real.warnings,
        *out_of_step(conditions, layout),
        *shadowed_allocators(trial.allocation, pairings.values()),
    ]
    for label, pairing in pairings.items():
        if _closes_for_ever(start, pairing):
            warnings.append(f"Procedure '{label}' can set a TAC of zero. {NEVER_REOPENS}")
    return World(pairings, paired("no catch", Closure()), real.notes, warnings)


def _is_catch(name: str) -> bool:
    """The name may have the stock before it."""
    return name.rpartition("_")[2] == "catch"


def _closes_for_ever(start: Start, pairing: Pairing) -> bool:
    if not any("tac" in need.name for need in pairing.procedure.needs):
        return False
    data = Loop(start, pairing).observations(start.layout.first_year, Steps())
    starts_closed = any(each.get("tac") == 0 for each in pairing.conditions.decided.values())
    return can_close_for_ever(pairing.procedure, data, start.layout.stock, starts_closed)
