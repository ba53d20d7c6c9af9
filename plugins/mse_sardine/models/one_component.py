"""Sardine as one stock."""

from typing import ClassVar

import attrs
import numpy as np

from mse_core import Array, InputError, RandomStreams, assumed, parameter
from mse_sardine.models.base import SardineModel
from mse_sardine.models.biology import Biology
from mse_sardine.models.future import Noise, Picks, share_from_odds


@attrs.frozen(kw_only=True)
class SardineOneComponent(SardineModel):
    """One sardine stock, surveyed in two areas, with anchovy."""

    kind: ClassVar[str] = "sardine-one-component"
    components: ClassVar[tuple[str, ...]] = ("all",)

    west_share: float = parameter(
        0.47,
        "Median share of the stock that is west of Cape Agulhas in November",
        origin=assumed("from the 1984-2015 means of the two components, 492 and 547 kt"),
        above=0,
        below=1,
    )
    west_share_sd: float = parameter(
        0.7,
        "Standard deviation from year to year of that share's logit",
        origin=assumed(),
        at_least=0,
        at_most=10,
    )

    def _check_draws(self) -> None:
        super()._check_draws()
        for name in ("south_contribution", "movement_years"):
            # The biology of a fit may be passed on whole, to either model.
            is_default = getattr(self, name) == attrs.fields_dict(Biology)[name].default
            if not is_default and not self._as_fitted(name):
                raise InputError(
                    f"{name} has no effect on one stock. Remove it, or use sardine-two-component."
                )

    def _share_in_areas(self, noise: Noise) -> Array:
        factor = np.exp(self.west_share_sd * noise("distribution"))
        west = share_from_odds(self.west_share / (1 - self.west_share) * factor)
        return np.stack([west, 1 - west], axis=1)

    def _movement(self, random: RandomStreams, picks: Picks) -> None:
        return None
