"""Sardine as a west and a south component."""

from collections.abc import Mapping
from typing import Any, ClassVar, Literal

import attrs
import numpy as np

from mse_core import Array, InputError, Layout, Output, RandomStreams, assumed, parameter
from mse_core.population import safe_ratio
from mse_sardine.models.base import AREAS, SardineModel, State
from mse_sardine.models.future import Noise, Picks, residual_series, share_from_odds
from mse_sardine.models.statistics import coast_statistics


@attrs.frozen(kw_only=True)
class SardineTwoComponent(SardineModel):
    """West and south sardine, with movement to the south, and anchovy."""

    kind: ClassVar[str] = "sardine-two-component"
    components: ClassVar[tuple[str, ...]] = AREAS

    movement: Literal["random", "resampled", "constant", "none"] = parameter(
        "random",
        "Future movement: logit-normal, picked from movement_years, at its median, or none",
        origin=assumed(),
    )
    movement_odds: float = parameter(
        1.0, "Factor on the odds that a fish of age 1 moves", origin=assumed(), above=0, at_most=1e6
    )
    move_shortfall: bool = parameter(
        False, "Whether the fleet seeks on the other coast what one cannot yield", origin=assumed()
    )

    def __attrs_post_init__(self) -> None:
        if self.movement == "none" and self.movement_odds != 1:
            raise InputError('movement_odds has no effect with movement = "none". Remove one.')
        super().__attrs_post_init__()

    @property
    def layout(self) -> Layout:
        shared = super().layout
        return attrs.evolve(
            shared,
            outputs=(
                Output("west_effective_spawning_biomass", "t", "West effective spawning biomass"),
                Output("movement", "1", "Share of west sardine of age 1 that moved south"),
                *shared.outputs,
            ),
            headline=(
                "mean_catch",
                "west_risk_2",
                "west_risk_1",
                "south_risk_2",
                *shared.headline[1:],
            ),
        )

    def default_statistics(self, years: range) -> Mapping[str, Mapping[str, Any]]:
        return {**super().default_statistics(years), **coast_statistics()}

    def start(self, random: RandomStreams) -> tuple[State, Mapping[str, Array]]:
        state, past = super().start(random)
        spawning = past["spawning_biomass"]
        effective = spawning[:, 0] + self.south_contribution * spawning[:, 1]
        return state, {**past, "west_effective_spawning_biomass": effective}

    def _check_draws(self) -> None:
        super()._check_draws()
        if self.movement == "resampled":
            self.estimates.between("movement", *self.movement_years)
        elif not self._as_fitted("movement_years"):
            raise InputError(
                "the draws' movement was fitted to other movement_years. "
                'Set movement = "resampled", or fit again with `mse sardine condition`.'
            )

    def _fish(
        self, numbers: Array, allocated: Array, bycatch: Array
    ) -> tuple[Array, dict[str, Array]]:
        left, landed = super()._fish(numbers, allocated, bycatch)
        if not self.move_shortfall:
            return left, landed
        shortfall = allocated - landed["catch"]
        given = np.where(shortfall[::-1] > 0, 0.0, shortfall)
        # The coast that fell short is fished as before; the other is asked for more.
        left, landed = super()._fish(numbers, allocated + given[::-1], bycatch)
        return left, landed | {
            "allocated": np.where(given > 0, landed["catch"], allocated + given[::-1])
        }

    def _share_in_areas(self, noise: Noise) -> float:
        return 1.0

    def _movement(self, random: RandomStreams, picks: Picks) -> tuple[Array, Array]:
        shape = (len(random.years), random.size)
        if self.movement == "none":
            youngest = np.zeros(shape)
        elif self.movement == "resampled":
            past = self.estimates.between("movement", *self.movement_years)
            share = past[(random.uniform("movement") * len(past)).astype(np.intp), picks]
            raised = self.movement_odds * share
            youngest = safe_ratio(raised, raised + (1 - share))
        else:
            mean, *noise = (
                self._picked(f"movement_{name}", picks)
                for name in ("mean", "sd", "correlation", "residual")
            )
            logit = np.full(shape, mean)
            if self.movement == "random":
                logit += residual_series(random.normal("movement"), *noise)
            youngest = share_from_odds(self.movement_odds * np.exp(logit))
        return youngest, self._picked("movement_ratio", picks)
