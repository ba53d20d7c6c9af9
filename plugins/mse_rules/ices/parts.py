"""The parts that the ICES rules share.

The symbols are those of ICES (2025), Advice rules for stocks in category 2 and 3, version 3,
doi 10.17895/ices.pub.28506179. T is the last year of data.
"""

from functools import reduce
from typing import Any

import attrs
import numpy as np

from mse_core import (
    Array,
    Observations,
    parameter,
    published,
)
from mse_core.population import safe_ratio
from mse_rules.base import FIRST_USE
from mse_rules.chained import ChainedRule
from mse_rules.windows import (
    Level,
    above_zero,
    mean_of,
    reference_years,
    span,
)

GUIDELINES = published("ICES 2025, Advice rules for stocks in category 2 and 3")


def largest_fall(default: float) -> Any:
    return parameter(default, "The largest fall.", origin=GUIDELINES, at_least=0, at_most=1)


def precautionary_multiplier(default: float) -> Any:
    return parameter(default, "The precautionary multiplier, m.", origin=GUIDELINES, at_least=0)


@attrs.frozen
class IcesRule(ChainedRule):
    lag: int = parameter(
        2,
        "The TAC of a year uses data up to this many years before.",
        unit="years",
        origin=GUIDELINES,
        at_least=1,
    )
    max_decrease: float = largest_fall(0.3)
    max_increase: float = parameter(0.2, "The largest rise.", origin=GUIDELINES, at_least=0)

    def trend(self, data: Observations) -> Array:
        """r = mean(I[T-1], I[T]) / mean(I[T-4], I[T-3], I[T-2])."""
        index = data.recent(self.index, 5)
        newer = data.steps.record("Mean index of the last two years", mean_of(index[3:]), "")
        older = data.steps.record("Mean index of the three before", mean_of(index[:3]), "")
        ratio = safe_ratio(newer, older, np.nan)
        # A simulated stock that has vanished must not pass for a gap in the survey.
        return data.steps.record("r, the index ratio", np.where(newer == 0, 0.0, ratio), "")

    def limit_change(self, data: Observations, tac: Array, last: Array) -> Array:
        if np.isnan(tac).all():
            return tac
        tac = data.steps.at_least("Largest fall", tac, (1 - self.max_decrease) * last)
        return data.steps.at_most("Largest rise", tac, (1 + self.max_increase) * last)


@attrs.frozen
class SafeguardedRule(IcesRule):
    """A rule with the biomass safeguard, b, and the stability clause that holds while b = 1."""

    index_trigger: Level | None = parameter(
        None,
        "The index below which the advice is cut; or the [first, last] years whose lowest index "
        "sets it. The default is all the years that are known at the first decision.",
        origin=FIRST_USE,
        above=0,
    )
    trigger_factor: float = parameter(
        1.4, "The trigger over the lowest index, if years set it.", origin=GUIDELINES, above=0
    )

    def safeguard(self, data: Observations, index: Array) -> Array:
        """b = min(1, I / trigger)."""
        self.note_first_use(data, "index_trigger")
        label = "Index trigger"
        if isinstance(self.index_trigger, float):
            trigger = np.full(data.size, self.index_trigger)
        else:
            years = reference_years(data, self.index_series, self.index_trigger)
            lowest = reduce(np.fmin, (data.at(self.index, year) for year in years))
            trigger = self.trigger_factor * above_zero(lowest)
            label += f", {self.trigger_factor:g} × the lowest of {span(years)}"
        data.steps.record(label, trigger, "")
        b: Array = np.minimum(index / trigger, 1.0)
        return data.steps.record("b, the biomass safeguard", b, "")

    def stabilise(self, data: Observations, tac: Array, last: Array, safeguard: Array) -> Array:
        data.steps.record("Advice before the stability clause", tac)
        data.steps.branch("b < 1, so the clause is off", safeguard < 1)
        applies = safeguard == 1
        return np.where(applies, self.limit_change(data, tac, last), tac) if applies.any() else tac
