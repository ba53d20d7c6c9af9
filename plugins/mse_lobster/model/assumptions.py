"""What conditioning takes as given, and how the five variants differ."""

from collections.abc import Mapping
from typing import Literal, TypeAlias

import attrs

from mse_core import InputError, assumed, parameter, published

VariantName: TypeAlias = Literal["model-3", "model-4", "model-3-es", "model-3-cdw", "model-3-h08"]

FORERUNNERS = published("Johnston and Butterworth 2008, WG/05/08/SCRL17")


@attrs.frozen
class Assumptions:
    """Biology, fishery and observation errors. The defaults are Model 3's."""

    natural_mortality: float = parameter(
        0.1, "M.", unit="1/year", origin=FORERUNNERS, at_least=0.001, at_most=2
    )
    oldest_age: int = parameter(
        20, "The plus group.", unit="year", origin=FORERUNNERS, at_least=1, at_most=100
    )
    maturity_age: int = parameter(
        10, "The first age that spawns.", unit="year", origin=FORERUNNERS, at_least=1
    )
    max_length: float = parameter(
        106.5, "L∞.", unit="mm", origin=assumed("the middle of the published 100 to 113"), above=0
    )
    growth_rate: float = parameter(0.09, "κ.", unit="1/year", origin=FORERUNNERS, above=0)
    age_at_zero_length: float = parameter(-1.93, "t0.", unit="year", origin=FORERUNNERS, below=0)
    weight_scale: float = parameter(
        0.0007, "Weight at a length of 1 mm.", unit="g", origin=FORERUNNERS, above=0
    )
    weight_power: float = parameter(
        2.846, "The power of length in weight.", unit="1", origin=FORERUNNERS, above=0, at_most=4
    )
    steepness: float = parameter(
        0.713, "h, of the Beverton-Holt curve.", unit="1", origin=FORERUNNERS, above=0.2, at_most=1
    )
    recruitment_sd: float = parameter(
        0.4, "σR, on the log scale.", unit="1", origin=FORERUNNERS, at_least=0, at_most=2
    )
    settlement_sd: float = parameter(
        0.4,
        "Log standard deviation of each area's weight in a season's recruits.",
        unit="1",
        origin=assumed("the same as σR"),
        at_least=0,
        at_most=2,
    )
    half_selected_length: float = parameter(
        67.0, "L50.", unit="mm", origin=assumed("the middle of the published 60 to 74"), above=0
    )
    selection_range: float = parameter(10.0, "L95 - L50.", unit="mm", at_least=1)
    selectivity_form: Literal["shifting", "small-lobster"] = parameter(
        "shifting", "Whether L50 or the selection of small lobster varies by season and area."
    )
    shift_sd: float = parameter(2.0, "Standard deviation of a shifting L50.", unit="mm", at_least=0)
    small_lobster_sd: float = parameter(
        0.4, "Log standard deviation of the selection of small lobster.", unit="1", at_least=0
    )
    saturation: float = parameter(
        0.0, "g: catchability is divided by 1 + g × catch / biomass.", unit="1", at_least=0
    )
    cpue_sd: tuple[float, float, float] = parameter(
        (0.188, 0.226, 0.294), "σ of ln CPUE in each area.", unit="1", origin=FORERUNNERS, above=0
    )
    cpue_scale: float | None = parameter(
        None,
        "Multiplies the CPUE table to put it on the scale of the OMP paper's catchability, which "
        "is then held. Without it, each area's catchability is estimated.",
        unit="1",
        above=0,
    )
    index_sd: float = parameter(0.2, "σ of the log of the biomass index.", unit="1", above=0)
    spawning_index_sd: float = parameter(
        0.1, "σ of the log of the spawning biomass index.", unit="1", above=0
    )
    catch_by_area: tuple[float, float, float] = parameter(
        (45.0, 35.0, 19.0), "Each area's part of the catch.", unit="%", origin=FORERUNNERS, above=0
    )
    max_harvest: float = parameter(
        0.95, "The most that a season takes of the most selected age.", unit="1", above=0, below=1
    )

    def __attrs_post_init__(self) -> None:
        if self.maturity_age > self.oldest_age:
            raise InputError("maturity_age cannot be above oldest_age.")
        if self.half_selected_length >= self.max_length:
            raise InputError("half_selected_length must be below max_length.")

    @property
    def catch_shares(self) -> tuple[float, ...]:
        """The catch by area, scaled to sum to 1: the published percentages sum to 99."""
        return tuple(part / sum(self.catch_by_area) for part in self.catch_by_area)


# Steepness and CPUE errors are the forerunners', and 0.8 the OMP paper's. The rest is assumed.
VARIANTS: Mapping[str, Assumptions] = {
    "model-3": Assumptions(),
    "model-4": Assumptions(
        steepness=0.724, cpue_sd=(0.157, 0.173, 0.377), selectivity_form="small-lobster"
    ),
    "model-3-es": Assumptions(steepness=0.714, cpue_sd=(0.186, 0.223, 0.293), saturation=2.0),
    "model-3-cdw": Assumptions(steepness=0.938, cpue_sd=(0.132, 0.112, 0.243)),
    "model-3-h08": Assumptions(steepness=0.8),
}
