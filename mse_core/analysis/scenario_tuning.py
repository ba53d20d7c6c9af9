"""The tuning and regret that a scenario asks for before its procedures are compared."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import Any

import attrs

from mse_core.analysis.probe import Dial, Probe
from mse_core.analysis.regret import regret_probes, regret_table, rows_under
from mse_core.analysis.sensitivity import Sensitivity, TuningError
from mse_core.analysis.tuned import probe_for, solved_by, tuned_by
from mse_core.analysis.tuning import tuning_stage
from mse_core.engine.plan import Plan, make_plan
from mse_core.execution.executor import Executor, Progress
from mse_core.execution.searches import Search, together
from mse_core.scenario.objects import REFERENCE_SET


@attrs.define
class Tunings:
    """The rows of the tuning and regret tables, and each tuned procedure's error."""

    rows: list[dict[str, Any]] = attrs.field(factory=list)
    regret: list[dict[str, Any]] = attrs.field(factory=list)
    errors: dict[str, TuningError] = attrs.field(factory=dict)


def tune_scenario(executor: Executor, plan: Plan, report: Progress) -> tuple[Plan, Tunings]:
    """Return the plan with its tuned procedures in place, and what the tuning found."""
    scenario, found = plan.scenario, Tunings()
    if not scenario.tuning:
        return plan, found
    tunings, regret, batches = scenario.tuning, scenario.regret, executor.batches(plan)
    probes = {name: probe_for(plan, name, tuning) for name, tuning in tunings.items()}

    def answers(stage: str, searches: Sequence[Search[Any]]) -> list[Any]:
        return together(executor, searches, batches, partial(report, stage))

    searches: list[Search[Any]] = [tuned_by(probes[name], tunings[name]) for name in probes]
    if regret is not None:
        hypotheses = regret_probes(probes[regret.procedure], tunings[regret.procedure], regret)
        searches += [solved_by(probe, tunings[regret.procedure]) for probe in hypotheses.values()]
    solved = answers(tuning_stage(executor), searches)
    tuned = dict(zip(probes, solved, strict=False))
    found.rows = [attrs.asdict(answer) for answer, _ in tuned.values()]
    doubts = [*plan.doubts, *(answer.doubt for answer, _ in tuned.values())]

    pairs = [(name, trial) for name in probes for trial in plan.trials]
    searches = [_slopes(probes[name].on(trial), tuned[name][1]) for name, trial in pairs]
    slopes = dict(zip(pairs, answers("Finding the tuning's error", searches), strict=True))
    for name, (_, sensitivity) in tuned.items():
        by_trial = {trial: slopes[name, trial] for trial in plan.trials}
        found.errors[name] = _tuning_error(sensitivity, by_trial, scenario.reference_weights)

    if regret is not None:
        under = dict(zip(hypotheses, solved[len(probes) :], strict=True))
        tuning = tunings[regret.procedure]
        searches = [rows_under(probe, tuning, regret, under) for probe in hypotheses.values()]
        doubts += [solution.doubt for solution, _ in under.values()]
        found.regret = regret_table(answers("Tabulating regret", searches))
    values = [(probes[name].dial, answer.value) for name, (answer, _) in tuned.items()]
    plan = _with_values(executor, plan, values)
    return attrs.evolve(plan, doubts=list(filter(None, doubts))), found


def _slopes(probe: Probe, sensitivity: Sensitivity) -> Search[dict[str, float]]:
    names = probe.names
    return dict(zip(names, (yield from sensitivity.slopes(probe, names)), strict=True))


def _tuning_error(
    sensitivity: Sensitivity, by_trial: dict[str, dict[str, float]], weights: dict[str, float]
) -> TuningError:
    slopes: dict[tuple[str, str], float] = defaultdict(float)
    for trial, own in by_trial.items():
        for name, slope in own.items():
            slopes[name, trial] = slope
            if trial in weights:
                # Exact for a mean, and close enough for the error of a percentile.
                slopes[name, REFERENCE_SET] += weights[trial] * slope
    return TuningError(sensitivity.parameter, dict(slopes))


def _with_values(executor: Executor, plan: Plan, values: Sequence[tuple[Dial, float]]) -> Plan:
    procedures = {dial.procedure: dial.variant(value) for dial, value in values}
    scenario = attrs.evolve(plan.scenario, procedures={**plan.scenario.procedures, **procedures})
    tuned = make_plan(scenario, executor.rehearsals, plan.only)
    options: dict[str | None, str] = {d.procedure: d.as_option(value) for d, value in values}
    trials = {
        name: attrs.evolve(
            trial,
            cells={p: attrs.evolve(c, settings=options.get(p, "")) for p, c in trial.cells.items()},
        )
        for name, trial in tuned.trials.items()
    }
    return attrs.evolve(tuned, trials=trials)
