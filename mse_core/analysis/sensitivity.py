"""The Monte Carlo error of a tuned value, and how it passes into other statistics.

Another seed would give another tuned value. By the delta method, its error is that of the tuned
statistic over the statistic's slope, and it moves any other statistic by that one's own slope.
"""

import math
from collections.abc import Mapping, Sequence

import attrs

from mse_core.analysis.crossing import precision
from mse_core.analysis.estimates import Estimate
from mse_core.analysis.limits import Limit
from mse_core.analysis.probe import Dial, Probe
from mse_core.analysis.solving import Solution
from mse_core.execution.searches import Search

# Slopes are taken over this many standard errors each way, so that a risk's steps average out.
_SPAN = 3
_FIRST_STEP = 0.05
_MOST_SLOPES = 12
# Up to this many simulations, the runs for a slope give every statistic, to save later runs.
_MOST_IN_FULL = 100_000


@attrs.frozen
class Sensitivity:
    """A tuned value with its error, and the two values between which slopes are taken."""

    parameter: Estimate
    below: float
    above: float

    def slopes(self, probe: Probe, names: Sequence[str]) -> Search[list[float]]:
        """Return each statistic's change for a unit of the parameter."""
        if self.below == self.above:
            return [0.0] * len(names)
        below, above = yield from probe.read([self.below, self.above], names)
        return [_slope(below.value(n), above.value(n), self.above - self.below) for n in names]

    def added_to(self, estimate: Estimate, slope: float) -> Estimate:
        """Return a statistic's estimate with the tuning's error included."""
        return _with_error_of(self.parameter, slope, estimate)


@attrs.frozen
class TuningError:
    """A tuned parameter's error, with the slope of each statistic in each trial."""

    parameter: Estimate
    slopes: Mapping[tuple[str, str], float]

    def added_to(self, estimate: Estimate, statistic: str, trial: str) -> Estimate:
        """Return the estimate with the tuning's error included."""
        return _with_error_of(self.parameter, self.slopes[statistic, trial], estimate)


def sensitivity_of(probe: Probe, solution: Solution, catch: str) -> Search[Sensitivity]:
    """Work out the error of the value that `probe` tuned. It is NaN if unknown."""
    if solution.limit is not None:
        return (yield from _at_limit(probe, solution, solution.limit))
    if solution.bound_by == "peak":
        return (yield from _at_peak(probe, solution.value, catch))
    return _exact(solution.value)


def _at_limit(probe: Probe, solution: Solution, limit: Limit) -> Search[Sensitivity]:
    dial, value, name = probe.dial, solution.value, limit.statistic
    miss = (yield from probe.read([value], [name]))[0].estimate(name) - limit.level
    if miss.se == 0:
        # A risk of 0 has no error, but the first event, just beyond, moves from seed to seed.
        nudged = [dial.allowed(value + side * precision(dial, value)) for side in (-1, 1)]
        near = yield from probe.read(
            nudged if solution.beyond is None else [solution.beyond], [name]
        )
        miss = max((each.estimate(name) - limit.level for each in near), key=lambda each: each.se)
    if miss.se == 0:
        return _exact(value)
    is_small = probe.estimator.sims * len(probe.weights) <= _MOST_IN_FULL
    reach = _SPAN * solution.error if solution.error > 0 else _FIRST_STEP * dial.span
    # Each slope sizes the step for the next. The search's own is usually good enough.
    for attempt in range(_MOST_SLOPES):
        reach = max(reach, dial.is_whole)
        below, above = _neighbours(dial, value, reach)
        ends = yield from probe.read([below, above], probe.names if is_small else [name])
        slope = _slope(ends[0].value(name), ends[1].value(name), above - below)
        if math.isnan(slope):
            reach /= 2
            continue
        wanted = _SPAN * miss.se / abs(slope) if abs(slope * miss.se) > 0 else 4 * reach
        if 2 * max(wanted, dial.is_whole) > reach and (attempt or wanted < 2 * reach):
            break
        reach = wanted
    error = miss * (-1 / slope if slope else math.nan)
    return Sensitivity(attrs.evolve(error, value=value), below, above)


def _at_peak(probe: Probe, value: float, catch: str) -> Search[Sensitivity]:
    """The peak is where the catch's slope is zero, so its error is the slope's over the bend."""
    dial = probe.dial
    reach = min(_FIRST_STEP * dial.span, 2 * _FIRST_STEP * abs(value) or math.inf)
    below, above = (dial.allowed(value + side * max(reach, dial.is_whole)) for side in (-1, 1))
    readings = yield from probe.read([below, value, above], [catch])
    low, top, high = (reading.estimate(catch) for reading in readings)
    rise, fall = (top - low) * (1 / (value - below)), (top - high) * (1 / (above - value))
    bend = 2 * (rise.value + fall.value) / (above - below)
    error = (rise - fall) * (0.5 / bend if bend > 0 else math.nan)
    return Sensitivity(attrs.evolve(error, value=value), below, above)


def _slope(below: float, above: float, step: float) -> float:
    """Never at both ends is no change, and at one end gives no slope."""
    slope = 0.0 if above == below else (above - below) / step
    return slope if math.isfinite(slope) else math.nan


def _neighbours(dial: Dial, value: float, reach: float) -> tuple[float, float]:
    """Round values, so that tunings which lie close together share their runs."""
    unit = 2.0 ** math.floor(math.log2(reach))
    below, above = (round((value + side * reach) / unit) * unit for side in (-1, 1))
    return dial.allowed(below), dial.allowed(above)


def _exact(value: float) -> Sensitivity:
    return Sensitivity(Estimate.exactly(value), value, value)


def _with_error_of(parameter: Estimate, slope: float, estimate: Estimate) -> Estimate:
    return attrs.evolve(estimate - parameter * -slope, value=estimate.value)
