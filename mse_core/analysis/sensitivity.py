"""The Monte Carlo error of a tuned value, and how it passes into other statistics.

Another seed would give another tuned value. By the delta method, its error is that of the tuned
statistic over the statistic's slope, and it moves any other statistic by that one's own slope.
"""

import math
from collections.abc import Mapping

import attrs

from mse_core.analysis.estimates import Estimate
from mse_core.analysis.probe import Probe
from mse_core.analysis.solving import precision, search_range, target_of, with_parameter
from mse_core.interfaces.procedure import ManagementProcedure
from mse_core.scenario.aims import Tuning

# Slopes are taken over this many standard errors each way, so that a risk's steps average out.
_SPAN = 3
_FIRST_STEP = 0.05
_MOST_SLOPES = 12


@attrs.frozen
class Sensitivity:
    """A tuned procedure, its neighbours a `step` apart, and its parameter's error."""

    tuned: ManagementProcedure
    below: ManagementProcedure
    above: ManagementProcedure
    step: float
    parameter: Estimate

    def slopes(self, probe: Probe, *names: str) -> list[float]:
        """Return each statistic's change for a unit of the parameter."""
        if not self.step:
            return [0.0] * len(names)
        ends = zip(probe.values(self.below, *names), probe.values(self.above, *names), strict=True)
        return [(above - below) / self.step for below, above in ends]

    def estimates(self, probe: Probe, *names: str) -> list[Estimate]:
        """Return the tuned procedure's statistics, with the tuning's error included."""
        pairs = zip(probe.estimates(self.tuned, *names), self.slopes(probe, *names), strict=True)
        return [_with_error_of(self.parameter, slope, estimate) for estimate, slope in pairs]


@attrs.frozen
class TuningError:
    """A tuned parameter's error, with the slope of each statistic in each trial."""

    parameter: Estimate
    slopes: Mapping[tuple[str, str], float]

    def added_to(self, estimate: Estimate, statistic: str, trial: str) -> Estimate:
        """Return the estimate with the tuning's error included."""
        return _with_error_of(self.parameter, self.slopes[statistic, trial], estimate)


def sensitivity_of(
    probe: Probe, base: ManagementProcedure, tuning: Tuning, value: float
) -> Sensitivity:
    """Work out the error of the parameter `value` that `probe` tuned. It is NaN if unknown."""
    tuned = with_parameter(base, tuning.parameter, value)
    low, high = search_range(base, tuning)

    def variant(guess: float) -> ManagementProcedure:
        return with_parameter(base, tuning.parameter, min(max(guess, low), high))

    def miss_at(guess: float) -> Estimate:
        return probe.estimates(variant(guess), tuning.statistic)[0] - target_of(probe, tuning)

    miss = miss_at(value)
    if miss.se == 0:
        # A risk of 0 has no error, but the first event, just beyond, moves from seed to seed.
        nudge = precision(value, low, high)
        miss = max(miss_at(value - nudge), miss_at(value + nudge), key=lambda each: each.se)
    if miss.se == 0:
        return Sensitivity(tuned, tuned, tuned, 0.0, Estimate.exactly(value))
    least = 1 if isinstance(value, int) else 0
    reach = max(_FIRST_STEP * (high - low), least)
    # Each slope sizes the step for the next. Two are enough unless the range is very wide.
    for attempt in range(_MOST_SLOPES):
        below, above = variant(value - reach), variant(value + reach)
        step = getattr(above, tuning.parameter) - getattr(below, tuning.parameter)
        found = Sensitivity(tuned, below, above, step, miss)
        (slope,) = found.slopes(probe, tuning.statistic)
        wanted = _SPAN * miss.se / abs(slope) if abs(slope * miss.se) > 0 else 4 * reach
        if attempt and 2 * max(wanted, least) > reach:
            break
        reach = max(wanted, least)
    error = miss * (-1 / slope if slope else math.nan)
    return attrs.evolve(found, parameter=attrs.evolve(error, value=value))


def _with_error_of(parameter: Estimate, slope: float, estimate: Estimate) -> Estimate:
    return attrs.evolve(estimate - parameter * -slope, value=estimate.value)
