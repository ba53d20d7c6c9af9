"""Finding a rule for which a TAC of zero is a trap, as it is for any that scales the last TAC."""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from itertools import product

import attrs
import numpy as np

from mse_core.arrays import Array
from mse_core.interfaces.decision import checked_advice
from mse_core.interfaces.observations import Observations
from mse_core.interfaces.procedure import ManagementProcedure
from mse_core.interfaces.steps import Steps
from mse_core.interfaces.views import seen_through
from mse_core.interfaces.wrapper import Wrapper

NEVER_REOPENS = (
    "This rule can never reopen the fishery: once the TAC is zero it stays zero, however well "
    "the stock does, since each TAC is a multiple of the last."
)
# The yearly change that is tried in the newest observations: none, a boom and a collapse.
_AS_THEY_ARE, _BOOMS, _COLLAPSES = 1.0, (1.5, 30.0), (0.3, 1e-3, 0.0)
_YEARS_CHANGED = 3
# A wrapped rule may decide only every few years.
_YEARS_TRIED = 10


def can_close_for_ever(
    procedure: ManagementProcedure, data: Observations, stock: str, is_closed: bool = False
) -> bool:
    """Return whether the rule can reach a TAC of zero and then never leave it.

    This is found by trial, on changed copies of `data`. A rule that refuses them is not accused.
    """
    own = ["tac", *(f"tac_{area}" for area in procedure.areas)]
    past_tacs = {*own, *(f"{stock}_{name}" for name in own)} & data._needs.keys()
    years = range(data.year, data.year + (_YEARS_TRIED if isinstance(procedure, Wrapper) else 1))

    def tacs(factors: Iterable[float], last_tac: float | None) -> Iterator[Array]:
        for year, factor in product(years, factors):
            lens = partial(changed, year, factor, last_tac)
            tried = attrs.evolve(seen_through(lens, data), year=year, steps=Steps())
            yield checked_advice(procedure.advise(tried), procedure.areas, np.arange(data.size)).tac

    def changed(
        decision: int,
        factor: float,
        last_tac: float | None,
        name: str,
        by_year: Mapping[int, Array],
        year: int,
    ) -> Array:
        if name in past_tacs and last_tac is not None:
            return np.full(data.size, last_tac)
        lag = data._needs[name].lag
        values = by_year[min(year, data.year - lag)]
        power = 0 if name in past_tacs else max(year - decision + lag + _YEARS_CHANGED, 0)
        return values * factor**power

    if not past_tacs:
        return False
    better, worse = (_AS_THEY_ARE, *_BOOMS), (_AS_THEY_ARE, *_COLLAPSES)
    try:
        with np.errstate(all="ignore"):
            if any(map(np.any, tacs(better, 0.0))) or not any(map(np.any, tacs(better, 1000.0))):
                return False
            return is_closed or not all(map(np.all, tacs(worse, None)))
    except Exception:  # The real run reports any fault that matters.
        return False
