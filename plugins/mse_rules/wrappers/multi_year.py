"""Any rule, applied only every few years."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import attrs
import numpy as np

from mse_core import (
    Advice,
    Array,
    Observations,
    PluginError,
    RandomStreams,
    Series,
    Steps,
    Wrapper,
    assumed,
    parameter,
)

# Late enough that a rule's reference years are in the past.
_TRIAL_YEARS = range(1950, 2061)


@attrs.frozen
class MultiYear(Wrapper):
    """Another rule, applied every few years. Its TAC and side limits repeat in between."""

    kind = "multi-year"

    interval: int = parameter(
        description="The years from one decision to the next", unit="years", at_least=1, example=3
    )
    first_year: int | None = parameter(
        None,
        "The year of the first new TAC. Until then, last year's is repeated",
        origin=assumed(
            "the first year that is not yet decided; in real advice, see --first-decision"
        ),
        at_least=1,
    )

    @property
    def own_needs(self) -> Sequence[Series]:
        return (self.past_advice(), *self.past_advice_by_area().values(), *self._limits.values())

    def advise(self, data: Observations) -> Advice:
        first = data.first_decision if self.first_year is None else self.first_year
        # The rule's own first decision is the first that is due.
        start = max(first, data.first_decision)
        is_decided = data.year < data.first_decision
        data = attrs.evolve(data, first_decision=start + (first - start) % self.interval)
        is_due = data.year >= first and (data.year - first) % self.interval == 0
        label = f"A new TAC is due (every {self.interval} years, from {first})"
        data.steps.branch(label, np.full(data.size, is_due), ["first_year"])
        # Where the TAC is already decided, the side limits may not be.
        if is_due or is_decided:
            by_area, limits = self.ask(data)
            if unforeseen := sorted(limits.keys() - self._limits.keys()):
                raise PluginError(
                    f"the side limit {unforeseen[0]} cannot be repeated. The rule must set the "
                    "same side limits whatever its data."
                )
        else:
            by_area, limits = self._repeated(data)
        return Advice(by_area, limits)

    def _repeated(self, data: Observations) -> tuple[dict[str, Array], Mapping[str, Array]]:
        def last(named: Mapping[str, Series]) -> dict[str, Array]:
            return {name: data.latest(series.name) for name, series in named.items()}

        by_area, limits = last(self.past_advice_by_area()), last(self._limits)
        # A model's past may have no TAC by area, or lack a side limit. The rule supplies those.
        if unknown := [name for name, old in (by_area | limits).items() if np.isnan(old).any()]:
            label = f"Last year's {' and '.join(unknown)} is not known, so the rule supplies it"
            data.steps.branch(label, np.full(data.size, True))
            # This is no decision, so the rule's flags and estimates are not kept.
            new_by_area, new_limits = self.ask(attrs.evolve(data, steps=Steps()))
            if len(by_area) > 1 and by_area.keys() & unknown:
                new = self.rescaled(new_by_area, data.latest(self.past_advice().name), data)
                lacking = np.isnan(list(by_area.values())).any(axis=0)
                by_area = {a: np.where(lacking, new[a], old) for a, old in by_area.items()}
            for name, old in limits.items():
                limits[name] = np.where(np.isnan(old), new_limits.get(name, 0.0), old)
        data.steps.record("Last year's TAC, repeated", np.sum(list(by_area.values()), axis=0))
        return by_area, limits

    @cached_property
    def _limits(self) -> dict[str, Series]:
        """The series of the side limits. Rules do not declare them, so try it on level data."""
        needs = {series.name: series for series in self.rule.needs}
        year = _TRIAL_YEARS.stop
        levels = {n: np.full(2, np.mean(series.usual or 1000.0)) for n, series in needs.items()}
        data = Observations(
            year=year,
            size=2,
            steps=Steps(),
            needs=needs,
            values={name: dict.fromkeys(_TRIAL_YEARS, level) for name, level in levels.items()},
            random=RandomStreams(0, np.arange(2), range(year, year + 1)),
        )
        try:
            with np.errstate(all="ignore"):
                _, limits = self.ask(data)
        except Exception:  # If it does set a side limit, its first real decision says so.
            return {}
        return {name: self.past_advice(name, gaps=True) for name in limits}
