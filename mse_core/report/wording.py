"""Numbers and lists as they read in the report."""

import math
from collections.abc import Collection, Sequence

from mse_core.analysis.comparison import CRITICAL_VALUE
from mse_core.interfaces.statistic import Meaning
from mse_core.plots.study import Score
from mse_core.results.formatting import with_error

_NO_BREAK = "\N{NO-BREAK SPACE}"
_OPTIONS = {
    "i": "one TAC on one stock",
    "ii": "area TACs summed on one stock",
    "iii": "one TAC split between components by a hypothesis",
    "iv": "each area's TAC on its own component",
}


def amount(value: float, se: float, unit: str) -> str:
    """Return "value ±error unit", which stays on one line."""
    text = with_error(value, se) + ("" if unit in ("1", "") else f" {unit}")
    return text.replace(" ", _NO_BREAK)


def listed(names: Sequence[str], joiner: str = "and") -> str:
    return f" {joiner} ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def options_in_words(used: Collection[str]) -> str:
    """Return what each of these allocation options means."""
    return "; ".join(f"{name}, {words}" for name, words in _OPTIONS.items() if name in used) + "."


def beyond_noise(value: float, se: float) -> bool:
    """Whether a value is clearly not zero. It is not if its error is unknown."""
    return abs(value) > CRITICAL_VALUE * se


def looks_certain(score: Score, meaning: Meaning, *, fishes: bool = True) -> bool:
    """Whether this may be a proportion whose error is zero only because it is 0 or 1.

    With no catch most zeros and ones are exact, but not those of a risk.
    """
    extreme = score.se < 1e-12 and min(abs(score.value), abs(score.value - 1)) < 1e-12
    return extreme and meaning.unit == "1" and (fishes or meaning.threshold is not None)


def not_certain(sims: int) -> str:
    """Return the warning for such a proportion, with the exact one-sided binomial bound."""
    bound = -math.expm1(math.log(0.05) / sims)
    return (
        "A proportion of exactly 0 or 1 has a standard error of 0, which does not mean certainty: "
        f"an event that is not seen in {counted(sims, 'simulation')} may still have a probability "
        f"of up to {bound:.2g} (95% bound)."
    )
