"""What a working group asks of its procedures: objectives, tuning and regret."""

from typing import Literal

import attrs

from mse_core.errors import InputError
from mse_core.parameters import parameter as setting


@attrs.frozen
class Objective:
    """A limit that a statistic must keep to: `at_most`, `at_least` or both."""

    at_most: float | None = setting(None, "The highest value that is acceptable.")
    at_least: float | None = setting(None, "The lowest value that is acceptable.")
    relative_to_no_catch: Literal["difference", "ratio"] | None = setting(
        None, "Read the limit as a difference from, or a ratio to, the value with no catch."
    )

    def __attrs_post_init__(self) -> None:
        if self.at_most is None and self.at_least is None:
            raise InputError("needs a limit, as in { at_most = 0.2 } or { at_least = 1 }.")
        if self.at_most is not None and self.at_least is not None and self.at_least > self.at_most:
            raise InputError("cannot be met, since at_least is above at_most.")


@attrs.frozen
class Tuning:
    """A request to solve one parameter of a procedure for a target value of a statistic.

    With no statistic, it finds the most catch that meets every objective of the scenario.
    """

    parameter: str = setting(description="The procedure's parameter to solve for.")
    between: tuple[float, float] = setting(description="The range to search, as [low, high].")
    statistic: str | None = setting(None, "The statistic to bring to the target.")
    target: float | None = setting(None, "The value that the statistic should have.")
    relative_to_no_catch: Literal["difference", "ratio"] | None = setting(
        None, "Read the target as a difference from, or a ratio to, the value with no catch."
    )
    trial: str | None = setting(None, "The trial to tune on. The default is the reference set.")
    catch: str = setting("mean_catch", "The statistic to make largest when there is no target.")

    def __attrs_post_init__(self) -> None:
        low, high = self.between
        if low >= high:
            raise InputError(f"between must go from low to high, not from {low:g} to {high:g}.")
        if self.statistic is not None and self.target is None:
            raise InputError("a tuning with a statistic needs the key 'target'.")
        if self.statistic is None and (self.target is not None or self.relative_to_no_catch):
            raise InputError("a tuning with a target needs the key 'statistic'.")


@attrs.frozen
class Regret:
    """A request to tune a procedure under each trial in turn, and run it under all the others."""

    procedure: str = setting(description="A procedure that has a tuning.")
    trials: tuple[str, ...] = setting((), "The hypotheses. The default is the reference trials.")
    catch: str = setting("mean_catch", "The statistic that measures the catch forgone.")
