"""Candidates that divide the directed TAC of OMP-08 at Cape Agulhas. None is a published rule."""

from collections.abc import Mapping, Sequence
from typing import ClassVar

import attrs
import numpy as np

from mse_core import Array, Observations, Series, assumed, parameter
from mse_core.population import divide_total
from mse_sardine.procedures.omp08 import Omp08
from mse_sardine.procedures.series import SARDINE_SURVEY, SOUTH_SURVEY, WEST_SURVEY


@attrs.frozen
class TwoArea(Omp08):
    """OMP-08 with a directed TAC for each coast. Its limits on change apply to their sum."""

    @property
    def areas(self) -> Sequence[str]:
        return ("west", "south")

    def divide_tac(self, total: Array, data: Observations) -> Mapping[str, Array] | None:
        by_area = self._by_area(total, data)
        return by_area if isinstance(by_area, Mapping) else None

    def _divide(self, total: Array, weights: Array, data: Observations) -> dict[str, Array]:
        """Divide the total as `split-tac` does, by `weights`, (area, sim)."""
        data.steps.record("Directed sardine TAC of OMP-08, both coasts", total)
        data.steps.record("West share", divide_total(np.ones_like(total), weights)[0], "1")
        return dict(zip(self.areas, divide_total(total, weights), strict=True))


@attrs.frozen
class TwoAreaFixed(TwoArea):
    """The directed TAC of OMP-08, divided between west and south in fixed shares."""

    kind = "two-area-fixed"

    west_share: float = parameter(
        0.5,
        "The west's share of the directed TAC",
        unit="1",
        origin=assumed("about the west's share of mean biomass in 1984-2015"),
        at_least=0,
        at_most=1,
    )

    def _by_area(self, total: Array, data: Observations) -> Mapping[str, Array]:
        return self._divide(total, np.array([[self.west_share], [1 - self.west_share]]), data)


@attrs.frozen
class TwoAreaSurvey(TwoArea):
    """The directed TAC of OMP-08, divided as the last November survey found the sardine."""

    kind = "two-area-survey"

    @property
    def needs(self) -> Sequence[Series]:
        return (*super().needs, WEST_SURVEY, SOUTH_SURVEY)

    def _by_area(self, total: Array, data: Observations) -> Mapping[str, Array]:
        surveys = np.stack([data.latest(WEST_SURVEY.name), data.latest(SOUTH_SURVEY.name)])
        both = data.steps.record("West plus south survey", surveys.sum(axis=0))
        whole = data.latest(SARDINE_SURVEY.name)
        data.steps.branch(
            "Check the surveys: west plus south is over 1% from the total",
            np.abs(both - whole) > 0.01 * whole,
        )
        return self._divide(total, surveys, data)


@attrs.frozen
class TwoAreaWestCap(TwoAreaFixed):
    """Fixed shares of the OMP-08 TAC, with the west's TAC capped when its survey is low.

    The cap is a proportion of the west survey. `scale` multiplies it, like every other limit.
    """

    kind = "two-area-west-cap"
    flags: ClassVar[Mapping[str, str]] = {
        **Omp08.flags,
        "west_capped": "The cap on the west harvest cut the west TAC",
    }

    max_west_harvest: float = parameter(
        0.2,
        "The highest west TAC, as a share of the west survey",
        unit="1",
        origin=assumed("a harvest proportion of 0.15, at a survey bias of 0.749"),
        at_least=0,
        at_most=1,
    )
    moved_south: float = parameter(
        1.0,
        "The share of what the west loses to the cap that is added to the south TAC",
        unit="1",
        origin=assumed("the total stays that of OMP-08"),
        at_least=0,
        at_most=1,
    )

    @property
    def needs(self) -> Sequence[Series]:
        return (*super().needs, WEST_SURVEY)

    def _by_area(self, total: Array, data: Observations) -> Mapping[str, Array]:
        steps = data.steps
        uncapped = super()._by_area(total, data)
        survey = data.latest(WEST_SURVEY.name)
        steps.branch(
            "Check the surveys: the west's is above the total",
            survey > data.latest(SARDINE_SURVEY.name),
        )
        cap = self.scale * self.max_west_harvest * survey
        west = steps.at_most("Cap on the west TAC", uncapped["west"], cap)
        lost = uncapped["west"] - west
        steps.flag("west_capped", lost > 0)
        moved = steps.record("Moved from the west TAC to the south", self.moved_south * lost)
        return {"west": west, "south": uncapped["south"] + moved}
