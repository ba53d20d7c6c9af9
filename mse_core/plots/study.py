"""What figures and the report need to know of a study, read once from its results."""

import json
import math
import re
from collections.abc import Iterable
from functools import cached_property
from itertools import cycle
from typing import TYPE_CHECKING, Any, NamedTuple

import attrs

from mse_core.errors import InputError
from mse_core.interfaces.statistic import Meaning, Threshold
from mse_core.interfaces.trajectories import Trajectories
from mse_core.plots.style import COLOURS
from mse_core.scenario.objects import REFERENCE_SET, require_known

if TYPE_CHECKING:
    from mse_core.results.reading import Results

# Simulations are independent, so the first of them are a fair sample of all.
MOST_SIMS_DRAWN = 1000

# Black is kept for the past and yellow is too pale for lines, so four of Paul Tol's follow.
_PROCEDURE_COLOURS = (*COLOURS[:6], "#332288", "#882255", "#999933", "#44AA99")
_MARKERS = "os^DvP<X>*h"


class Look(NamedTuple):
    colour: str
    marker: str


class Score(NamedTuple):
    value: float
    se: float


@attrs.frozen(eq=False)
class Study:
    """Results, arranged for look-up."""

    results: "Results"

    @cached_property
    def scenario(self) -> dict[str, Any]:
        return self.results.scenario

    @cached_property
    def trials(self) -> list[str]:
        """The reference trials, then the others."""
        weights = self.results.reference_weights
        return sorted(self.results.trials, key=lambda trial: trial not in weights)

    @cached_property
    def basis(self) -> str:
        """Where procedures are compared: the reference set, unless one trial must stand for it."""
        shared = len(self.results.reference_weights) > 1 and self.headline(REFERENCE_SET)
        return REFERENCE_SET if shared else self.trials[0]

    @cached_property
    def no_catch(self) -> str | None:
        return self.results.no_catch(self.trials[0])

    @cached_property
    def fishing(self) -> list[str]:
        return [name for name in self.scenario["procedures"] if name != self.no_catch]

    @cached_property
    def looks(self) -> dict[str, Look]:
        """Each procedure's colour and marker, the same in every figure and table."""
        looks = dict(zip(self.fishing, map(Look, cycle(_PROCEDURE_COLOURS), cycle(_MARKERS))))  # noqa: B905
        return {name: looks.get(name, Look("#777777", "d")) for name in self.scenario["procedures"]}

    @cached_property
    def has_trajectories(self) -> bool:
        return "biomass" in self.results[self.trials[0]]

    def trial_or_first(self, trial: str | None) -> str:
        if trial is None:
            return self.trials[0]
        require_known("trial", trial, self.scenario["trials"])
        return trial

    def scores(self, trial: str, statistic: str) -> dict[str, Score]:
        """Return a statistic for each procedure under which it is defined."""
        return self._scores.get((trial, statistic), {})

    def statistics(self, trial: str) -> list[str]:
        """Return those defined in a trial or the reference set, with the headline first."""
        others = [name for where, name in self._scores if where == trial]
        return list(dict.fromkeys([*self.headline(trial), *others]))

    def headline(self, trial: str) -> list[str]:
        return [name for name in self.results.headline if self.scores(trial, name)]

    def meaning(self, trial: str, statistic: str) -> Meaning:
        return self._meanings[self.trials[0] if trial == REFERENCE_SET else trial][statistic]

    def thresholds(self, trial: str) -> list[Threshold]:
        """Return the distinct thresholds of a trial's headline statistics."""
        found = (self.meaning(trial, name).threshold for name in self.headline(trial))
        return [threshold for threshold in dict.fromkeys(found) if threshold]

    def settings_of(self, trial: str, kind: str) -> list[dict[str, Any]]:
        """Return the stored parameters of each of a trial's statistics of one kind."""
        statistics = json.loads(self.results.tree.attrs["trials"])[trial]["statistics"]
        return [each for each in statistics.values() if each["kind"] == kind]

    def components(self, trial: str) -> list[str]:
        return [str(name) for name in self.results[trial].component.to_numpy()]

    def caveats(self, trials: Iterable[str]) -> dict[str, list[str]]:
        """Return each caveat of these trials' models, with the trials that have it."""
        found: dict[str, list[str]] = {}
        for trial in trials:
            if caveat := self.results[trial].attrs["caveat"]:
                found.setdefault(caveat, []).append(trial)
        return found

    def small_print(self, trials: Iterable[str]) -> list[str]:
        """Return the caveats for a figure of these trials, less any that only adds to another."""
        caveats = list(self.caveats(trials))
        return [one for one in caveats if sum(map(one.startswith, caveats)) == 1]

    def options(self, trial: str) -> dict[str, str]:
        """Return each procedure's allocation option."""
        options = self.results[trial].allocation_option.to_numpy().tolist()
        return dict(zip(self.looks, options, strict=True))

    def sample(self, trial: str, procedure: str) -> Trajectories:
        """Return the simulations that are drawn. Each variable is read when first used."""
        from mse_core.results.evaluation import stored_trajectories

        sims = range(min(self.scenario["sims"], MOST_SIMS_DRAWN))
        return stored_trajectories(self.results, trial, procedure, sims)

    def require_statistic(self, trial: str, statistic: str) -> None:
        require_known("statistic", statistic, dict.fromkeys(self.statistics(trial)))

    def require_fishing(self) -> None:
        if not self.fishing:
            raise InputError("no procedure takes a catch, so there is nothing to draw.")

    @cached_property
    def _meanings(self) -> dict[str, dict[str, Meaning]]:
        return {trial: self.results.meanings(trial) for trial in self.trials}

    @cached_property
    def _scores(self) -> dict[tuple[str, str], dict[str, Score]]:
        scores: dict[tuple[str, str], dict[str, Score]] = {}
        for table in (self.results.performance, self.results.reference_set):
            for row in table.to_dict("records"):
                if math.isfinite(row["value"]):
                    by_procedure = scores.setdefault((row["trial"], row["statistic"]), {})
                    by_procedure[row["procedure"]] = Score(row["value"], row["se"])
        return scores


def in_words(name: str) -> str:
    """Return a statistic's or a variable's name with spaces between its words."""
    return re.sub(r"(?<=[^\W_])_(?=[^\W_])", " ", name)


def place_in_words(trial: str) -> str:
    return "the weighted reference set" if trial == REFERENCE_SET else f"trial {trial}"
