"""Rules that follow an index: by its slope, towards a target, or in steps."""

from collections.abc import Sequence
from itertools import pairwise

import attrs
import numpy as np

from mse_core import Array, InputError, Observations, Series, parameter, published
from mse_core.population import safe_ratio
from mse_rules.base import FIRST_USE, IndexRule, tuning_multiplier
from mse_rules.chained import ChainedRule
from mse_rules.windows import Level, above_zero, mean_of, reference_level

_ISLOPE = published("the DLMtool package, Islope1")
_ITARGET = published("the DLMtool package, Itarget1")
_SWORDFISH = published("ICCAT Recommendation 24-10, North Atlantic swordfish")


@attrs.frozen
class IndexSlope(ChainedRule):
    """The last TAC, moved up or down with the slope of the log index.

    TAC = A (1 + λ s), where s is the least-squares slope of ln I against the year.
    """

    kind = "index-slope"

    index_years: int = parameter(5, "The years of the slope.", origin=_ISLOPE, at_least=2)
    gain: float = parameter(
        0.4, "How strongly the TAC follows the slope, λ.", origin=_ISLOPE, at_least=0
    )
    multiplier: float = tuning_multiplier()

    def follow(self, data: Observations, last: Array) -> Array:
        logs = np.log(above_zero(data.recent(self.index, self.index_years)))
        years = np.where(np.isnan(logs), np.nan, np.arange(self.index_years)[:, np.newaxis])
        years -= mean_of(years)
        slope = safe_ratio(mean_of(years * logs), mean_of(years**2), np.nan)
        data.steps.record("s, the slope of the log index", slope, "a year")
        factor = data.steps.record("1 + λ s, or 0", np.maximum(1 + self.gain * slope, 0.0), "")
        return last * factor * self.multiplier


@attrs.frozen
class _RelativeIndexRule(IndexRule):
    """A reference catch, times a response to the recent index over a reference index."""

    reference_index: Level | None = parameter(
        None,
        "The level against which the index is measured, or the [first, last] years of its mean. "
        "The default is the last ten years that are known at the first decision.",
        origin=FIRST_USE,
        above=0,
    )
    reference_catch: Level | None = parameter(
        None,
        "The catch that the rule scales, in tonnes, or the [first, last] years of its mean. "
        "The default is the last five years that are known at the first decision.",
        origin=FIRST_USE,
        above=0,
    )
    multiplier: float = tuning_multiplier()

    @property
    def needs(self) -> Sequence[Series]:
        return [*super().needs, *self.catch_needed_for(self.reference_catch)]

    def relative_index(self, data: Observations, years: int) -> Array:
        self.note_first_use(data, "reference_index", "reference_catch")
        recent = self.recent_index(data, "reference_index", years)
        level = reference_level(
            data, "Reference index", self.index_series, self.reference_index, 10
        )
        return data.steps.record("J, the index over its reference", recent / level, "")

    def scaled_catch(self, data: Observations, response: Array) -> Array:
        self.check_tonnes(data, "reference_catch")
        catch = reference_level(
            data, "Reference catch", self.catch_series(), self.reference_catch, 5
        )
        return catch * response * self.multiplier


@attrs.frozen
class IndexTarget(_RelativeIndexRule):
    """A reference catch, raised or cut as the index stands against a target and a limit.

    TAC = C/2 (1 + (J - limit) / (target - limit)) above the limit, and C/2 (J / limit)² below.
    """

    kind = "index-target"

    index_years: int = parameter(
        5, "How many years of the index are averaged.", origin=_ITARGET, at_least=1
    )
    target: float = parameter(
        1.5, "The target, as a multiple of the reference index.", origin=_ITARGET, above=0
    )
    limit: float = parameter(
        0.8, "The limit, as a multiple of the reference index.", origin=_ITARGET, above=0
    )

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.target <= self.limit:
            raise InputError(f"target must be above limit, {self.limit:g}, not {self.target:g}.")

    def calculate(self, data: Observations) -> Array:
        index = self.relative_index(data, self.index_years)
        response = 0.5 * np.where(
            data.steps.branch("The index is below the limit", index < self.limit),
            (index / self.limit) ** 2,
            1 + (index - self.limit) / (self.target - self.limit),
        )
        return self.scaled_catch(data, data.steps.record("Share of the catch", response, ""))


@attrs.frozen
class IndexSteps(_RelativeIndexRule):
    """A reference catch, times a step that is looked up from the index."""

    kind = "index-steps"

    index_years: int = parameter(
        3, "How many years of the index are averaged.", origin=_SWORDFISH, at_least=1
    )
    edges: tuple[float, ...] = parameter(
        (0.5, 0.75, 1.15, 1.25, 1.35, 1.45, 1.55, 1.65, 1.75, 1.85),
        "The values of the index over its reference at which the next step begins.",
        origin=_SWORDFISH,
        above=0,
    )
    steps: tuple[float, ...] = parameter(
        (0.5, 0.75, 1.0, 1.15, 1.25, 1.35, 1.45, 1.55, 1.65, 1.75, 1.85),
        "The factors on the reference catch: one below the first edge, and one from each edge on.",
        origin=_SWORDFISH,
        at_least=0,
    )

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if any(lower >= upper for lower, upper in pairwise(self.edges)):
            raise InputError(f"edges must rise from each to the next, unlike {list(self.edges)}.")
        if len(self.steps) != len(self.edges) + 1:
            raise InputError(
                f"{len(self.edges)} edges need {len(self.edges) + 1} steps, not {len(self.steps)}."
            )

    def calculate(self, data: Observations) -> Array:
        index = self.relative_index(data, self.index_years)
        # An index that lies on an edge must not fall a whole step through rounding.
        step = np.take(self.steps, np.searchsorted(self.edges, index * (1 + 1e-12), side="right"))
        step[np.isnan(index)] = np.nan
        return self.scaled_catch(data, data.steps.record("Step", step, ""))
