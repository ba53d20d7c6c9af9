"""What a trial changes in an imported stock, each from the assessment's value to its own."""

from collections.abc import Callable, Mapping

import numpy as np

from mse_core import Array
from mse_stock.ages.equilibrium import Equilibria
from mse_stock.ages.stock import Stock


def oldest_m(stock: Stock) -> Array:
    """Return the yearly natural mortality of the first group's oldest age, by draw."""
    return np.asarray(stock.natural_mortality[:, -1, 0].sum(axis=0))


def departures(own: Stock, trial: Stock, multiplier: float | Mapping[int, float]) -> list[str]:
    """Return a caveat on the changes from `own` to `trial`, if there are any."""

    def change(name: str, value: Callable[[Stock], Array], form: str = ".3g") -> list[str]:
        before, after = value(own), value(trial)
        if np.allclose(before, after, rtol=1e-6, atol=0):
            return []
        return [f"{name} from {np.median(before):{form}} to {np.median(after):{form}}"]

    mortality = change("natural mortality at the oldest age", oldest_m)
    changes = [*mortality]
    if mortality or not np.array_equal(own.alpha, trial.alpha):
        changes += change("steepness", lambda stock: Equilibria(stock).steepness)
        msy = change("so MSY in tonnes", lambda stock: Equilibria(stock).msy().catch, ",.0f")
        # A hockey stick's break can move while its steepness stays at 1.
        changes += msy if changes or not msy else ["the recruitment curve", *msy]
    changes += change("recruitment_sd", lambda stock: stock.recruitment_sd)
    changes += change("recruitment_correlation", lambda stock: stock.recruitment_correlation)
    if isinstance(multiplier, Mapping):
        steps = " and ".join(f"{multiplier[year]:g} from {year}" for year in sorted(multiplier))
        changes.append(f"recruitment_multiplier from 1 to {steps}")
    elif multiplier != 1:
        changes.append(f"recruitment_multiplier from 1 to {multiplier:g}")
    if not changes:
        return []
    medians = " (as medians over draws)" * (own.draws > 1)
    return [
        f"This trial departs from the assessment{medians}: it changes {', and '.join(changes)}. "
        "The assessment was not refitted, so the history and the present numbers are still its own."
    ]
