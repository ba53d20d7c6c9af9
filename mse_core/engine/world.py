"""A trial made ready: its conditions, and each procedure paired with it."""

from collections.abc import Mapping, Sequence

import attrs

from mse_core.discovery.registry import Registry
from mse_core.engine.conditions import REPORTED_CATCH, Conditions, out_of_step, settings_by_series
from mse_core.engine.first_decision import doubts_about
from mse_core.engine.observed import RealData, read_observed
from mse_core.engine.pairing import Closure, Pairing, check_allocators, pair, shadowed_allocators
from mse_core.engine.start import Start
from mse_core.errors import InputError, blamed_on, located
from mse_core.interfaces.observations import Series
from mse_core.interfaces.procedure import ManagementProcedure, checked_needs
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
    areas, needs = [layout.components], list[Series]()
    for label, procedure in scenario.procedures.items():
        with blamed_on(f"procedure '{label}'"):
            areas.append(procedure.areas)
            needs += checked_needs(procedure)
    real = RealData()
    owner = scenario if trial.observed is None else trial
    if owner.observed is not None:
        with located("observed"):
            real = read_observed(owner.observed, owner.reading, start, areas, needs)
    if trial.reading is not None and trial.observed is None:
        raise InputError("reading is for the trial's own observed table, and it names none.")
    conditions = Conditions(
        trial.implementation,
        settings_by_series(trial.series, layout),
        real.observed,
        real.decided,
        reports_catch=any(need.name in ("catch", f"{layout.stock}_catch") for need in needs)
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
    for pairing in pairings.values():
        warnings += doubts_about(pairing, start)
    return World(pairings, paired("no catch", Closure()), real.notes, warnings)
