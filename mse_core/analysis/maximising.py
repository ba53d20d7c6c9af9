"""Finding the value of a parameter that gives the most catch and meets every objective."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from mse_core.analysis.crossing import Curve, crossing
from mse_core.analysis.limits import Limit
from mse_core.analysis.probe import Probe
from mse_core.analysis.solving import Solution
from mse_core.errors import InputError
from mse_core.execution.searches import Search

_SCANNED_VALUES = 9
# A peak is placed to the lesser of these shares of the range and of the answer.
_OF_RANGE, _OF_ANSWER = 2e-4, 2e-3
_FINEST = 1e-12
_ROUNDING = 1e-12


def most_catch(probe: Probe, limits: Sequence[Limit], catch: str) -> Search[Solution]:
    """Scan the range, solve for the limits that stand in the way, and climb to the best value.

    Nothing is taken to rise or fall with the parameter.
    """
    return _MostCatch(probe, limits, catch).run()


class _MostCatch:
    def __init__(self, probe: Probe, limits: Sequence[Limit], catch: str) -> None:
        self.dial, self.limits, self.catch_name = probe.dial, limits, catch
        names = dict.fromkeys([*(limit.statistic for limit in limits), catch])
        self.curve = Curve(probe, list(names), must_exist=False)
        self.edges: list[Solution] = []
        """Each value that was found to be the last to meet some limit."""

    def run(self) -> Search[Solution]:
        dial, curve = self.dial, self.curve
        scanned = np.linspace(dial.low, dial.high, _SCANNED_VALUES).tolist()
        yield from curve.read(*dict.fromkeys(map(dial.allowed, scanned)))
        self._require_an_effect()
        while True:
            best = self._best()
            if gap := self._promising_gap(best):
                limit, safe, unsafe = gap
                safe, unsafe, error = yield from crossing(curve, limit, safe, unsafe)
                self.edges.append(Solution(safe, "objective", limit, unsafe, error))
            elif edge := self._holding_back(best):
                return edge
            elif halves := self._halves(self._nearest_miss() if best is None else best):
                yield from curve.read(*halves)
            elif best is None:
                raise InputError(self._why_none())
            else:
                return self._summit(best)

    def _catch(self, value: float) -> float:
        catch = self.curve.at[value][self.catch_name]
        return -math.inf if math.isnan(catch) else catch

    def _broken(self, value: float) -> list[Limit]:
        found = self.curve.at[value]
        return [limit for limit in self.limits if limit.overshoot(found[limit.statistic]) > 0]

    def _best(self) -> float | None:
        """Of values that give the same catch, the lowest is taken."""
        meeting = [value for value in sorted(self.curve.at) if not self._broken(value)]
        most = max(map(self._catch, meeting), default=0.0)
        return next((v for v in meeting if self._catch(v) >= most - _ROUNDING * abs(most)), None)

    def _gaps(self) -> list[tuple[float, float]]:
        """Return the neighbouring values, but for those that already pin down a limit."""
        solved = [{edge.value, edge.beyond} for edge in self.edges]
        return [pair for pair in pairwise(sorted(self.curve.at)) if set(pair) not in solved]

    def _promising_gap(self, best: float | None) -> tuple[Limit, float, float] | None:
        """Return a limit that is crossed between neighbours, where a better value may lie."""
        to_beat = -math.inf if best is None else self._catch(best)
        for pair in sorted(self._gaps(), key=lambda pair: -max(map(self._catch, pair))):
            safe, unsafe = sorted(pair, key=lambda value: len(self._broken(value)))
            crossed = self._broken(unsafe)
            hopeless = any(limit in crossed for limit in self._broken(safe))
            if crossed and not hopeless and (best in pair or max(map(self._catch, pair)) > to_beat):
                return (
                    min(crossed, key=lambda limit: self._share(limit, safe, unsafe)),
                    safe,
                    unsafe,
                )
        return None

    def _share(self, limit: Limit, safe: float, unsafe: float) -> float:
        """Return how far along a straight line between two values a limit is crossed."""
        over = self.curve.overshoots(limit)
        return over[safe] / (over[safe] - over[unsafe])

    def _holding_back(self, best: float | None) -> Solution | None:
        """Return the limit at the best value, if there is more catch just beyond it."""
        for edge in self.edges:
            beyond = -math.inf if edge.beyond is None else self._catch(edge.beyond)
            if edge.value == best and beyond > self._catch(edge.value):
                return edge
        return None

    def _halves(self, value: float) -> list[float]:
        """Return the values half-way to each neighbour that is not yet close enough."""
        dial = self.dial
        close = min(_OF_RANGE * dial.span, _OF_ANSWER * abs(value) or math.inf)
        close = max(close, _FINEST * dial.span, dial.is_whole)
        gaps = [pair for pair in self._gaps() if value in pair]
        halves = [dial.allowed((low + high) / 2) for low, high in gaps if high - low > close]
        return [half for half in halves if half not in self.curve.at]

    def _summit(self, best: float) -> Solution:
        """Catch is rough on a small scale, so a bump within a limit's own error is that limit."""
        for edge in self.edges:
            near = edge.value == best or abs(edge.value - best) < edge.error / 2
            if near and not self._broken(edge.value):
                return edge
        return Solution(best, "range" if best in (self.dial.low, self.dial.high) else "peak")

    def _nearest_miss(self) -> float:
        """Each limit's miss is measured against how far its statistic moves over the range."""
        worst = dict.fromkeys(self.curve.at, 0.0)
        for limit in self.limits:
            over = self.curve.overshoots(limit)
            finite = [each for each in over.values() if math.isfinite(each)] or [0.0]
            spread = max(finite) - min(finite) or 1.0
            worst = {value: max(worst[value], over[value] / spread) for value in worst}
        return min(worst, key=worst.__getitem__)

    def _require_an_effect(self) -> None:
        catches = set(map(self._catch, self.curve.at))
        if len(catches) == 1:
            raise InputError(
                f"{self.catch_name} is the same for every {self.dial.parameter} that was tried, so "
                "it picks no value. Change the range, or tune another parameter."
            )

    def _why_none(self) -> str:
        dial, at = self.dial, self.curve.at
        reasons = []
        for limit in self.limits:
            over = self.curve.overshoots(limit)
            meeting, nearest = [v for v in over if over[v] <= 0], min(over, key=over.__getitem__)
            if not meeting:
                found = at[nearest][limit.statistic]
                best = f"the nearest is {found:.4g}, at {dial.in_words(nearest)}"
                reasons = [
                    f"{limit} is never met ({'it is undefined' if math.isnan(found) else best})"
                ]
                break
            if len(meeting) < len(over):
                reasons.append(f"{limit} is met only from {min(meeting):.4g} to {max(meeting):.4g}")
        return (
            f"no {dial.parameter} from {dial.low:g} to {dial.high:g} meets every objective. Of the "
            f"values tried, {', and '.join(reasons)}. Widen the range, tune another parameter, or "
            "ease an objective."
        )
