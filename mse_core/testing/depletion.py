"""Whether a model's stock remembers that it was fished."""

import copy

import numpy as np

from mse_core.arrays import Array, read_only
from mse_core.engine.start import Start, start_batch
from mse_core.errors import PluginError
from mse_core.testing.cases import SEED, SIMS, YEARS
from mse_core.testing.subject import Subject


def remembers_catch(subject: Subject) -> None:
    """Refuse a model whose biomass does not depend on the catches of earlier years."""
    start = start_batch(subject.plugin, SEED, range(SIMS), YEARS)
    if np.array_equal(_biomass_after_a_closure(start, 0.0), _biomass_after_a_closure(start, 100.0)):
        raise PluginError(
            f"After {YEARS - 1} years of TACs far above the biomass and one closed year, the "
            "biomass is exactly what it would be with no catch at all."
        )


def _biomass_after_a_closure(start: Start, pressure: float) -> Array:
    """Ask for `pressure` times the initial biomass in every year but the last."""
    state = copy.deepcopy(start.state)
    limits = dict.fromkeys(start.layout.limits, read_only(np.zeros(SIMS)))
    for year, share in enumerate([pressure] * (YEARS - 1) + [0.0], start.layout.first_year):
        wanted = read_only(share * start.past["biomass"][-1])
        values = start.model.advance(state, year, wanted, limits)
    return np.array(values["biomass"])
