"""What the page's three charts show."""

from collections.abc import Iterator, Mapping

import attrs
import numpy as np

from mse_core.analysis.whole_error import CRITICAL_VALUE
from mse_core.arrays import Array
from mse_core.explore.charts import Axis, Chart, Mark
from mse_core.explore.state import State
from mse_core.interfaces.trajectories import Trajectories
from mse_core.results.evaluation import stored_trajectories
from mse_core.results.study import Study

_PERCENTILES = (0.05, 0.5, 0.95)
_PAST_YEARS = 10
_PAST_COLOUR = "#1c2530"


@attrs.frozen
class Figures:
    state: State
    study: Study
    colours: Mapping[str, str]

    @property
    def compared(self) -> list[str]:
        """The procedures that are drawn through time, with the chosen one last, so on top."""
        others = dict.fromkeys([self.study.baseline, *self.state.pinned])
        return [*(name for name in others if name != self.state.procedure), self.state.procedure]

    def trade_off(self, x: str, y: str) -> Chart:
        """Each candidate with 95% intervals. No catch would squeeze the others together."""
        study, place, marks = self.study, self.study.basis, []
        across, up = study.scores(place, x), study.scores(place, y)
        for name in sorted(study.fishing, key=lambda name: name == self.state.procedure):
            if name in across and name in up and np.isfinite(across[name][0] + up[name][0]):
                (a, da), (b, db) = np.nan_to_num([across[name], up[name]]) * (1, CRITICAL_VALUE)
                colour = self.colours[name]
                look = "point chosen" if name == self.state.procedure else "point"
                marks += [
                    Mark("error", [a - da, a + da], [b, b], colour),
                    Mark("error", [a, a], [b - db, b + db], colour),
                    Mark(look, [a], [b], colour, name),
                ]
        for row in study.objectives.get((place, self.state.procedure), ()):
            if row["statistic"] == y:
                marks.insert(0, Mark("level", [], [row["limit"]], label="objective"))
            elif row["statistic"] == x:
                marks.insert(0, Mark("upright", [row["limit"]], [], label="objective"))
        x_axis, y_axis = (
            Axis(study.meaning(place, n).unit if study.scores(place, n) else "") for n in (x, y)
        )
        return Chart.of(x_axis, y_axis, marks)

    def through_time(self, variable: str, component: str | None) -> Chart:
        """Medians, and the chosen procedure's central 90%, after the last years of the past."""
        marks: list[Mark] = []
        for name in self.compared:
            runs = self._runs(name)
            years = _shared_years(runs, variable)
            low, middle, high = self._percentiles(
                [r.select(variable, component, (years[0], years[-1])) for r in runs]
            )
            past = sum(year < runs[0].years[0] for year in years)
            future, colour = slice(max(past - 1, 0), None), self.colours[name]
            if name != self.state.procedure:
                marks.append(Mark("line", years[future], middle[future], colour, name))
                continue
            outline = np.concatenate([low, high[::-1]])
            marks.insert(0, Mark("band", [*years, *years[::-1]], outline, colour))
            marks.append(Mark("line chosen", years[future], middle[future], colour, name))
            marks.append(Mark("line", years[:past], middle[:past], _PAST_COLOUR))
            marks += self._threshold(runs, variable, component)
        return Chart.of(Axis(is_years=True), Axis(runs[0].units[variable], from_zero=True), marks)

    def _runs(self, procedure: str) -> list[Trajectories]:
        results = self.study.results
        return [
            stored_trajectories(results, t, procedure, range(results.kept)) for t in self._weights
        ]

    @property
    def _weights(self) -> Mapping[str, float]:
        weights = self.study.results.reference_weights
        return {self.study.basis: 1.0} if self.study.basis in weights else weights

    def _percentiles(self, by_trial: list[Array]) -> Array:
        """Pool the trials, each (year, sim), with their weights."""
        pooled, shares = np.concatenate(by_trial, axis=-1), list(self._weights.values())
        if len(set(shares)) == 1:
            return np.quantile(pooled, _PERCENTILES, axis=-1)
        weights = np.repeat(shares, by_trial[0].shape[-1])
        return np.quantile(pooled, _PERCENTILES, axis=-1, weights=weights, method="inverted_cdf")

    def _threshold(
        self, runs: list[Trajectories], variable: str, component: str | None
    ) -> Iterator[Mark]:
        place = self.study.basis
        for name in self.study.headline(place):
            level = self.study.meaning(place, name).threshold
            if level and (level.variable, level.component) == (variable, component):
                sims = runs[0].select(variable).shape[-1]
                levels = [np.broadcast_to(level.level(run), (1, sims)) for run in runs]
                yield Mark("level", [], self._percentiles(levels)[1], label="risk threshold")
                return


def _shared_years(runs: list[Trajectories], variable: str) -> range:
    firsts = (run.years[0] - min(len(run.past.get(variable, ())), _PAST_YEARS) for run in runs)
    return range(max(firsts), min(run.years.stop for run in runs))
