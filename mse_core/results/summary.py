"""The root attributes of results: provenance and tables, as JSON that needs no plug-in to read."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import attrs
from numpy.typing import NDArray

from mse_core.analysis.comparison import Comparison, Row
from mse_core.analysis.effects import effect_rows
from mse_core.analysis.estimates import Estimator
from mse_core.analysis.scenario_tuning import Tunings
from mse_core.analysis.verdicts import objective_rows
from mse_core.engine.plan import Plan, TrialPlan
from mse_core.interfaces.record import as_plain_data, defaults_in_use, summary_of
from mse_core.results.schema import FORMAT_VERSION

PerSimulation = Callable[[str, str, Any], NDArray[Any]]
"""Takes a statistic, a trial and a procedure, which is None for no catch."""

# Each thread holds one statistic's values for every simulation.
MOST_THREADS = 4
_COMPARED = ("performance", "reference_set", "differences", "objectives", "effects")


def summarise(
    plan: Plan,
    per_simulation: PerSimulation,
    tunings: Tunings,
    versions: Mapping[str, str],
    workers: int = 1,
) -> dict[str, Any]:
    """Return the root attributes."""
    scenario = plan.scenario
    estimator = Estimator(scenario.seed, scenario.sims)
    compare = partial(_compare, plan, estimator, per_simulation, tunings)
    with ThreadPoolExecutor(min(workers, MOST_THREADS)) as threads:
        compared = list((threads.map if workers > 1 else map)(compare, plan.meanings))
    trials, procedures = (
        {name: place for place, name in enumerate(names)}
        for names in (scenario.trials, scenario.procedures)
    )

    def in_order(row: Row) -> tuple[int, int]:
        return trials.get(row["trial"], -1), procedures.get(row["procedure"], -1)

    records = {
        "scenario": as_plain_data(scenario),
        "versions": versions,
        "trials": {name: _about(trial) for name, trial in plan.trials.items()},
        "descriptions": {name: summary_of(each) for name, each in scenario.procedures.items()},
        "reference_weights": scenario.reference_weights,
        "headline": _headline(plan),
        "notes": list(dict.fromkeys(_notes(plan))),
    }
    tables = {
        table: sorted((row for each in compared for row in each.get(table, ())), key=in_order)
        for table in _COMPARED
    }
    tables |= {"tuning": tunings.rows, "regret": tunings.regret, "defaults": _defaults(plan)}
    return {
        "title": scenario.title,
        "format_version": FORMAT_VERSION,
        "seed": scenario.seed,
        **{name: json.dumps(record) for name, record in records.items()},
        **{name: _by_column(rows) for name, rows in tables.items()},
    }


def _compare(
    plan: Plan, estimator: Estimator, per_simulation: PerSimulation, tunings: Tunings, name: str
) -> dict[str, list[Row]]:
    """Return one statistic's rows of each table."""
    scenario = plan.scenario
    trials = {label: trial for label, trial in plan.trials.items() if name in trial.meanings}
    cells = {
        (label, procedure): applying[name]
        for label, trial in trials.items()
        for procedure, applying in trial.job.statistics.items()
        if name in applying
    }
    fishing = (label for label, procedure in scenario.procedures.items() if procedure.fishes)
    comparison = Comparison(
        estimator,
        scenario.reference_weights,
        tunings.errors,
        {label: trial.layout.draws for label, trial in trials.items()},
        scenario.baseline or next(fishing, None),
    )
    units = {label: trial.meanings[name].unit for label, trial in trials.items()}
    found = comparison.add(name, cells, units, partial(per_simulation, name))
    tables = {table: getattr(comparison, table) for table in _COMPARED[:3]}
    if objective := scenario.objectives.get(name):
        closures = {(label, ""): trial.statistics[name] for label, trial in trials.items()}
        unfished = comparison.measure(
            name,
            closures if objective.relative_to_no_catch else {},
            lambda trial, _: per_simulation(name, trial, _no_catch(trials[trial])),
        )
        by_trial = {trial: measured for (trial, _), measured in unfished.items()}
        is_probability = next(iter(trials.values())).meanings[name].threshold is not None
        tables["objectives"] = list(objective_rows(scenario, name, found, by_trial, is_probability))
    if scenario.factors and (objective or name in _headline(plan)):
        tables["effects"] = list(effect_rows(scenario, name, found))
    return tables


def _by_column(rows: Sequence[Row]) -> str:
    """Return rows as strict JSON, which has null for NaN and a huge number for infinity."""
    columns = []
    for name in rows[0] if rows else ():
        values = [row[name] for row in rows]
        text = json.dumps([value if value == value else None for value in values])
        if '"' not in text:
            text = text.replace("Infinity", "1e999")
        columns.append(f"{json.dumps(name)}: {text}")
    return "{" + ", ".join(columns) + "}"


def _no_catch(trial: TrialPlan) -> str | None:
    closures = (name for name, each in trial.job.pairings.items() if not each.procedure.fishes)
    return next(closures, None)


def _about(trial: TrialPlan) -> dict[str, Any]:
    return {
        "no_catch": _no_catch(trial),
        "first_decision": trial.job.closure.conditions.first_decision(trial.layout),
        "draws": trial.layout.draws,
        "statistics": {name: as_plain_data(each) for name, each in trial.statistics.items()},
        "meanings": {name: attrs.asdict(meaning) for name, meaning in trial.meanings.items()},
    }


def _headline(plan: Plan) -> list[str]:
    scenario = plan.scenario
    suggested = [name for trial in plan.trials.values() for name in trial.layout.headline]
    names = dict.fromkeys(scenario.headline or [*suggested, *scenario.statistics])
    return [name for name in names if name in plan.meanings] or list(plan.meanings)[:4]


def _defaults(plan: Plan) -> list[Row]:
    plugins: list[object] = []
    for trial in plan.trials.values():
        pairings = trial.job.pairings.values()
        plugins += [trial.job.model, *(each.allocator for each in pairings if each.allocator)]
    plugins += plan.scenario.procedures.values()
    rows = {(r["kind"], r["parameter"]): r for plugin in plugins for r in defaults_in_use(plugin)}
    return list(rows.values())


def _notes(plan: Plan) -> Iterator[str]:
    for trial in plan.trials.values():
        if trial.layout.caveat:
            yield trial.layout.caveat
    yield from plan.notes
    yield from plan.warnings
    for name, trial in plan.trials.items():
        limits_set = {
            label: {limit for limit in trial.layout.limits if run.values[limit].any()}
            for label, run in trial.rehearsal.items()
            if plan.scenario.procedures[label].fishes
        }
        for label, own in limits_set.items():
            if unset := " or ".join(limit for limit in trial.layout.limits if limit not in own):
                others = set().union(*limits_set.values()) - own
                yield (
                    f"Procedure '{label}' sets no {unset}, so that catch is not taken. This "
                    "favours it over a procedure that allows some."
                    if others
                    else f"No procedure sets {unset}, so that catch is not taken."
                )
        for reason in trial.skipped.values():
            yield f"Left out of trial '{name}': {reason}"
