"""What a procedure comes to know: the model's series, after the trial's faults and real data."""

import math
from collections.abc import Mapping

import attrs
import numpy as np

from mse_core.arrays import Array
from mse_core.engine.conditions import Faults, total_of
from mse_core.engine.pairing import Pairing, series_sources
from mse_core.engine.start import Start
from mse_core.population import safe_ratio


class Observer:
    """Gathers the series that one procedure needs, year by year."""

    def __init__(self, start: Start, pairing: Pairing) -> None:
        self._start = start
        self._conditions = conditions = pairing.conditions
        self._random = attrs.evolve(start.random, owner="trial")
        self._sources = series_sources(pairing, start.layout)
        years = start.random.years
        replaced = [name for name, real in conditions.observed.items() if max(real) in years]

        self.altered: dict[str, Array] = {
            name: np.empty((len(years), start.random.size))
            for name in dict.fromkeys([*conditions.series, *replaced])
        }
        """The series that differ from the model's own, with NaN in any gaps, (year, sim)."""

        self.known: dict[str, dict[int, Array]] = {}
        """By the procedure's name for it, each series with its gaps filled."""

        self.with_gaps: dict[str, dict[int, Array]] = {}
        """The same, for a rule that copes with gaps."""

        for name, source in self._sources.items():
            real = {
                year: np.full(start.random.size, value)
                for year, value in conditions.observed.get(source, {}).items()
                if year < years.start
            }
            self.with_gaps[name] = {**start.past_of(source), **real}
            existing = {year: row for year, row in real.items() if not math.isnan(row[0])}
            self.known[name] = {**start.past_of(source), **existing}

    def note_year(self, step: int, year: int, recorded: Mapping[str, Array]) -> None:
        """Take in a finished year from the record of the whole projection."""
        for name, values in self.altered.items():
            values[step] = recorded[name][step]
            if (settings := self._conditions.series.get(name)) is not None:
                self._apply_faults(values[step], name, settings, step, recorded["biomass"][step])
            if (real := self._conditions.observed.get(name, {}).get(year)) is not None:
                values[step] = real
        for name, source in self._sources.items():
            seen = self.altered.get(source, recorded[source])[step]
            self.with_gaps[name][year] = seen
            settings = self._conditions.series.get(source)
            if settings is not None and settings.has_gaps:
                if year - 1 not in self.known[name]:
                    continue  # With nothing to repeat, a rule that asks for this year is refused.
                seen = np.where(np.isnan(seen), self.known[name][year - 1], seen)
            self.known[name][year] = seen

    def _apply_faults(
        self, values: Array, name: str, settings: Faults, step: int, biomass: Array
    ) -> None:
        if settings.drift:
            values *= (1 + settings.drift) ** (step + 1)
        if settings.power != 1:
            level = safe_ratio(biomass.sum(axis=0), self._start.past["biomass"][-1].sum(axis=0))
            values *= np.where(level > 0, level, 1.0) ** (settings.power - 1)
        if (step + 1) % settings.every:
            values.fill(np.nan)
        elif settings.missing:
            # A total and its parts come from one survey, so they are missed together.
            chance = self._random.uniform(f"missed {total_of(name, self._start.layout)}")[step]
            values[chance < settings.missing] = np.nan
