"""Any one-area rule's TAC, divided among areas."""

import math
from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from mse_core import (
    ANY_UNIT,
    Advice,
    Array,
    InputError,
    Observations,
    Series,
    Wrapper,
    assumed,
    parameter,
)
from mse_core.population import divide_total


@attrs.frozen
class SplitTac(Wrapper):
    """Another rule's TAC, divided among areas in fixed shares or in proportion to their indices."""

    kind = "split-tac"

    shares: Mapping[str, float] | None = parameter(
        None,
        "Each area's fixed share of the TAC, such as { west = 0.4, south = 0.6 }",
        unit="1",
        origin=assumed("give this or `by`"),
        at_least=0,
        at_most=1,
        example={"west": 0.4, "south": 0.6},
    )
    by: Mapping[str, str] | None = parameter(
        None,
        "Each area's index, to which its share is proportional. All must be on one scale. If all "
        "are zero, the shares are equal",
        origin=assumed("give this or `shares`"),
    )
    lag: int = parameter(
        1, "The age of the indices in `by`", unit="years", origin=assumed("last year's"), at_least=1
    )

    def __attrs_post_init__(self) -> None:
        if (self.shares is None) == (self.by is None):
            raise InputError(
                "split-tac needs either shares = { west = 0.4, south = 0.6 } or "
                'by = { west = "survey_west", south = "survey_south" }, and not both.'
            )
        if len(self.areas) < 2:
            raise InputError("split-tac needs at least two areas.")
        if self.shares and not math.isclose(total := sum(self.shares.values()), 1, abs_tol=1e-6):
            raise InputError(f"shares must sum to 1, not to {total:g}.")
        if len(self.rule.areas) > 1:
            raise InputError(f"its rule already sets a TAC for each of {list(self.rule.areas)}.")

    @property
    def areas(self) -> Sequence[str]:
        return tuple(self.shares or self.by or ())

    @property
    def own_needs(self) -> Sequence[Series]:
        return [Series(name, ANY_UNIT, lag=self.lag) for name in (self.by or {}).values()]

    def advise(self, data: Observations) -> Advice:
        by_area, limits = self.ask(data)
        (total,) = by_area.values()
        data.steps.record("TAC of the rule, all areas", total)
        for area, share in self.divide_tac(np.ones(data.size), data).items():
            data.steps.record(f"Share of the area {area}", share, "1")
        return Advice(self.divide_tac(total, data), limits)

    def divide_tac(self, total: Array, data: Observations) -> Mapping[str, Array]:
        return dict(zip(self.areas, divide_total(total, self._weights(data)), strict=True))

    def _weights(self, data: Observations) -> Array:
        if self.shares is None:
            return np.stack([data.latest(series.name) for series in self.own_needs])
        *others, _ = self.shares.values()
        return np.array([*others, max(1 - sum(others), 0.0)])[:, np.newaxis]
