"""The base of the rules that build on the last TAC."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar

import attrs
import numpy as np

from mse_core import Array, Observations, Series, assumed, parameter
from mse_rules.base import IndexRule
from mse_rules.windows import Level, reference_level


@attrs.frozen
class ChainedRule(IndexRule):
    """A rule whose advice depends on its last advice, so that a zero stays zero."""

    flags: ClassVar[Mapping[str, str]] = {
        **IndexRule.flags,
        "stuck_at_zero": "The TAC stayed at zero because the last TAC was zero",
    }

    start_from: Level | None = parameter(
        None,
        "What stands in for the last TAC at the first decision: tonnes, or the [first, last] "
        "years of a mean catch. The default is the TAC of the year before.",
        origin=assumed("the last TAC was about what was caught"),
        above=0,
    )

    @property
    def needs(self) -> Sequence[Series]:
        catch = [] if self.start_from is None else self.catch_needed_for(self.start_from)
        return [*super().needs, *catch]

    @abstractmethod
    def follow(self, data: Observations, last: Array) -> Array:
        """Return the TAC that follows the `last`, with NaN where the data give no answer."""

    def calculate(self, data: Observations) -> Array:
        last = self.last_tac(data)
        tac = self.follow(data, last)
        data.steps.flag("stuck_at_zero", (last == 0) & ~(tac > 0))
        return tac

    def last_tac(self, data: Observations) -> Array:
        if self.start_from is None or data.year > data.first_decision:
            return super().last_tac(data)
        self.check_tonnes(data, "start_from")
        start = reference_level(data, "A, to start from", self.catch_series(), self.start_from)
        if np.isnan(start).any():
            lacking = data.steps.branch("Those years have no catch", np.isnan(start))
            return np.where(lacking, super().last_tac(data), start)
        return start
