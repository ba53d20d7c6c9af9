"""Finding the assumed defaults on which one answer depends."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, Literal, get_args, get_origin

import attrs
import numpy as np

from mse_core.advice.applying import Outcome
from mse_core.discovery.dotted import all_parameters, type_at, value_at, with_value
from mse_core.errors import MseError, PluginError, suggest
from mse_core.interfaces.procedure import ManagementProcedure

# So small that a limit which is near, but does not bind, stays out of reach.
_NUDGE = 1e-6
# A rule that rounds ignores a nudge. A limit that is merely near answers a push one way only.
_PUSH = 0.1

Rerun = Callable[[ManagementProcedure], Outcome]


@attrs.frozen
class Assumption:
    """A default that was chosen, not published or fitted, and that affected the advice."""

    name: str
    value: Any
    unit: str
    description: str
    reason: str


def assumptions_that_matter(
    procedure: ManagementProcedure, outcome: Outcome, rerun: Rerun, chosen: Collection[str]
) -> list[Assumption]:
    """Return the assumed defaults that move the advice, or that a branch which applied names.

    `chosen` are the parameters that the user set, even if to their defaults.
    """
    parameters = dict(all_parameters(procedure))
    if unknown := sorted(outcome.steps.deciding - parameters.keys()):
        raise PluginError(
            f"a branch of {type(procedure).__name__} names '{unknown[0]}', which is not one of "
            f"its parameters. {suggest(unknown[0], parameters)}"
        )
    return [
        Assumption(name, info.default, info.unit, info.description, info.origin.source)
        for name, info in parameters.items()
        if info.origin is not None
        and info.origin.basis == "assumed"
        and name not in chosen
        and _same(value_at(procedure, name), info.default)
        and (name in outcome.steps.deciding or _matters(procedure, name, outcome, rerun))
    ]


def _same(value: Any, default: Any) -> bool:
    if isinstance(value, tuple | list) and isinstance(default, tuple | list):
        return len(value) == len(default) and all(map(_same, value, default))
    return bool(np.array_equal(value, default))


def _matters(procedure: ManagementProcedure, name: str, outcome: Outcome, rerun: Rerun) -> bool:
    def moves(value: object) -> bool | None:
        """None where the procedure does not allow the value."""
        try:
            changed = with_value(procedure, name, value)
        except MseError:
            return None
        if _sources(changed) != _sources(procedure):
            return True
        try:
            advice = rerun(changed).advice
        except MseError:  # It now wants other data, or fails: the value is in play.
            return True
        return advice.keys() != outcome.advice.keys() or not all(
            math.isclose(advice[key], outcome.advice[key], rel_tol=1e-12) for key in advice
        )

    default = value_at(procedure, name)
    annotation = type_at(procedure, name)
    if get_origin(annotation) is Literal:
        return any(moves(choice) for choice in get_args(annotation))
    nudged = [moves(value) for size in (_NUDGE, -_NUDGE) for value in _changed(default, size)]
    # A value that cannot be varied cannot be cleared, so it is named.
    if any(nudged) or set(nudged) == {None}:
        return True
    pushed = zip(_changed(default, _PUSH), _changed(default, -_PUSH), strict=True)
    return any(moves(up) and moves(down) for up, down in pushed)


def _sources(procedure: ManagementProcedure) -> set[tuple[str, int]]:
    return {(series.name, series.lag) for series in procedure.needs}


def _changed(value: object, size: float) -> Iterator[Any]:
    """Yield the value with each of its parts in turn changed: a number by the proportion `size`."""
    if isinstance(value, bool):
        yield not value
    elif isinstance(value, int):
        yield value + int(math.copysign(max(1, abs(value * size)), size))
    elif isinstance(value, float):
        yield value + size * (abs(value) or 1)
    elif isinstance(value, str):
        yield f"other {value}"
    elif isinstance(value, Mapping):
        for key, item in value.items():
            yield from ({**value, key: other} for other in _changed(item, size))
    elif isinstance(value, tuple | list):
        for at, item in enumerate(value):
            yield from ((*value[:at], other, *value[at + 1 :]) for other in _changed(item, size))
