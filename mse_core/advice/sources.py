"""The rule for real advice: named by its kind, or taken from a scenario or from stored results."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import attrs

from mse_core.discovery.dotted import with_value
from mse_core.discovery.registry import Registry
from mse_core.engine.plan import make_plan
from mse_core.errors import InputError, located
from mse_core.files import exists
from mse_core.interfaces.procedure import ManagementProcedure
from mse_core.scenario.loading import load_scenario
from mse_core.scenario.objects import Scenario, require_known

if TYPE_CHECKING:
    from mse_core.results.reading import Results

RuleSource: TypeAlias = "Scenario | Results | str | os.PathLike[str]"


@attrs.frozen
class ChosenRule:
    """A rule, the paths of the parameters that the user set, and notes on where it came from."""

    rule: ManagementProcedure
    chosen: frozenset[str] = frozenset()
    notes: tuple[str, ...] = ()
    first_decision: int | None = None
    """The year of its first TAC where it was tested."""


def chosen_rule(
    procedure: ManagementProcedure | str | Mapping[str, Any],
    source: "RuleSource | None",
    plugins: Iterable[str | Path],
) -> ChosenRule:
    """Return the rule. With a `source`, what would be its kind is its name there."""
    if source is None and isinstance(procedure, ManagementProcedure):
        return ChosenRule(procedure)
    settings = dict(procedure) if isinstance(procedure, Mapping) else {"kind": procedure}
    if source is None:
        rule = Registry(map(Path, plugins)).build("procedure", settings)
        return ChosenRule(rule, frozenset(_paths(settings)))
    if not isinstance(name := settings.pop("kind", None), str):
        raise InputError("with a scenario or results, give the procedure's name in them.")
    if isinstance(source, str | os.PathLike) and not _is_results(Path(source)):
        source = load_scenario(os.fspath(source))
    if isinstance(source, Scenario):
        chosen = from_scenario(source, name, settings)
        trial = next(iter(make_plan(source).trials.values()))
        first = trial.job.closure.conditions.first_decision(trial.layout)
        return attrs.evolve(chosen, first_decision=first)
    return _from_results(source, name, settings, Registry(map(Path, plugins)))


def from_scenario(scenario: Scenario, name: str, changes: Mapping[str, Any]) -> ChosenRule:
    """Return a scenario's procedure, tuned as a run would tune it, and then changed."""
    require_known("procedure", name, scenario.procedures)
    rule, notes = scenario.procedures[name], [f"The rule is the scenario's procedure '{name}'."]
    tuning = scenario.tuning.get(name)
    if tuning is not None and tuning.parameter not in changes:
        from mse_core.analysis.tuning import tune

        value = tune(scenario, name, tuning).value
        rule = with_value(rule, tuning.parameter, value)
        notes.append(
            f"It was tuned just now, with {scenario.sims:,} simulations and the seed "
            f"{scenario.seed}, to {tuning.parameter} = {value:.6g}."
        )
    return _changed(rule, changes, notes, Registry(scenario.plugins))


def _from_results(
    source: "Results | str | os.PathLike[str]",
    name: str,
    changes: Mapping[str, Any],
    registry: Registry,
) -> ChosenRule:
    from mse_core.results.reading import Results, open_results

    opened = nullcontext(source) if isinstance(source, Results) else open_results(Path(source))
    with opened as results:
        records = results.scenario["procedures"]
        require_known("procedure", name, records)
        first = results.first_decision(results.trials[0])
        notes = [f"The rule is the procedure '{name}' as it was run in '{results.title}'."]
        notes += [
            f"It was tuned there to {tuned['parameter']} = {tuned['value']:.6g}."
            for tuned in results.tuning.to_dict("records")
            if tuned["procedure"] == name
        ]
    with located(f"the results' procedure '{name}'"):
        chosen = _changed(registry.build("procedure", records[name]), changes, notes, registry)
    return attrs.evolve(chosen, first_decision=first)


def _changed(
    rule: ManagementProcedure, changes: Mapping[str, Any], notes: list[str], registry: Registry
) -> ChosenRule:
    if changes:
        notes.append(f"You then changed {', '.join(changes)}, so it is not the rule as tested.")
    return ChosenRule(registry.changed(rule, changes), frozenset(_paths(changes)), tuple(notes))


def _is_results(path: Path) -> bool:
    return path.suffix == ".nc" or (exists(path) and path.is_dir())


def _paths(settings: Mapping[str, Any]) -> Iterator[str]:
    for key, value in settings.items():
        yield key
        if isinstance(value, Mapping):
            yield from (f"{key}.{path}" for path in _paths(value))
