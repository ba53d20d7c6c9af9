"""Finding a rule for which a TAC of zero is a trap, as it is for any that scales the last TAC."""

from collections.abc import Iterator, Mapping

import attrs
import numpy as np

from mse_core.arrays import Array
from mse_core.interfaces.decision import checked_advice
from mse_core.interfaces.observations import Observations
from mse_core.interfaces.procedure import ManagementProcedure
from mse_core.interfaces.steps import Steps

NEVER_REOPENS = (
    "This rule can never reopen the fishery: once the TAC is zero it stays zero, however well "
    "the stock does, since each TAC is a multiple of the last."
)
# The yearly change that is tried in the newest observations: none, a boom and a collapse.
_AS_THEY_ARE, _BOOMS, _COLLAPSES = 1.0, (1.5, 30.0), (0.3, 1e-3, 0.0)
_YEARS_CHANGED = 3


@attrs.frozen(eq=False)
class _Changed(Mapping[int, Array]):
    """A series whose newest values are multiplied by a factor that compounds, plus a number."""

    by_year: Mapping[int, Array]
    newest: int
    factor: float
    added: float = 0.0

    def __getitem__(self, year: int) -> Array:
        power = max(year - self.newest + _YEARS_CHANGED, 0)
        return self.by_year[year] * self.factor**power + self.added

    def __iter__(self) -> Iterator[int]:
        return iter(self.by_year)

    def __len__(self) -> int:
        return len(self.by_year)


def can_close_for_ever(
    procedure: ManagementProcedure, data: Observations, stock: str, is_closed: bool = False
) -> bool:
    """Return whether the rule can reach a TAC of zero and then never leave it.

    This is found by trial, on changed copies of `data`. A rule that refuses them is not accused.
    """
    own = ["tac", *(f"tac_{area}" for area in procedure.areas)]
    past_tacs = {*own, *(f"{stock}_{name}" for name in own)} & data._needs.keys()

    def tac(factor: float, last_tac: float | None) -> Array:
        def changed(series: Mapping[str, Mapping[int, Array]]) -> dict[str, Mapping[int, Array]]:
            return {
                name: (values if last_tac is None else _Changed(values, data.year - 1, 0, last_tac))
                if name in past_tacs
                else _Changed(values, data.year - data._needs[name].lag, factor)
                for name, values in series.items()
            }

        tried = attrs.evolve(
            data,
            steps=Steps(),
            first_decision=data.year,
            values=changed(data._values),
            with_gaps=changed(data._with_gaps),
        )
        return checked_advice(procedure.advise(tried), procedure.areas, np.arange(data.size)).tac

    if not past_tacs:
        return False
    try:
        with np.errstate(all="ignore"):
            better = (_AS_THEY_ARE, *_BOOMS)
            if any(tac(factor, 0.0).any() for factor in better):
                return False
            if not any(tac(factor, 1000.0).any() for factor in better):
                return False
            worse = (_AS_THEY_ARE, *_COLLAPSES)
            return is_closed or any(not tac(factor, None).all() for factor in worse)
    except Exception:  # The real run reports any fault that matters.
        return False
