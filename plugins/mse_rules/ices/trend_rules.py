"""The ICES rules that need only an index: 2-over-3 and rb."""

import attrs

from mse_core import (
    Array,
    Observations,
    assumed,
    parameter,
)
from mse_rules.base import tuning_multiplier
from mse_rules.ices.parts import IcesRule, SafeguardedRule, largest_fall, precautionary_multiplier


@attrs.frozen
class IcesTwoOverThree(IcesRule):
    """ICES 2-over-3: the last TAC times the index's trend, changed by at most 20%."""

    kind = "ices-2-over-3"

    max_decrease: float = largest_fall(0.2)
    multiplier: float = tuning_multiplier()
    buffer: bool = parameter(
        False,
        "Whether to cut the advice by a further 20%, the precautionary buffer.",
        origin=assumed("ICES decides this stock by stock"),
    )
    buffer_interval: int = parameter(
        1,
        "The buffer applies at the first decision, and again at multiples of this many years.",
        unit="years",
        origin=assumed("at every decision"),
        at_least=1,
    )

    def follow(self, data: Observations, last: Array) -> Array:
        tac = data.steps.record("A × r", last * self.trend(data) * self.multiplier)
        tac = self.limit_change(data, tac, last)
        if self.buffer and (data.year - data.first_decision) % self.buffer_interval == 0:
            return data.steps.record("With the precautionary buffer", 0.8 * tac)
        return tac


@attrs.frozen
class IcesRb(SafeguardedRule):
    """ICES rb: the last TAC times the index's trend and a safeguard, halved."""

    kind = "ices-rb"

    multiplier: float = precautionary_multiplier(0.5)

    def follow(self, data: Observations, last: Array) -> Array:
        r = self.trend(data)
        b = self.safeguard(data, self.recent_index(data, "index_trigger"))
        return self.stabilise(data, last * r * b * self.multiplier, last, b)
