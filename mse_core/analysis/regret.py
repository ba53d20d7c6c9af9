"""The cost of tuning a procedure under the wrong hypothesis."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from mse_core.analysis.estimates import Estimate
from mse_core.analysis.limits import Limit, limits_of, statistics_of
from mse_core.analysis.probe import Probe
from mse_core.analysis.sensitivity import Sensitivity
from mse_core.analysis.solving import Solution
from mse_core.analysis.whole_error import ROUNDING
from mse_core.errors import InputError, located
from mse_core.execution.searches import Search
from mse_core.scenario.aims import Regret, Tuning

Row = dict[str, Any]


def regret_probes(probe: Probe, tuning: Tuning, regret: Regret) -> dict[str, Probe]:
    """Return a probe for each hypothesis, and refuse any mistake that shows without simulating."""
    trials = dict.fromkeys(regret.trials or probe.plan.scenario.reference_weights)
    with located("regret"):
        if len(trials) < 2:
            raise InputError("it needs at least two trials.")
        for trial in trials:
            for name in (*statistics_of(probe.plan, tuning), regret.catch):
                probe.on(trial).require(name)
    return {t: attrs.evolve(probe.on(t), place=f"regret: tuning under '{t}'") for t in trials}


def rows_under(
    probe: Probe,
    tuning: Tuning,
    regret: Regret,
    tunings: Mapping[str, tuple[Solution, Sensitivity]],
) -> Search[list[Row]]:
    """Run the tuning for each hypothesis under the probe's trial, and return a row for each.

    `excess` is how far the statistic lies on the worse side of the true trial's limit. Of several
    objectives, it is the one that is furthest beyond its limit, or nearest to it.
    `catch_forgone` is the catch of the true trial's own tuning, less this tuning's. Their errors
    include that of the tuned values.
    """
    (truth,) = probe.weights
    probe = attrs.evolve(probe, place="regret")
    limits = yield from limits_of(probe, tuning)
    names = list(dict.fromkeys([*statistics_of(probe.plan, tuning), regret.catch]))
    readings = yield from probe.read([solution.value for solution, _ in tunings.values()], names)
    estimates, unsolved = {}, {}
    for (trial, (solution, sensitivity)), reading in zip(tunings.items(), readings, strict=True):
        slopes = dict(zip(names, (yield from sensitivity.slopes(probe, names)), strict=True))
        estimates[trial] = {n: sensitivity.added_to(reading.estimate(n), slopes[n]) for n in names}
        unsolved[trial] = {name: slope * _slack(solution) for name, slope in slopes.items()}

    rows = []
    for tuned_for, (solution, _) in tunings.items():
        found, is_own = estimates[tuned_for], tuned_for == truth
        limit = (is_own and solution.limit) or _tightest(limits, found)
        excess = _excess(limit, found)
        excess_se = math.hypot(excess.se, unsolved[tuned_for][limit.statistic])
        forgone = estimates[truth][regret.catch] - found[regret.catch]
        slack = () if is_own else (unsolved[trial][regret.catch] for trial in (truth, tuned_for))
        rows.append(
            {
                "procedure": regret.procedure,
                "tuned_for": tuned_for,
                "true_trial": truth,
                "parameter": tuning.parameter,
                "value": solution.value,
                "statistic": limit.statistic,
                "limit": limit.level.value,
                "achieved": found[limit.statistic].value,
                "excess": excess.value,
                "excess_se": 0.0 if is_own and solution.limit and not solution.doubt else excess_se,
                "meets_limit": all(_excess(each, found).value <= 0 for each in limits),
                "catch": found[regret.catch].value,
                "catch_forgone": forgone.value,
                "catch_forgone_se": math.hypot(forgone.se, *slack),
                "robust": False,
                "bound_by": solution.bound_by,
            }
        )
    return rows


def regret_table(by_truth: Sequence[Sequence[Row]]) -> list[Row]:
    """Mark the tuning with the most catch among those that meet the limits in every trial."""
    by_tuning = list(zip(*by_truth, strict=True))
    safe = [rows for rows in by_tuning if all(row["meets_limit"] for row in rows)]
    robust = max(safe, key=lambda rows: sum(row["catch"] for row in rows), default=None)
    return [row | {"robust": rows is robust} for rows in by_tuning for row in rows]


def _excess(limit: Limit, found: Mapping[str, Estimate]) -> Estimate:
    excess = (found[limit.statistic] - limit.level) * limit.side
    is_rounding = abs(excess.value) <= ROUNDING * abs(limit.level.value)
    return attrs.evolve(excess, value=0.0) if is_rounding else excess


def _tightest(limits: Sequence[Limit], found: Mapping[str, Estimate]) -> Limit:
    """Statistics have different units, so each excess is taken as a share of its limit."""

    def share(limit: Limit) -> float:
        excess = _excess(limit, found).value
        return math.inf if math.isnan(excess) else excess / (abs(limit.level.value) or 1.0)

    return max(limits, key=share)


def _slack(solution: Solution) -> float:
    """Return the error of stopping the search, which counts where two tunings are very close."""
    if solution.beyond is None or isinstance(solution.value, int) or not solution.error > 0:
        return 0.0
    return abs(solution.beyond - solution.value) / math.sqrt(12)
