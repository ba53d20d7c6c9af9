"""An estimate with every part of its error: the simulations, the tuning and the model's draws."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import attrs

from mse_core.analysis.estimates import Estimate

# Two-sided at 5%, and the further margin that gives an 80% chance of seeing a real difference.
CRITICAL_VALUE = 1.96
POWER_MARGIN = 0.84
# A gap this small, as a share of the values, is the computer's rounding.
ROUNDING = 1e-11


@attrs.frozen(eq=False)
class Measured:
    """An estimate as it stands and, for a tuned procedure, as if each seed tuned it again."""

    plain: Estimate
    retuned: Estimate | None = None
    draws: int | None = None

    @property
    def value(self) -> float:
        return self.plain.value

    @cached_property
    def errors(self) -> tuple[float, float]:
        """`se` and `se_with_draws`.

        A result must hold for these tuned values and for those of another seed, so each error is
        the larger of the two.
        """
        plain = self.plain.errors(self.draws)
        if self.retuned is None:
            return plain
        se, whole = self.retuned.errors(self.draws)
        return (se, whole) if math.isnan(se) else (max(plain[0], se), max(plain[1], whole))

    def minus(self, other: "Measured") -> "Measured":
        return combined([self, other], [1.0, -1.0])


def combined(parts: Sequence[Measured], factors: Sequence[float]) -> Measured:
    """Return a weighted sum, whose errors are paired."""

    def total(estimates: Iterable[Estimate]) -> Estimate:
        first, *others = (each * factor for each, factor in zip(estimates, factors, strict=True))
        return sum(others, first)

    tuned = any(part.retuned for part in parts)
    return Measured(
        total(part.plain for part in parts),
        total(part.retuned or part.plain for part in parts) if tuned else None,
        fewest(part.draws for part in parts),
    )


def fewest(draws: Iterable[int | None]) -> int | None:
    """Return the clusters that suit several models: neighbours in a larger set go together."""
    return min(filter(None, draws), default=None)


def judged(one: Measured, minus: Measured, sims: int) -> dict[str, Any]:
    """Return the columns that describe one estimate less another."""
    difference = one.minus(minus)
    value, (se, whole) = difference.value, difference.errors
    if math.isinf(one.value) and one.value == minus.value:
        value = 0.0
    elif math.isfinite(value) and abs(value) + se <= ROUNDING * abs(minus.value):
        value = se = whole = 0.0
    within_noise = not abs(value) > CRITICAL_VALUE * se
    needed = math.nan
    if within_noise and abs(value) > 1e-9 * se:
        needed = math.ceil(sims * ((CRITICAL_VALUE + POWER_MARGIN) * se / value) ** 2)
    return {
        "difference": value,
        "se": se,
        "within_noise": within_noise,
        "sims_needed": needed,
        "se_with_draws": whole,
    }
