"""The imperfections of a trial's world: how a TAC is kept to, and faults in the observations."""

from typing import Literal

import attrs

from mse_core.parameters import parameter as setting


@attrs.frozen
class Implementation:
    """How the catch that the fleet seeks differs from the directed TAC."""

    bias: float = setting(
        1.0, "The mean of the catch sought over the TAC.", at_least=0, at_most=100
    )
    cv: float = setting(0.0, "The CV of a lognormal error of mean 1.", at_least=0, at_most=10)
    reported: bool = setting(True, "If false, no more than the TAC is reported.")


@attrs.frozen
class SeriesSettings:
    """Faults in an observed series, in the projected years. Any that is left out is absent."""

    drift: float | None = setting(None, "Its yearly rise, as a share.", above=-1, at_most=1)
    power: float | None = setting(None, "Below 1 it is hyperstable.", at_least=0, at_most=10)
    every: int | None = setting(None, "It exists in every n-th year.", at_least=1)
    missing: float | None = setting(None, "The chance that it is missed.", at_least=0, at_most=1)
    fill: Literal["last"] | None = setting(
        None, "Repeats the last value for a rule that cannot cope with gaps."
    )
