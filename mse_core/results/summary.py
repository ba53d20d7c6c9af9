"""The root attributes of results: provenance and tables, as JSON that needs no plug-in to read."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import attrs
from numpy.typing import NDArray

from mse_core.analysis.comparison import Comparison, Row
from mse_core.analysis.estimates import Estimator
from mse_core.analysis.scenario_tuning import Tunings
from mse_core.engine.plan import Plan, TrialPlan
from mse_core.interfaces.record import as_plain_data, defaults_in_use
from mse_core.results.schema import FORMAT_VERSION

# Each thread holds one statistic's values for every simulation.
MOST_THREADS = 4


def summarise(
    plan: Plan,
    per_simulation: Callable[[str, str, str], NDArray[Any]],
    tunings: Tunings,
    versions: Mapping[str, str],
    workers: int,
) -> dict[str, Any]:
    """Return the root attributes. `per_simulation` takes a statistic, a trial and a procedure."""
    scenario = plan.scenario
    estimator = Estimator(scenario.seed, scenario.sims)

    def compare(name: str) -> Comparison:
        cells = {
            (label, procedure): applying[name]
            for label, trial in plan.trials.items()
            for procedure, applying in trial.job.statistics.items()
            if name in applying
        }
        units = {label: plan.trials[label].meanings[name].unit for label, _ in cells}
        comparison = Comparison(estimator, scenario.reference_weights, tunings.errors)
        comparison.add(name, cells, units, partial(per_simulation, name))
        return comparison

    with ThreadPoolExecutor(min(workers, MOST_THREADS)) as threads:
        compared = list((threads.map if workers > 1 else map)(compare, plan.meanings))

    def in_order(row: Row) -> tuple[int, int]:
        trials, procedures = list(scenario.trials), list(scenario.procedures)
        trial = trials.index(row["trial"]) if row["trial"] in trials else -1
        return trial, procedures.index(row["procedure"])

    records = {
        "scenario": as_plain_data(scenario),
        "versions": versions,
        "trials": {name: _about(trial) for name, trial in plan.trials.items()},
        "reference_weights": scenario.reference_weights,
        "headline": _headline(plan),
        "notes": list(dict.fromkeys(_notes(plan))),
    }
    tables = {
        **{
            table: sorted((row for each in compared for row in getattr(each, table)), key=in_order)
            for table in ("performance", "reference_set", "differences")
        },
        "tuning": tunings.rows,
        "regret": tunings.regret,
        "defaults": _defaults(plan),
    }
    records |= {name: _columns(rows) for name, rows in tables.items()}
    return {
        "title": scenario.title,
        "format_version": FORMAT_VERSION,
        "seed": scenario.seed,
        **{name: json.dumps(record) for name, record in records.items()},
    }


def _columns(rows: Sequence[Row]) -> dict[str, list[Any]]:
    """Turn rows into columns, with null for NaN as strict JSON demands."""
    names = rows[0] if rows else ()
    return {name: [row[name] if row[name] == row[name] else None for row in rows] for name in names}


def _about(trial: TrialPlan) -> dict[str, Any]:
    closures = (name for name, each in trial.job.pairings.items() if not each.procedure.fishes)
    return {
        "no_catch": next(closures, None),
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
