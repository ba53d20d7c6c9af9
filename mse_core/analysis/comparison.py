"""Tables of performance, and of paired differences between procedures and between trials."""

import math
from collections.abc import Callable, Iterator, Mapping
from itertools import combinations
from typing import Any

import attrs
from numpy.typing import NDArray

from mse_core.analysis.estimates import Estimate, Estimator
from mse_core.analysis.sensitivity import TuningError
from mse_core.interfaces.statistic import PerformanceStatistic
from mse_core.scenario.objects import REFERENCE_SET

Row = dict[str, Any]
Cell = tuple[str, str]
"""A trial and a procedure."""

# Two-sided at 5%, and the further margin that gives an 80% chance of seeing a real difference.
CRITICAL_VALUE = 1.96
POWER_MARGIN = 0.84
# A gap this small, as a share of the values, is the computer's rounding.
ROUNDING = 1e-11
# With more trials than this, each is compared only with the first.
MOST_TRIALS_PAIRED = 12


@attrs.define
class Comparison:
    """Gathers rows one statistic at a time, so that little is in memory at once."""

    estimator: Estimator
    reference_weights: Mapping[str, float]
    tuning_errors: Mapping[str, TuningError] = attrs.field(factory=dict)
    """For each procedure that was tuned."""
    performance: list[Row] = attrs.field(factory=list)
    reference_set: list[Row] = attrs.field(factory=list)
    differences: list[Row] = attrs.field(factory=list)

    def add(
        self,
        name: str,
        statistics: Mapping[Cell, PerformanceStatistic],
        units: Mapping[str, str],
        values_of: Callable[[str, str], NDArray[Any]],
    ) -> None:
        """Estimate one named statistic in each cell. `units` is by trial."""
        statistics, units = dict(statistics), dict(units)
        estimates = {
            cell: self.estimator.estimate(statistic, [values_of(*cell)])
            for cell, statistic in statistics.items()
        }
        for procedure in dict.fromkeys(procedure for _, procedure in estimates):
            members = [statistics.get((trial, procedure)) for trial in self.reference_weights]
            if members and members[0] is not None and members.count(members[0]) == len(members):
                first = next(iter(self.reference_weights))
                statistics[REFERENCE_SET, procedure] = members[0]
                units[REFERENCE_SET] = units[first]
                estimates[REFERENCE_SET, procedure] = (
                    self.estimator.estimate(
                        members[0],
                        [values_of(trial, procedure) for trial in self.reference_weights],
                        list(self.reference_weights.values()),
                    )
                    if len(members) > 1
                    else estimates[first, procedure]
                )
        defined = {cell: e for cell, e in estimates.items() if not math.isnan(e.value)}
        for (trial, procedure), estimate in defined.items():
            table = self.reference_set if trial == REFERENCE_SET else self.performance
            table.append(
                {"trial": trial, "procedure": procedure, "statistic": name}
                | {"value": estimate.value, "se": estimate.se, "units": units[trial]}
            )
        retuned = {
            (trial, procedure): self.tuning_errors[procedure].added_to(estimate, name, trial)
            for (trial, procedure), estimate in defined.items()
            if procedure in self.tuning_errors
        }
        for base, other in self._pairs(list(defined)):
            if statistics[base] == statistics[other]:
                difference = defined[other] - defined[base]
                if base in retuned or other in retuned:
                    # A difference must hold for these tuned values, and for those of another seed.
                    again = retuned.get(other, defined[other]) - retuned.get(base, defined[base])
                    difference = difference if again.se <= difference.se else again
                self.differences.append(
                    {"trial": other[0], "procedure": other[1]}
                    | {"minus_trial": base[0], "minus_procedure": base[1], "statistic": name}
                    | self._judged(difference, defined[base].value)
                    | {"units": units[base[0]]}
                )

    def _pairs(self, cells: list[Cell]) -> Iterator[tuple[Cell, Cell]]:
        trials = list(dict.fromkeys(trial for trial, _ in cells if trial != REFERENCE_SET))
        bases = trials if len(trials) <= MOST_TRIALS_PAIRED else trials[:1]
        for first, second in combinations(cells, 2):
            if first[0] == second[0]:
                if first[0] != REFERENCE_SET or len(self.reference_weights) > 1:
                    yield first, second
            elif first[1] == second[1] and first[0] in bases and second[0] != REFERENCE_SET:
                yield first, second

    def _judged(self, difference: Estimate, size: float) -> Row:
        value, se = difference.value, difference.se
        identical = abs(value) + se <= ROUNDING * abs(size)
        if identical:
            value = se = 0.0
        within_noise = not identical and not abs(value) > CRITICAL_VALUE * se
        needed = math.nan
        if within_noise and abs(value) > 1e-9 * se:
            ratio = (CRITICAL_VALUE + POWER_MARGIN) * se / value
            needed = math.ceil(self.estimator.sims * ratio**2)
        return {"difference": value, "se": se, "within_noise": within_noise, "sims_needed": needed}
