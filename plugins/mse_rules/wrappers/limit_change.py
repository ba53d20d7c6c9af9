"""A limit on how much any rule's TAC can change from one year to the next."""

from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from mse_core import Advice, Array, InputError, Observations, Series, Wrapper, assumed, parameter


@attrs.frozen
class LimitChange(Wrapper):
    """Another rule's TAC, held within a limit on its fall or rise from last year's.

    The limit holds even where the rule would close the fishery. With several areas it applies to
    their sum. Side limits pass through unchanged.
    """

    kind = "limit-change"

    max_decrease: float | None = parameter(
        None,
        "The largest fall, as a share of last year's TAC",
        unit="1",
        origin=assumed("no limit"),
        at_least=0,
        at_most=1,
        example=0.2,
    )
    max_increase: float | None = parameter(
        None,
        "The largest rise, as a share of last year's TAC",
        unit="1",
        origin=assumed("no limit"),
        at_least=0,
    )

    def __attrs_post_init__(self) -> None:
        if self.max_decrease is None and self.max_increase is None:
            raise InputError("limit-change needs max_decrease, max_increase or both.")

    @property
    def flags(self) -> Mapping[str, str]:  # type: ignore[override]
        return {**self.rule.flags, "change_limited": "The limit on change altered the TAC"}

    @property
    def own_needs(self) -> Sequence[Series]:
        return (self.past_advice(), *self.past_advice_by_area().values())

    def advise(self, data: Observations) -> Advice:
        steps = data.steps
        by_area, limits = self.ask(data)
        tac = wanted = steps.record(
            "TAC of the rule, before the limit on change", np.sum(list(by_area.values()), axis=0)
        )
        last = data.latest(self.past_advice().name)
        if self.max_decrease is not None:
            tac = steps.at_least("Limit on a fall", tac, (1 - self.max_decrease) * last)
        if self.max_increase is not None:
            tac = steps.at_most("Limit on a rise", tac, (1 + self.max_increase) * last)
        limited = steps.flag("change_limited", tac != wanted)
        if len(by_area) == 1:
            return Advice(tac, limits)
        rescaled = self.rescaled(by_area, tac, data)
        return Advice({a: np.where(limited, rescaled[a], by_area[a]) for a in by_area}, limits)

    def divide_tac(self, total: Array, data: Observations) -> Mapping[str, Array] | None:
        """Last year's TACs stand in for the shares of a rule that states none."""
        if (stated := super().divide_tac(total, data)) is not None:
            return stated
        last = {a: data.latest(series.name) for a, series in self.past_advice_by_area().items()}
        return last if (np.sum(list(last.values()), axis=0)[total > 0] > 0).all() else None
