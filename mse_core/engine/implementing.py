"""From a procedure's advice to the catch that the fleet seeks, and the catch that it reports."""

import math
from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from mse_core.arrays import Array, read_only
from mse_core.interfaces.decision import Decision, divided_alike
from mse_core.interfaces.observations import Observations
from mse_core.interfaces.procedure import ManagementProcedure
from mse_core.population import divide_total
from mse_core.scenario.settings import Implementation
from mse_core.streams import RandomStreams


def as_decided(
    advice: Decision,
    decided: Mapping[str, float],
    procedure: ManagementProcedure,
    data: Observations,
) -> Decision:
    """Return the advice with whatever is already decided in its place.

    Where only the total is decided, it is divided as the procedure divided its own.
    """

    def everywhere(tonnes: float) -> Array:
        return read_only(np.full(advice.tac.shape, tonnes))

    limits = {**advice.limits}
    limits |= {name: everywhere(decided[name]) for name in advice.limits if name in decided}
    if "tac" not in decided:
        return attrs.evolve(advice, limits=limits)
    tac = everywhere(decided["tac"])
    by_area = divided_as_decided(tac, decided, procedure.areas)
    if by_area is None:
        by_area = divided_alike(procedure, advice.area_tac, tac, data)
    return Decision(tac, read_only(by_area), limits)


def divided_as_decided(
    total: Array, decided: Mapping[str, float], areas: Sequence[str]
) -> Array | None:
    """Return the total divided among these areas, if the TAC of each is already decided."""
    if not all(f"tac_{area}" in decided for area in areas):
        return None
    return divide_total(total, np.array([[decided[f"tac_{area}"]] for area in areas]))


def sought_over_tac(implementation: Implementation, random: RandomStreams) -> Array:
    """Return the factor on each year's TAC, (year, sim)."""
    variance = math.log1p(implementation.cv**2)
    if not variance:
        return np.full((len(random.years), random.size), implementation.bias)
    noise = attrs.evolve(random, owner="trial").normal("implementation")
    return implementation.bias * np.exp(math.sqrt(variance) * noise - variance / 2)


def reported_catch(implementation: Implementation | None, catch: Array, tac: Array) -> Array:
    """Return what is reported, (sim,), of one year's catch by component."""
    total: Array = catch.sum(axis=0)
    return total if implementation is None or implementation.reported else np.minimum(total, tac)
