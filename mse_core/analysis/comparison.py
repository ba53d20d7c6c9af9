"""Tables of performance, and of paired differences between procedures and between trials."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations, pairwise
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray
from xxhash import xxh3_128_digest

from mse_core.analysis.estimates import Estimate, Estimator
from mse_core.analysis.sensitivity import TuningError
from mse_core.analysis.whole_error import Measured, fewest, judged
from mse_core.interfaces.statistic import PerformanceStatistic
from mse_core.scenario.objects import REFERENCE_SET

Row = dict[str, Any]
Cell = tuple[str, str]
"""A trial and a procedure."""

# With more trials than this, each is compared only with the first.
MOST_TRIALS_PAIRED = 12
# With more pairs of procedures than this, each is compared only with the baseline.
MOST_PAIRS = 1000


@attrs.define
class Comparison:
    """Gathers rows one statistic at a time, so that little is in memory at once."""

    estimator: Estimator
    reference_weights: Mapping[str, float]
    tuning_errors: Mapping[str, TuningError] = attrs.field(factory=dict)
    """For each procedure that was tuned."""
    draws: Mapping[str, int | None] = attrs.field(factory=dict)
    """The number of parameter sets of each trial's model."""
    baseline: str | None = None
    performance: list[Row] = attrs.field(factory=list)
    reference_set: list[Row] = attrs.field(factory=list)
    differences: list[Row] = attrs.field(factory=list)

    def add(
        self,
        name: str,
        statistics: Mapping[Cell, PerformanceStatistic],
        units: Mapping[str, str],
        values_of: Callable[[str, str], NDArray[Any]],
    ) -> dict[Cell, Measured]:
        """Tabulate one named statistic, and return it by cell. `units` is by trial."""
        found = self.measure(name, statistics, values_of)
        # The reference set has a value only if its first trial stands for all of them.
        standing_for = {REFERENCE_SET: next(iter(self.reference_weights), "")}
        for (trial, procedure), measured in found.items():
            se, whole = measured.errors
            (self.reference_set if trial == REFERENCE_SET else self.performance).append(
                {"trial": trial, "procedure": procedure, "statistic": name}
                | {"value": measured.value, "se": se}
                | {"units": units[standing_for.get(trial, trial)], "se_with_draws": whole}
            )
        judge = cache(judged)
        for base, other in self._pairs(list(found)):
            if base[0] == other[0] or _same(statistics[base], statistics[other]):
                row = {"trial": other[0], "procedure": other[1]}
                row |= {"minus_trial": base[0], "minus_procedure": base[1], "statistic": name}
                row |= judge(found[other], found[base], self.estimator.sims)
                # The newest column goes last, for readers who take columns by position.
                row["units"] = units[standing_for.get(base[0], base[0])]
                row["se_with_draws"] = row.pop("se_with_draws")
                self.differences.append(row)
        return found

    def measure(
        self,
        name: str,
        statistics: Mapping[Cell, PerformanceStatistic],
        values_of: Callable[[str, str], NDArray[Any]],
    ) -> dict[Cell, Measured]:
        """Estimate a statistic wherever it is defined, the reference set included."""
        estimates: dict[Cell, Estimate] = {}
        earlier: dict[bytes, Cell] = {}
        for cell, statistic in statistics.items():
            values = np.ascontiguousarray(values_of(*cell))
            # Equal cells, which are common in grids, share one estimate and its errors.
            twin = earlier.setdefault(xxh3_128_digest(values.data), cell)
            is_new = twin == cell or not _same(statistics[twin], statistic)
            estimates[cell] = (
                self.estimator.estimate(statistic, [values]) if is_new else estimates[twin]
            )
        trials, weights = list(self.reference_weights), list(self.reference_weights.values())
        for procedure in dict.fromkeys(procedure for _, procedure in statistics):
            members = [statistics.get((trial, procedure)) for trial in trials]
            if members and members[0] is not None and members.count(members[0]) == len(members):
                estimates[REFERENCE_SET, procedure] = (
                    self.estimator.estimate(
                        members[0], [values_of(trial, procedure) for trial in trials], weights
                    )
                    if len(members) > 1
                    else estimates[trials[0], procedure]
                )
        draws = {**self.draws, REFERENCE_SET: fewest(map(self.draws.get, trials))}
        measured = cache(Measured)
        return {
            (trial, procedure): measured(
                estimate,
                self.tuning_errors[procedure].added_to(estimate, name, trial)
                if procedure in self.tuning_errors
                else None,
                draws.get(trial),
            )
            for (trial, procedure), estimate in estimates.items()
            if not math.isnan(estimate.value)
        }

    def _pairs(self, cells: Sequence[Cell]) -> Iterator[tuple[Cell, Cell]]:
        by_trial: dict[str, list[Cell]] = {}
        by_procedure: dict[str, list[Cell]] = {}
        for cell in cells:
            by_trial.setdefault(cell[0], []).append(cell)
            if cell[0] != REFERENCE_SET:
                by_procedure.setdefault(cell[1], []).append(cell)
        trials = [trial for trial in by_trial if trial != REFERENCE_SET]
        pooled = len(self.reference_weights) > 1
        basis = REFERENCE_SET if pooled else next(iter([*self.reference_weights, *trials]), "")
        for trial in trials + [REFERENCE_SET] * (pooled and REFERENCE_SET in by_trial):
            own = by_trial[trial]
            # Findings rest on the reference set, so it is the last to lose its pairs.
            every = math.comb(len(own), 2) * (1 if trial == basis else len(trials)) <= MOST_PAIRS
            base = (trial, self.baseline or own[0][1])
            if every:
                yield from combinations(own, 2)
                continue
            yield from ((base, cell) for cell in own if cell != base and base in own)
            if trial == basis:
                # Neighbours in a sweep differ little, so only pairing can tell them apart.
                yield from (pair for pair in pairwise(own) if base not in pair)
        for own in by_procedure.values():
            if len(trials) <= MOST_TRIALS_PAIRED:
                yield from combinations(own, 2)
            else:
                yield from ((own[0], cell) for cell in own[1:])


def _same(one: PerformanceStatistic, other: PerformanceStatistic) -> bool:
    """A statistic that holds an array cannot be compared, even with itself."""
    return one is other or one == other
