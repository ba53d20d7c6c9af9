"""Finding the value of a parameter at which a statistic meets its target."""

import math
from typing import Literal

import attrs

from mse_core.analysis.crossing import Curve, crossing
from mse_core.analysis.limits import Limit
from mse_core.analysis.probe import Probe
from mse_core.errors import InputError
from mse_core.execution.searches import Search


@attrs.frozen(eq=False)
class Solution:
    """A tuned value, and what decided it."""

    value: float
    bound_by: Literal["target", "objective", "range", "peak"]
    limit: Limit | None = None
    beyond: float | None = None
    """The nearest value that was tried on the other side of the limit."""
    error: float = math.nan
    """A first idea of the value's Monte Carlo error."""
    doubt: str = ""
    """What the user must be told if the target is not quite met."""


def solve(probe: Probe, limit: Limit) -> Search[Solution]:
    """Return the value at which a statistic meets its target, from its better side."""
    dial, name, target = probe.dial, limit.statistic, limit.level.value
    curve = Curve(probe, [name], must_exist=True)
    ends = dial.low, dial.high
    readings = dict(zip(ends, (yield from curve.read(*ends)), strict=True))
    limit = attrs.evolve(limit, size=max(abs(curve.at[end][name]) for end in ends))

    def miss(value: float) -> float:
        return abs(curve.at[value][name] - target)

    over = curve.overshoots(limit)
    safe, unsafe = sorted(ends, key=over.__getitem__)
    if not over[safe] <= 0 < over[unsafe]:
        found = " and ".join(f"{curve.at[end][name]:.4g} at {dial.in_words(end)}" for end in ends)
        cure = f"it is {found}. Widen the range, tune another parameter, or change the target."
        wanted = f"the target {name} = {target:.4g}"
        nearer, further = sorted(ends, key=miss)
        if miss(further) <= limit.margin:
            raise InputError(f"{wanted} is met at both ends, so it picks no value: {cure}")
        if miss(nearer) <= limit.margin:
            return Solution(nearer, "target", limit)
        # Another seed might well reach the target, so a miss within noise is no reason to stop.
        se = (readings[nearer].estimate(name) - limit.level).se
        if not miss(nearer) < min(se, miss(further)):
            raise InputError(f"{wanted} is not within reach: {cure}")
        doubt = (
            f"{probe.place}: no value in the range meets {wanted}. The nearer end, "
            f"{dial.in_words(nearer)}, is used. It misses by {miss(nearer):.2g} ±{se:.2g}, which "
            "is within noise. Widen the range, or run more simulations."
        )
        return Solution(nearer, "target", limit, doubt=doubt)
    safe, unsafe, error = yield from crossing(curve, limit, safe, unsafe)
    if probe.plan.meanings[name].better is None:
        safe, unsafe = sorted((safe, unsafe), key=miss)
    return Solution(safe, "target", limit, unsafe, error)
