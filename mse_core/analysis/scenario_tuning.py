"""The tuning and regret that a scenario asks for before its procedures are compared."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import attrs

from mse_core.analysis.probe import Probe
from mse_core.analysis.regret import checked_trials, regret_table
from mse_core.analysis.sensitivity import Sensitivity, TuningError
from mse_core.analysis.tuning import checked_weights, tune_planned
from mse_core.engine.plan import Plan, make_plan
from mse_core.errors import located
from mse_core.scenario.objects import REFERENCE_SET

Progress = Callable[[str, int, int], None]


@attrs.define
class Tunings:
    """The rows of the tuning and regret tables, and each tuned procedure's error."""

    rows: list[dict[str, Any]] = attrs.field(factory=list)
    regret: list[dict[str, Any]] = attrs.field(factory=list)
    errors: dict[str, TuningError] = attrs.field(factory=dict)


def tune_scenario(plan: Plan, report: Progress) -> tuple[Plan, Tunings]:
    """Return the plan with its tuned procedures in place, and what the tuning found."""
    scenario, found = plan.scenario, Tunings()
    if not scenario.tuning:
        return plan, found
    for name, tuning in scenario.tuning.items():
        with located(f"tuning.{name}"):
            checked_weights(plan, name, tuning)
    if scenario.regret is not None:
        with located("regret"):
            checked_trials(plan, scenario.regret)
    procedures = dict(scenario.procedures)
    for done, (name, tuning) in enumerate(scenario.tuning.items()):
        report("Tuning", done, len(scenario.tuning))
        with located(f"tuning.{name}"):
            tuned, sensitivity = tune_planned(plan, name, tuning)
            found.errors[name] = _tuning_error(plan, name, sensitivity)
        procedures[name] = sensitivity.tuned
        found.rows.append(attrs.asdict(tuned))
    if scenario.regret is not None:
        report("Tabulating regret", 0, 1)
        with located("regret"):
            found.regret = regret_table(plan, scenario.regret)
    keep = next(iter(plan.trials.values())).job.keep_trajectories
    return make_plan(attrs.evolve(scenario, procedures=procedures), keep_trajectories=keep), found


def _tuning_error(plan: Plan, procedure: str, sensitivity: Sensitivity) -> TuningError:
    weights = plan.scenario.reference_weights
    slopes: dict[tuple[str, str], float] = defaultdict(float)
    for label, trial in plan.trials.items():
        names = list(trial.job.statistics[procedure])
        probe = Probe(plan, procedure, {label: 1.0}, plan.scenario.seed)
        for name, slope in zip(names, sensitivity.slopes(probe, *names), strict=True):
            slopes[name, label] = slope
            if label in weights:
                # Exact for a mean, and close enough for the error of a percentile.
                slopes[name, REFERENCE_SET] += weights[label] * slope
    return TuningError(sensitivity.parameter, dict(slopes))
