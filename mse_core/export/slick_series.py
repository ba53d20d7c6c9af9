"""Slick's charts that need trajectories: Timeseries, Boxplot and Kobe."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import attrs

from mse_core.arrays import Array
from mse_core.export.long_table import Labelled, write_long_table
from mse_core.results.tidy import Block, Selection

USUAL_VARIABLES = ("biomass", "spawning_biomass", "catch", "tac")
KOBE_VARIABLES = ("b_over_bmsy", "f_over_fmsy")
_SUMMARIES: dict[str, Callable[[Array], Array]] = {
    "mean": lambda values: values.mean(axis=1),
    "lowest": lambda values: values.min(axis=1),
    "last year": lambda values: values[:, -1],
}

Indicator = tuple[str, str, str, str, bool]
"""Its chart, name, label and description, and whether it is shown at first."""


@attrs.frozen
class SeriesCharts:
    """Each variable is one indicator, or one for the total and one for each component."""

    selection: Selection
    _indicators: dict[tuple[str, str], Indicator] = attrs.field(factory=dict, init=False)

    def write(self, folder: Path) -> list[Indicator]:
        """Write the charts' tables, and return their indicators."""
        offered = self.selection.variables
        header = ("trial", "procedure", "indicator", "sim", "year", "value")
        write_long_table(folder / "timeseries.csv", header, self._by_year("timeseries", offered))
        write_long_table(folder / "history.csv", (header[0], *header[2:]), self._history())
        write_long_table(folder / "boxplot.csv", (*header[:4], "value"), self._summaries())
        kobe = [(trial, name) for name in KOBE_VARIABLES for trial in self.selection.results]
        kobe = [pair for pair in kobe if pair in offered]
        if len({name for _, name in kobe}) == len(KOBE_VARIABLES):
            write_long_table(folder / "kobe.csv", header, self._by_year("kobe", kobe))
        return list(self._indicators.values())

    def _by_year(self, chart: str, variables: Sequence[tuple[str, str]]) -> Iterator[Labelled]:
        for block in attrs.evolve(self.selection, past=False, variables=variables).blocks():
            for name, values in _series(block):
                self._note(chart, block, name, "", shown=True)
                sims = range(len(values))
                yield [[block.trial], [block.procedure], [name], sims, block.years], values

    def _history(self) -> Iterator[Labelled]:
        once = attrs.evolve(self.selection, past=True, procedures=self.selection.procedures[:1])
        for block in once.blocks():
            years = block.years[: -self.selection.results[block.trial].sizes["year"]]
            for name, values in _series(block):
                yield [[block.trial], [name], range(len(values)), years], values[:, : len(years)]

    def _summaries(self) -> Iterator[Labelled]:
        for block in attrs.evolve(self.selection, past=False).blocks():
            for name, values in _series(block):
                for word, summarise in _SUMMARIES.items():
                    shown = name in ("biomass", "catch")
                    summary = self._note("boxplot", block, name, f", {word}", shown=shown)
                    labels = [[block.trial], [block.procedure], [summary]]
                    yield [*labels, range(len(values))], summarise(values)

    def _note(self, chart: str, block: Block, series: str, ending: str, shown: bool) -> str:
        name = series + ending
        if (chart, name) not in self._indicators:
            about = self.selection.results[block.trial][block.variable].attrs
            unit = "" if about["units"] == "1" else f" ({about['units']})"
            description = about["long_name"] + name.removeprefix(block.variable)
            self._indicators[chart, name] = (chart, name, name + unit, description, shown)
        return name


def _series(block: Block) -> Iterator[tuple[str, Array]]:
    """Yield the total and each component, (sim, year). Ratios and rates have no total."""
    if len(block.components) == 1 or block.unit == "t":
        yield block.variable, block.values.sum(axis=2)
    if len(block.components) > 1:
        for index, component in enumerate(block.components):
            yield f"{block.variable}, {component}", block.values[:, :, index]
