"""The limits that a tuning must keep to: its own target, or the scenario's objectives."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import attrs

from mse_core.analysis.estimates import Estimate
from mse_core.analysis.probe import Probe
from mse_core.engine.plan import Plan
from mse_core.errors import InputError
from mse_core.execution.searches import Search
from mse_core.scenario.aims import Tuning

# A miss this small, as a share of the statistic's size, is the computer's rounding.
_ROUNDING = 1e-12


@attrs.frozen(eq=False)
class Limit:
    """A `level` for a statistic, which has an error of its own if it is relative to no catch."""

    statistic: str
    level: Estimate
    side: int
    """1 if the statistic must be at most the level, and -1 if at least."""
    size: float = 0.0
    """How large the statistic can be, where that is more than the level."""

    @property
    def margin(self) -> float:
        # "Never" is infinite, and would make any miss look like rounding.
        sizes = filter(math.isfinite, (self.size, abs(self.level.value)))
        return _ROUNDING * max(sizes, default=0.0)

    def overshoot(self, value: float) -> float:
        """Positive on the wrong side. An exact hit meets a limit, and an undefined value fails."""
        beyond = self.side * (value - self.level.value) - self.margin
        return math.inf if math.isnan(beyond) else beyond

    def __str__(self) -> str:
        return f"{self.statistic} at {'most' if self.side > 0 else 'least'} {self.level.value:,.7g}"


class _Aim(NamedTuple):
    statistic: str
    bound: float
    side: int
    relative: str | None


def statistics_of(plan: Plan, tuning: Tuning) -> list[str]:
    """Return the statistics that a tuning follows."""
    names = [tuning.statistic] if tuning.statistic else [*plan.scenario.objectives, tuning.catch]
    return list(dict.fromkeys(names))


def limits_of(probe: Probe, tuning: Tuning) -> Search[list[Limit]]:
    """Return the limits as they stand in the probe's trials, on its seed."""
    aims = list(_aims(probe.plan, tuning))
    relative = list(dict.fromkeys(aim.statistic for aim in aims if aim.relative))
    unfished = (yield from probe.read([None], relative)) if relative else []
    limits = []
    for statistic, bound, side, relation in aims:
        level = Estimate.exactly(bound)
        if relation:
            base = unfished[0].estimate(statistic)
            if math.isnan(base.value):
                raise InputError(f"{statistic} is undefined with no catch. Give a plain target.")
            level = base * bound if relation == "ratio" else base - Estimate.exactly(-bound)
        limits.append(Limit(statistic, level, side))
    return limits


def _aims(plan: Plan, tuning: Tuning) -> Iterator[_Aim]:
    if tuning.statistic is not None and tuning.target is not None:
        side = -1 if plan.meanings[tuning.statistic].better == "higher" else 1
        yield _Aim(tuning.statistic, tuning.target, side, tuning.relative_to_no_catch)
        return
    for name, objective in plan.scenario.objectives.items():
        for bound, side in ((objective.at_most, 1), (objective.at_least, -1)):
            if bound is not None:
                yield _Aim(name, bound, side, objective.relative_to_no_catch)
