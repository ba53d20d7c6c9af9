"""What the projection starts from. The defaults are the paper's."""

from typing import Any

import attrs

from mse_core import InputError, parameter, published

PAPER = published(
    "de Moor, A simple age-based projection model to explore the impact of alternative sardine "
    "catches on the west coast of South Africa during 2016"
)
ByAge = tuple[float, ...]
AGE_FIELDS = ("numbers", "first_selectivity", "second_selectivity", "start_weight", "end_weight")


def _input(default: object, description: str, unit: str, **bounds: float) -> Any:
    return parameter(default, description, unit=unit, origin=PAPER, **(bounds or {"at_least": 0}))


@attrs.frozen
class ProjectionInputs:
    """A November's stock and the catches since. Lists run from age 1 to the plus group."""

    numbers: ByAge = _input((1.650, 0.782, 0.103, 0.086, 0.028), "N, in November", "billions")
    first_selectivity: ByAge = _input(
        (0.36, 0.80, 0.86, 0.87, 0.87), "S¹, November to May", "1", at_least=0, at_most=1
    )
    second_selectivity: ByAge = _input(
        (0.83, 0.93, 0.94, 0.95, 0.95), "S², June to October", "1", at_least=0, at_most=1
    )
    start_weight: ByAge = _input(
        (44.52, 65.52, 70.39, 71.36, 71.55), "Weight in the first November", "g", above=0
    )
    end_weight: ByAge = _input(
        (36.79, 84.44, 97.41, 100.07, 100.58), "Weight in the next November", "g", above=0
    )
    natural_mortality: float = _input(0.8, "M", "1/year", at_least=0, at_most=10)

    first_catch: float = _input(47_596.0, "C¹, the catch from November to May", "t")
    second_catch: float = _input(2_796.0, "C², the catch from June to date", "t")
    catch_since_january: float = _input(34_454.0, "The catch from January to date", "t")
    remaining_catches: tuple[float, ...] = _input(
        (3_000.0, 5_000.0, 8_000.0, 10_000.0, 12_000.0), "Catches to try, up to October", "t"
    )

    november_survey: float = _input(98_467.0, "Survey of the first November", "t", above=0)
    november_cv: float = _input(0.31, "CV of the November survey", "1", at_least=0.001)
    june_survey: float = _input(110_687.0, "Survey of adults in June", "t", above=0)
    june_cv: float = _input(0.52, "CV of the June survey", "1", at_least=0.001)
    survey_bias: float = _input(0.749, "k, both surveys over true biomass", "1", above=0)

    def __attrs_post_init__(self) -> None:
        ages = len(self.numbers)
        if ages < 2:
            raise InputError("numbers needs at least two ages.")
        for name in AGE_FIELDS:
            values = getattr(self, name)
            if len(values) != ages:
                raise InputError(f"{name} has {len(values)} ages, but numbers has {ages}.")
            if not any(values):
                raise InputError(f"{name} cannot be zero at every age.")
        if not self.remaining_catches:
            raise InputError("remaining_catches needs at least one catch.")
        least, most = self.second_catch, self.first_catch + self.second_catch
        if not least <= self.catch_since_january <= most + 1e-6:
            raise InputError(
                f"catch_since_january is {self.catch_since_january:,.0f} t, but the other catches "
                f"put it between {least:,.0f} and {most:,.0f} t. Set all three together."
            )
