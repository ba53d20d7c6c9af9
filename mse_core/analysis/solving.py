"""Finding the value of a parameter at which a statistic meets its target."""

import math
from collections.abc import Callable
from typing import Any, get_args

import attrs

from mse_core.analysis.estimates import Estimate
from mse_core.analysis.probe import Probe
from mse_core.conversion import field_type
from mse_core.engine.plan import Plan
from mse_core.errors import InputError
from mse_core.interfaces.procedure import ManagementProcedure
from mse_core.parameters import describe_parameters
from mse_core.scenario.objects import Tuning, require_known

# As shares of the range searched, and of the statistic's size.
_PARAMETER_TOLERANCE = 1e-6
_ROUNDING = 1e-12


def target_of(probe: Probe, tuning: Tuning) -> Estimate:
    """Return the target, which has an error of its own if it is relative to no catch."""
    if tuning.relative_to_no_catch is None:
        return Estimate.exactly(tuning.target)
    (unfished,) = probe.estimates(None, tuning.statistic)
    if tuning.relative_to_no_catch == "ratio":
        return unfished * tuning.target
    return unfished - Estimate.exactly(-tuning.target)


def with_parameter(procedure: ManagementProcedure, name: str, value: float) -> ManagementProcedure:
    """Return the procedure with one numeric parameter changed."""
    parameters = {info.name: info for info in describe_parameters(type(procedure))}
    require_known("parameter", name, parameters)
    annotation = field_type(type(procedure), name)
    allowed = {annotation, *get_args(annotation)}
    if isinstance(getattr(procedure, name), bool | tuple) or not allowed & {float, int, Any}:
        raise InputError(f"{name} is not a number, so it cannot be tuned.")
    whole = int in allowed and float not in allowed
    changed: ManagementProcedure = attrs.evolve(
        procedure,  # type: ignore[misc]
        **{name: round(value) if whole else value},
    )
    return changed


def solve(plan: Plan, probe: Probe, procedure: str, tuning: Tuning) -> tuple[float, int]:
    """Return the parameter's value, and the number of runs that it took."""
    base = plan.scenario.procedures[procedure]
    seen: dict[float, float] = {}

    def statistic_at(guess: float) -> float:
        variant = with_parameter(base, tuning.parameter, guess)
        value = getattr(variant, tuning.parameter)
        if value not in seen:
            (seen[value],) = probe.values(variant, tuning.statistic)
        if math.isnan(seen[value]):
            raise InputError(f"{tuning.statistic} is undefined at {tuning.parameter} = {value:g}.")
        return seen[value]

    low, high = tuning.between
    at_low, at_high = statistic_at(low), statistic_at(high)
    target = target_of(probe, tuning).value
    better = plan.meanings[tuning.statistic].better
    side = -1 if better == "higher" else 1
    margin = _ROUNDING * max(abs(at_low), abs(at_high))

    def overshoot(guess: float) -> float:
        """Positive on the worse side. Meeting a limit exactly is on the better side."""
        return side * (statistic_at(guess) - target) - margin

    if (overshoot(low) > 0) != (overshoot(high) > 0):
        _close_in(overshoot, low, high)
    elif min(abs(at_low - target), abs(at_high - target)) > margin:
        raise InputError(
            f"the target {tuning.statistic} = {target:.4g} is not within reach: it is "
            f"{at_low:.4g} at {tuning.parameter} = {low:g} and {at_high:.4g} at "
            f"{tuning.parameter} = {high:g}. Widen the range, tune another parameter, or "
            "change the target."
        )
    # Brent's method stops with its tightest bracket between a safe and an unsafe value.
    safe = [value for value in list(seen) if overshoot(value) <= 0]
    unsafe = [value for value in seen if value not in safe]
    pairs = [(inside, outside) for inside in safe for outside in unsafe]
    candidates = min(pairs, key=lambda pair: abs(pair[0] - pair[1])) if pairs else tuple(safe)
    if better is not None and pairs:
        return candidates[0], len(seen)
    return min(candidates, key=lambda value: abs(seen[value] - target)), len(seen)


def _close_in(overshoot: Callable[[float], float], low: float, high: float) -> None:
    from scipy.optimize import brentq

    brentq(overshoot, low, high, xtol=_PARAMETER_TOLERANCE * (high - low), disp=False)
