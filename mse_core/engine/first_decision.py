"""Warnings that come from trying a procedure on the data of its first decision."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

import numpy as np

from mse_core.arrays import Array
from mse_core.engine.loop import Loop
from mse_core.engine.observed_doubts import spans
from mse_core.engine.pairing import Pairing, series_sources
from mse_core.engine.start import Start
from mse_core.interfaces.observations import Observations
from mse_core.interfaces.reopening import NEVER_REOPENS, can_close_for_ever
from mse_core.interfaces.steps import Steps
from mse_core.interfaces.views import seen_through


def doubts_about(pairing: Pairing, start: Start) -> Iterator[str]:
    """Yield warnings of a rule that can never reopen, or that mixes real and simulated years."""
    procedure, conditions = pairing.procedure, pairing.conditions
    sources = series_sources(pairing, start.layout)
    past_tacs = [name for name in sources if sources[name] in ("tac", *pairing.area_series)]
    if not (past_tacs or conditions.observed):
        return
    data = Loop(start, pairing).observations(start.layout.first_year, Steps())
    decided = [each["tac"] for _, each in sorted(conditions.decided.items()) if "tac" in each]
    if can_close_for_ever(procedure, data, start.layout.stock, is_closed=decided[-1:] == [0]):
        yield f"Procedure '{pairing.name}' can set a TAC of zero. {NEVER_REOPENS}"
    real = {n: conditions.observed[s] for n, s in sources.items() if s in conditions.observed}
    for name, years in _years_read(pairing, data).items() if real else ():
        gaps = real.get(name, {}).keys() if data._needs[name].gaps else set()
        simulated = [y for y in years - gaps if not conditions.gives(sources[name], y)]
        if name in real and min(real[name]) < data.year and simulated:
            yield (
                f"Beside the real {name}, procedure '{pairing.name}' reads simulated values for "
                f"{spans(simulated)}. Its first TAC will differ from the real advice."
            )


def _years_read(pairing: Pairing, data: Observations) -> dict[str, set[int]]:
    read: dict[str, set[int]] = {}

    def noting(name: str, by_year: Mapping[int, Array], year: int) -> Array:
        values = by_year[year]
        read.setdefault(name, set()).add(year)
        return values

    # The rehearsal reports any fault.
    with suppress(Exception), np.errstate(all="ignore"):
        pairing.procedure.advise(seen_through(noting, data))
    return read
