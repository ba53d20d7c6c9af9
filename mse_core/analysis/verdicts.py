"""Whether each procedure meets each objective."""

import math
from collections.abc import Iterator, Mapping

from mse_core.analysis.comparison import Cell, Row
from mse_core.analysis.estimates import Estimate
from mse_core.analysis.whole_error import CRITICAL_VALUE, ROUNDING, Measured, combined
from mse_core.scenario.objects import REFERENCE_SET, Scenario

MET, NOT_MET, TOO_CLOSE, TUNED = "met", "not met", "too close to call", "met by tuning"


def objective_rows(
    scenario: Scenario,
    name: str,
    found: Mapping[Cell, Measured],
    unfished: Mapping[str, Measured],
    is_probability: bool,
) -> Iterator[Row]:
    """Yield a row for each cell and each limit of one objective. `unfished` is by trial.

    `margin` is the room to spare, which is negative beyond the limit.
    """
    objective = scenario.objectives[name]
    for (trial, procedure), measured in found.items():
        for side, sign in {"at_least": 1.0, "at_most": -1.0}.items():
            given = getattr(objective, side)
            if given is None or (objective.relative_to_no_catch and trial not in unfished):
                continue
            limit = Measured(Estimate.exactly(given))
            if objective.relative_to_no_catch == "ratio":
                limit = combined([unfished[trial]], [given])
            elif objective.relative_to_no_catch == "difference":
                limit = combined([unfished[trial], limit], [1.0, 1.0])
            gap = combined([measured, limit], [sign, -sign])
            margin, error = gap.value, gap.errors[1]
            if math.isnan(margin) or abs(margin) < ROUNDING * abs(limit.value):
                margin = 0.0
            doubt = CRITICAL_VALUE * error
            if is_probability and error == 0 and measured.value in (0, 1):
                doubt = unseen_probability(scenario.sims)
            verdict = MET if margin >= 0 else NOT_MET
            # Values of never can leave the error unknown, which is no reason to excuse a miss.
            is_missed = margin < 0 and math.isnan(doubt) and scenario.sims > 1
            if not (abs(margin) >= doubt or is_missed):
                tuned = margin >= 0 and _is_tuned_to(scenario, name, trial, procedure)
                verdict = TUNED if tuned else TOO_CLOSE
            yield {
                "trial": trial,
                "procedure": procedure,
                "statistic": name,
                "value": measured.value,
                "side": side,
                "limit": limit.value,
                "margin": margin,
                "se": gap.errors[0],
                "se_with_draws": error,
                "verdict": verdict,
            }


def unseen_probability(sims: int) -> float:
    """Return the exact one-sided 95% bound on the probability of an event that never occurred."""
    return -math.expm1(math.log(0.05) / sims)


def _is_tuned_to(scenario: Scenario, statistic: str, trial: str, procedure: str) -> bool:
    tuning = scenario.tuning.get(procedure)
    if tuning is None or tuning.statistic not in (None, statistic):
        return False
    reference = list(scenario.reference_weights)
    tuned_on = reference if tuning.trial is None else [tuning.trial]
    return tuned_on == (reference if trial == REFERENCE_SET else [trial])
