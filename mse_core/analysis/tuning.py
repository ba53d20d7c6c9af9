"""Solving a procedure's parameter for a target value of a statistic."""

import math
from collections.abc import Callable
from typing import Any, get_args

import attrs

from mse_core.analysis.estimates import Estimate
from mse_core.analysis.probe import Probe
from mse_core.conversion import field_type
from mse_core.engine.plan import Plan, make_plan
from mse_core.errors import InputError
from mse_core.interfaces.procedure import ManagementProcedure
from mse_core.parameters import describe_parameters
from mse_core.scenario.objects import REFERENCE_SET, Scenario, Tuning, require_known
from mse_core.streams import generator

# As shares of the range searched, and of the statistic's size.
_PARAMETER_TOLERANCE = 1e-7
_ROUNDING = 1e-12


@attrs.frozen(kw_only=True)
class Tuned:
    """The answer to a `Tuning`.

    `achieved` is on the scenario's own seed, where tuning has made it look exact. `confirmed` is
    on a fresh seed, and `confirmed_excess` is its distance above that seed's target.
    """

    procedure: str
    parameter: str
    value: float
    statistic: str
    trial: str
    target: float
    achieved: float
    se: float
    confirmation_seed: int
    confirmed: float
    confirmed_se: float
    confirmed_excess: float
    confirmed_excess_se: float
    runs: int


def tune(scenario: Scenario, procedure: str, tuning: Tuning) -> Tuned:
    """Solve one parameter of the named procedure, and confirm the answer on a fresh seed.

    Every run meets the same random numbers. Where the statistic moves in steps, as a risk does,
    the answer is on its better side of the target. Raises `InputError`, with the statistic at
    both ends, if the range does not contain the target.
    """
    require_known("procedure", procedure, scenario.procedures)
    if tuning.trial is not None:
        require_known("trial", tuning.trial, scenario.trials)
    return tune_planned(make_plan(scenario), procedure, tuning)


def tune_planned(plan: Plan, procedure: str, tuning: Tuning) -> Tuned:
    """Tune within a plan that is already made."""
    scenario = plan.scenario
    weights = {tuning.trial: 1.0} if tuning.trial is not None else scenario.reference_weights
    if not weights:
        raise InputError("there is no reference trial to tune on. Name a trial.")
    probe = Probe(plan, procedure, weights, scenario.seed)
    value, runs = solve(plan, probe, procedure, tuning)
    tuned = with_parameter(scenario.procedures[procedure], tuning.parameter, value)
    (achieved,) = probe.estimates(tuned, tuning.statistic)

    fresh_seed = int(generator(scenario.seed, "confirmation").integers(2**31))
    fresh = Probe(plan, procedure, weights, fresh_seed)
    (confirmed,) = fresh.estimates(tuned, tuning.statistic)
    excess = confirmed - target_of(fresh, tuning)
    return Tuned(
        procedure=procedure,
        parameter=tuning.parameter,
        value=getattr(tuned, tuning.parameter),
        statistic=tuning.statistic,
        trial=REFERENCE_SET if tuning.trial is None else tuning.trial,
        target=target_of(probe, tuning).value,
        achieved=achieved.value,
        se=achieved.se,
        confirmation_seed=fresh_seed,
        confirmed=confirmed.value,
        confirmed_se=confirmed.se,
        confirmed_excess=excess.value,
        confirmed_excess_se=excess.se,
        runs=runs,
    )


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
            seen[value] = probe.value(variant, tuning.statistic)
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
