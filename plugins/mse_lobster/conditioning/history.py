"""The stock's past, from unfished to the first projected season, for many parameter sets."""

import attrs
import numpy as np

from mse_core import Array
from mse_lobster.areas import AREAS
from mse_lobster.model.dynamics import Dynamics, Outcome, Stock


@attrs.frozen(eq=False)
class Unknowns:
    """The parts of parameter vectors, each with the parameter set as its last axis."""

    log_recruits: Array
    """ln R0, (area, set)."""

    recruitment: Array
    """Standardised residuals by season of spawning, (season, set)."""

    selectivity: Array
    """Standardised deviations, (season, area, set)."""

    @classmethod
    def unpack(cls, vectors: Array, seasons: int) -> "Unknowns":
        log_recruits, recruitment, selectivity = np.split(
            vectors, [len(AREAS), len(AREAS) + seasons]
        )
        return cls(log_recruits, recruitment, selectivity.reshape(seasons, len(AREAS), -1))


def first_guess(log_recruits: Array, seasons: int) -> Array:
    """Return a parameter vector with no residual or deviation."""
    return np.concatenate([log_recruits, np.zeros(seasons * (1 + len(AREAS)))])


def replay(dynamics: Dynamics, unknowns: Unknowns, catch: Array) -> tuple[Stock, Outcome]:
    """Fish an unfished stock with `catch`, (season, area, 1).

    Returns the stock at the start of the next season, and every season's outcome stacked as
    (season, area, set).
    """
    stock = dynamics.unfished(np.exp(unknowns.log_recruits))
    selectivity = dynamics.selectivity_multipliers(unknowns.selectivity)
    recruitment = dynamics.recruitment_multipliers(unknowns.recruitment)
    seasons = [
        attrs.astuple(dynamics.fish(stock, *season), recurse=False)
        for season in zip(catch, selectivity, recruitment, strict=True)
    ]
    return stock, Outcome(*map(np.stack, zip(*seasons, strict=True)))
