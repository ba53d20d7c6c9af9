"""The cost of tuning a procedure under the wrong hypothesis."""

from typing import Any

from mse_core.analysis.comparison import ROUNDING
from mse_core.analysis.probe import Probe
from mse_core.analysis.sensitivity import sensitivity_of
from mse_core.analysis.solving import solve, target_of
from mse_core.engine.plan import Plan
from mse_core.errors import InputError, located
from mse_core.scenario.aims import Regret


def checked_trials(plan: Plan, regret: Regret) -> list[str]:
    """Return the hypotheses, and refuse any mistake that shows without simulating."""
    scenario = plan.scenario
    trials = list(dict.fromkeys(regret.trials or scenario.reference_weights))
    if len(trials) < 2:
        raise InputError("it needs at least two trials.")
    for trial in trials:
        for name in (scenario.tuning[regret.procedure].statistic, regret.catch):
            Probe(plan, regret.procedure, {trial: 1.0}, scenario.seed).statistic(name)
    return trials


def regret_table(plan: Plan, regret: Regret) -> list[dict[str, Any]]:
    """Tune under each hypothesis, run under every one, and return a row for each pair.

    `excess` is how far the statistic lies on the worse side of the true trial's limit.
    `catch_forgone` is the catch of the true trial's own tuning, less this tuning's. Their errors
    include that of the tuned values.
    """
    scenario = plan.scenario
    tuning = scenario.tuning[regret.procedure]
    trials = checked_trials(plan, regret)

    def probe_of(trial: str) -> Probe:
        return Probe(plan, regret.procedure, {trial: 1.0}, scenario.seed)

    base = scenario.procedures[regret.procedure]
    values, sensitivities = {}, {}
    for trial in trials:
        with located(f"tuning under '{trial}'"):
            probe = probe_of(trial)
            values[trial], _ = solve(plan, probe, regret.procedure, tuning)
            sensitivities[trial] = sensitivity_of(probe, base, tuning, values[trial])
    side = -1 if plan.meanings[tuning.statistic].better == "higher" else 1

    rows = []
    for truth in trials:
        probe = probe_of(truth)
        limit = target_of(probe, tuning)
        outcomes = {
            trial: sensitivity.estimates(probe, tuning.statistic, regret.catch)
            for trial, sensitivity in sensitivities.items()
        }
        for tuned_for, (achieved, catch) in outcomes.items():
            excess, forgone = (achieved - limit) * side, outcomes[truth][1] - catch
            beyond = excess.value if abs(excess.value) > ROUNDING * abs(limit.value) else 0.0
            rows.append(
                {
                    "procedure": regret.procedure,
                    "tuned_for": tuned_for,
                    "true_trial": truth,
                    "parameter": tuning.parameter,
                    "value": values[tuned_for],
                    "statistic": tuning.statistic,
                    "limit": limit.value,
                    "achieved": achieved.value,
                    "excess": beyond,
                    "excess_se": 0.0 if tuned_for == truth else excess.se,
                    "meets_limit": beyond <= 0,
                    "catch": catch.value,
                    "catch_forgone": forgone.value,
                    "catch_forgone_se": forgone.se,
                }
            )
    _mark_robust(rows, trials)
    return sorted(rows, key=lambda row: trials.index(row["tuned_for"]))


def _mark_robust(rows: list[dict[str, Any]], trials: list[str]) -> None:
    """Mark the tuning with the most catch among those that meet the limit in every trial."""
    by_tuning = {trial: [row for row in rows if row["tuned_for"] == trial] for trial in trials}
    catches = {
        trial: sum(row["catch"] for row in own)
        for trial, own in by_tuning.items()
        if all(row["meets_limit"] for row in own)
    }
    robust = max(catches, key=catches.__getitem__, default=None)
    for row in rows:
        row["robust"] = row["tuned_for"] == robust
