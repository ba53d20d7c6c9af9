"""The procedures that figures show, their colours, and the simulations that are drawn."""

from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import cycle
from typing import TYPE_CHECKING, Any, NamedTuple

import attrs

from mse_core.errors import InputError
from mse_core.interfaces.statistic import Threshold
from mse_core.interfaces.trajectories import Trajectories
from mse_core.plots.drawing import Line
from mse_core.plots.style import COLOURS
from mse_core.scenario.objects import require_known

if TYPE_CHECKING:
    from mse_core.results.records import Records
    from mse_core.results.study import Study

# Simulations are independent, so the first of them are a fair sample of all.
MOST_SIMS_DRAWN = 1000
# Black is kept for the past and yellow is too pale for lines, so four of Paul Tol's follow.
PROCEDURE_COLOURS = (*COLOURS[:6], "#332288", "#882255", "#999933", "#44AA99")
_MARKERS = "os^DvP<X>*h"


class Look(NamedTuple):
    colour: str
    marker: str

    def sample(self) -> Line:
        return Line(colour=self.colour, width=0, marker=self.marker)


@attrs.frozen(eq=False)
class View:
    study: "Study"
    shown: Sequence[str]
    _samples: dict[tuple[str, str], Trajectories] = attrs.field(factory=dict, init=False)

    @classmethod
    def of(cls, results: "Records") -> "View":
        """Return a view of every procedure."""
        from mse_core.results.study import Study

        return cls(Study(results), results.procedures)

    @cached_property
    def fishing(self) -> list[str]:
        return [name for name in self.study.fishing if name in self.shown]

    @cached_property
    def looks(self) -> dict[str, Look]:
        """Each procedure's colour and marker, the same in every figure and table."""
        order = dict.fromkeys([*self.fishing, *self.study.fishing])
        looks = dict(zip(order, map(Look, cycle(PROCEDURE_COLOURS), cycle(_MARKERS))))  # noqa: B905
        return {name: looks.get(name, Look("#777777", "d")) for name in self.study.procedures}

    @cached_property
    def sims(self) -> int:
        """The number of simulations that are drawn."""
        return min(self.study.results.kept, MOST_SIMS_DRAWN)

    def sample(self, trial: str, procedure: str) -> Trajectories:
        """Return the simulations that are drawn. Each variable is read when first used."""
        from mse_core.results.evaluation import stored_trajectories

        if trial == self.study.trials[0] and (trial, procedure) in self._samples:
            return self._samples[trial, procedure]
        run = stored_trajectories(self.study.results, trial, procedure, range(self.sims))
        # Most figures are of the first trial. Keeping others would fill the memory on a grid.
        if trial == self.study.trials[0]:
            self._samples[trial, procedure] = run
        return run

    def fished(self, trial: str) -> dict[str, Trajectories]:
        if not self.fishing:
            raise InputError("no procedure takes a catch, so there is nothing to draw.")
        return {name: self.sample(trial, name) for name in self.fishing}

    def thresholds(self, trial: str) -> list[Threshold]:
        """Return the distinct thresholds of a trial's headline statistics."""
        found = (self.study.meaning(trial, name).threshold for name in self.study.headline(trial))
        return [threshold for threshold in dict.fromkeys(found) if threshold]

    def settings_of(self, trial: str, kind: str) -> list[dict[str, Any]]:
        """Return the stored parameters of each of a trial's statistics of one kind."""
        statistics = self.study.results.statistic_settings(trial)
        return [each for each in statistics.values() if each["kind"] == kind]

    def small_print(self, trials: Collection[str], *, sampled: bool = True) -> list[str]:
        """Return the notes for a figure of these trials."""
        sims, caveats = self.study.results.sims, self.study.caveat_of
        every = list(dict.fromkeys(filter(None, (caveats[trial] for trial in trials))))
        # One that only adds to another is left to the report's opening.
        notes = list(
            self.study.caveats(t for t in trials if sum(map(caveats[t].startswith, every)) == 1)
        )
        if sampled and self.sims < sims:
            notes.insert(0, f"Drawn from the first {self.sims:,} of {sims:,} simulations.")
        return notes

    def require_statistic(self, trial: str, statistic: str) -> None:
        require_known("statistic", statistic, dict.fromkeys(self.study.statistics(trial)))
