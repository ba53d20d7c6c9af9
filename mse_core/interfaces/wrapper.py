"""A procedure that has another procedure as a parameter."""

from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from mse_core.arrays import Array, read_only
from mse_core.errors import blamed_on
from mse_core.interfaces.decision import checked_advice, divided_alike
from mse_core.interfaces.model import Output
from mse_core.interfaces.observations import Observations, Series
from mse_core.interfaces.procedure import ManagementProcedure
from mse_core.interfaces.record import kind_of
from mse_core.parameters import parameter


@attrs.frozen
class Wrapper(ManagementProcedure):
    """The base of a procedure that asks another, its `rule`, and then changes the answer.

    It takes its stock, areas, flags and needs from the rule. A subclass lists any further series
    in `own_needs`, and calls `ask` in its `advise`.
    """

    rule: ManagementProcedure = parameter(
        description="The procedure that is wrapped, as a kind or a table of kind and parameters.",
        example={"kind": "harvest-rate", "rate": 0.1},
    )

    @property
    def own_needs(self) -> Sequence[Series]:
        """The series that the wrapper itself reads."""
        return ()

    @property
    def needs(self) -> Sequence[Series]:
        # Where both read one series, the last entry is the wrapper's view of it.
        return (*self.rule.needs, *self.own_needs)

    @property
    def areas(self) -> Sequence[str]:
        return self.rule.areas

    @property
    def stock(self) -> str:  # type: ignore[override]
        return self.rule.stock

    @property
    def flags(self) -> Mapping[str, str]:  # type: ignore[override]
        return self.rule.flags

    @property
    def estimated(self) -> Sequence[Output]:  # type: ignore[override]
        return self.rule.estimated

    def past_advice(self, name: str = "tac", *, gaps: bool = False) -> Series:
        """Return the series of earlier TACs or of a side limit, under the rule's name for it."""
        named = (need for need in self.rule.needs if need.name in (name, f"{self.stock}_{name}"))
        return attrs.evolve(next(named, Series(name)), lag=1, gaps=gaps)

    def past_advice_by_area(self) -> dict[str, Series]:
        """Return the series of each area's earlier TACs. With several areas they can have gaps."""
        if len(self.areas) == 1:
            return {self.areas[0]: self.past_advice()}
        return {area: self.past_advice(f"tac_{area}", gaps=True) for area in self.areas}

    def ask(self, data: Observations) -> tuple[dict[str, Array], Mapping[str, Array]]:
        """Return the rule's TAC for each of its areas, and its side limits, each (sim,)."""
        rule, own_view = self.rule, self._view_of_rule(data)
        sims = read_only(np.arange(data.size)) if data._random is None else data._random.sims
        with blamed_on(f"its rule '{kind_of(rule)}'"):
            decision = checked_advice(rule.advise(own_view), rule.areas, sims)
        return dict(zip(rule.areas, decision.area_tac, strict=True)), decision.limits

    def divide_tac(self, total: Array, data: Observations) -> Mapping[str, Array] | None:
        return self.rule.divide_tac(total, self._view_of_rule(data))

    def rescaled(
        self, tacs: Mapping[str, Array], total: Array, data: Observations
    ) -> dict[str, Array]:
        """Return the TACs of the areas, changed in proportion so that they add up to `total`."""
        divided = divided_alike(self, np.stack(list(tacs.values())), total, data)
        return dict(zip(tacs, divided, strict=True))

    def _view_of_rule(self, data: Observations) -> Observations:
        needs = {need.name: need for need in self.rule.needs}
        return attrs.evolve(data, needs=needs, steps=data.steps._of_wrapped("rule"))
