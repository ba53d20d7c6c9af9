"""Finding the value of a parameter at which a statistic meets its target."""

import math
from collections.abc import Callable
from itertools import product
from typing import Any, get_args

import attrs

from mse_core.analysis.estimates import Estimate
from mse_core.analysis.probe import Probe
from mse_core.conversion import field_type
from mse_core.engine.plan import Plan
from mse_core.errors import InputError, MseError, describe_exception
from mse_core.interfaces.procedure import ManagementProcedure
from mse_core.parameters import describe_parameters
from mse_core.scenario.aims import Tuning
from mse_core.scenario.objects import require_known

# As shares of the range searched, of the answer, and of the statistic's size.
_PARAMETER_TOLERANCE = 1e-6
_LOOSEST_ANSWER = 1e-4
_ROUNDING = 1e-12
_MOST_SEARCHES = 3


def target_of(probe: Probe, tuning: Tuning) -> Estimate:
    """Return the target, which has an error of its own if it is relative to no catch."""
    if tuning.relative_to_no_catch is None:
        return Estimate.exactly(tuning.target)
    (unfished,) = probe.estimates(None, tuning.statistic)
    if math.isnan(unfished.value):
        raise InputError(f"{tuning.statistic} is undefined with no catch. Give a plain target.")
    if tuning.relative_to_no_catch == "ratio":
        return unfished * tuning.target
    return unfished - Estimate.exactly(-tuning.target)


def with_parameter(procedure: ManagementProcedure, name: str, value: float) -> ManagementProcedure:
    """Return the procedure with one numeric parameter changed."""
    value = round(value) if _is_whole(procedure, name) else value
    try:
        changed: ManagementProcedure = attrs.evolve(procedure, **{name: value})  # type: ignore[misc]
    except MseError:
        raise
    except Exception as error:
        raise InputError(f"{name} cannot be {value:g}: {describe_exception(error)}") from error
    return changed


def search_range(procedure: ManagementProcedure, tuning: Tuning) -> tuple[float, float]:
    """Return the lowest and highest value to try, once sure that the procedure takes them."""
    low, high = tuning.between
    if _is_whole(procedure, tuning.parameter):
        low, high = math.ceil(low), math.floor(high)
        if low >= high:
            raise InputError(f"{tuning.parameter} is a whole number, so the range must hold two.")
    for end in (low, high):
        with_parameter(procedure, tuning.parameter, end)
    return low, high


def precision(value: float, low: float, high: float) -> float:
    """Return how far from an answer the other side of the target can be."""
    return min(2 * _PARAMETER_TOLERANCE * (high - low), _LOOSEST_ANSWER * abs(value))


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

    low, high = search_range(base, tuning)
    at_low, at_high = statistic_at(low), statistic_at(high)
    target = target_of(probe, tuning).value
    better = plan.meanings[tuning.statistic].better
    side = -1 if better == "higher" else 1
    margin = _ROUNDING * max(abs(at_low), abs(at_high))

    def overshoot(guess: float) -> float:
        """Positive on the worse side. Meeting a limit exactly is on the better side."""
        return side * (statistic_at(guess) - target) - margin

    def tightest_bracket() -> tuple[float, float]:
        """A value on the better side, and one on the worse."""
        safe = [value for value in seen if overshoot(value) <= 0]
        pairs = product(safe, [value for value in seen if value not in safe])
        return min(pairs, key=lambda pair: abs(pair[0] - pair[1]))

    def miss(value: float) -> float:
        return abs(seen[value] - target)

    if (overshoot(low) > 0) == (overshoot(high) > 0):
        ends = (
            f"it is {at_low:.4g} at {tuning.parameter} = {low:g} and {at_high:.4g} at "
            f"{tuning.parameter} = {high:g}. Widen the range, tune another parameter, or "
            "change the target."
        )
        wanted = f"the target {tuning.statistic} = {target:.4g}"
        if min(map(miss, seen)) > margin:
            raise InputError(f"{wanted} is not within reach: {ends}")
        if max(map(miss, seen)) <= margin:
            raise InputError(f"{wanted} is met at both ends, so it picks no value: {ends}")
        return min(seen, key=miss), len(seen)

    # A range far wider than the answer needs more than one search.
    for _ in range(_MOST_SEARCHES):
        _close_in(overshoot, *sorted(tightest_bracket()))
        safe, unsafe = tightest_bracket()
        if abs(safe - unsafe) <= (1 if isinstance(safe, int) else precision(safe, low, high)):
            break
    return safe if better is not None else min(safe, unsafe, key=miss), len(seen)


def _is_whole(procedure: ManagementProcedure, name: str) -> bool:
    parameters = {info.name: info for info in describe_parameters(type(procedure))}
    require_known("parameter", name, parameters)
    annotation = field_type(type(procedure), name)
    allowed = {annotation, *get_args(annotation)}
    if isinstance(getattr(procedure, name), bool | tuple) or not allowed & {float, int, Any}:
        raise InputError(f"{name} is not a number, so it cannot be tuned.")
    return int in allowed and float not in allowed


def _close_in(overshoot: Callable[[float], float], low: float, high: float) -> None:
    from scipy.optimize import brentq

    brentq(overshoot, low, high, xtol=_PARAMETER_TOLERANCE * (high - low), disp=False)
