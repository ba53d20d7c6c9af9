"""Controls for the trial: which is shown, its hypothesis and settings, and the weights."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

import attrs
from xarray import Dataset

from mse_core.discovery.registry import Registry
from mse_core.engine.plan import Plan, TrialPlan
from mse_core.errors import MseError
from mse_core.explore.controls import Control, Group, as_choices, numbers_from
from mse_core.explore.parameters import parameter_controls, span_of
from mse_core.explore.state import State
from mse_core.interfaces.allocator import CatchAllocator
from mse_core.interfaces.record import kind_of, summary_of
from mse_core.results.records import Records
from mse_core.scenario.objects import REFERENCE_SET
from mse_core.scenario.settings import Implementation

# With one component there is nothing to allocate.
_LABELS = {"iii": "How one TAC is split", "iv": "Where area TACs are caught"}


def trial_group(state: State, opening: State, plan: Plan, results: Records) -> Group:
    scenario, (name, *others) = state.draft.scenario, state.shown_trials
    names = [REFERENCE_SET] * (len(scenario.reference_weights) > 1) + [*scenario.trials]
    shown = REFERENCE_SET if others else name
    about = "Choose one trial to change its hypothesis or its model." if others else ""
    first, settings = (
        [Control(("trial",), "Trial", _choose, shown, as_choices(names), help=about)],
        [],
    )
    if not others:
        first += _hypotheses(opening, name, plan.trials[name], results[name])
        settings = list(_settings(state, opening, name))
    return Group(first, {"This trial's settings": settings, "Weights": _weights(state, opening)})


def _choose(state: State, name: str) -> State:
    return attrs.evolve(state, trial=name)


def _hypotheses(opening: State, name: str, trial: TrialPlan, shown: Dataset) -> Iterator[Control]:
    """Yield a choice of allocator for each allocation option in use that has several."""
    for option, label in _LABELS.items():
        # The first is one of the file's own, not a copy that may have been removed since.
        using = (p for p in trial.job.pairings.values() if p.allocator and p.option == option)
        if (pairing := next(using, None)) is None:
            continue
        tables: dict[str, Any] = {}
        summaries = {}
        for table, each in _allocators(opening, name):
            if option in each.options and not each.misfit(pairing.procedure.areas, trial.layout):
                tables.setdefault(table["kind"], table)
                summaries[table["kind"]] = summary_of(each)
        if len(tables) > 1:
            kind = shown.allocator.sel(procedure=pairing.name).item()
            yield Control(
                ("allocation", name, option),
                label,
                partial(_swap, name, option, tables),
                kind,
                as_choices(sorted(tables)),
                help=summaries.get(kind, ""),
            )


def _allocators(opening: State, first: str) -> Iterator[tuple[Any, CatchAllocator]]:
    """Yield the table and object of those that the file sets up, then of those installed."""
    for trial in (first, *opening.draft.scenario.trials):
        yield from _listed(opening, trial)
    yield from _needing_no_setting(opening.draft.scenario.plugins)


def _listed(state: State, trial: str) -> Iterator[tuple[Any, CatchAllocator]]:
    tables = state.draft.at(("trials", trial, "allocation")) or ()
    return zip(tables, state.draft.scenario.trials[trial].allocation, strict=True)


@cache
def _needing_no_setting(plugins: tuple[Path, ...]) -> list[tuple[Any, CatchAllocator]]:
    registry, found = Registry(plugins), []
    for entry in registry.entries:
        if entry.category == "allocator":
            with suppress(MseError):
                found.append(({"kind": entry.kind}, registry.build("allocator", entry.kind)))
    return found


def _swap(trial: str, option: str, tables: dict[str, Any], state: State, kind: str) -> State:
    others = [table for table, each in _listed(state, trial) if option not in each.options]
    place = ("trials", trial, "allocation")
    return state.edited(place, [tables[kind], *others], f"{trial}: allocation = {kind}")


def _settings(state: State, opening: State, name: str) -> Iterator[Control]:
    now, before = (each.draft.scenario.trials[name] for each in (state, opening))
    for index, own in enumerate(now.allocation):
        earlier = next((a for _, a in _allocators(opening, name) if type(a) is type(own)), None)
        place = ("trials", name, "allocation", index)
        yield from parameter_controls(own, earlier, place, name, f"{kind_of(own)}.")
    for key, prefix in {"implementation": "implementation.", "operating_model": ""}.items():
        part, usual = (getattr(trial, key) or Implementation() for trial in (now, before))
        yield from parameter_controls(part, usual, ("trials", name, key), name, prefix)


def _weights(state: State, opening: State) -> list[Control]:
    """Return a control for each trial's weight, which is zero outside the reference set."""
    trials, shares = state.draft.scenario.trials, state.draft.scenario.reference_weights
    weights = {n: trial.weight * (trial.role == "reference") for n, trial in trials.items()}
    span = span_of(max(trial.weight for trial in opening.draft.scenario.trials.values()) or 1.0, {})
    return [
        Control(
            ("weight", name),
            name,
            partial(_weigh, name),
            f"{weight:.10g}",
            span=span.reaching(weight),
            unit=f"{shares.get(name, 0):.0%}",
        )
        for name, weight in weights.items()
        if len(weights) > 1
    ]


def _weigh(trial: str, state: State, text: str) -> State:
    weight = numbers_from(text) or 0
    state = state.edited(("trials", trial, "weight"), weight, f"{trial}: weight = {weight}")
    draft = state.draft.changed(("trials", trial, "role"), "reference")
    return attrs.evolve(state, draft=draft, trial=REFERENCE_SET)
