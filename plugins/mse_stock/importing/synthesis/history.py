"""A report's history, recomputed year by year from its numbers at age."""

import numpy as np

from mse_core import Array
from mse_core.population import grow_older, safe_ratio
from mse_stock.importing.outcome import Comparison
from mse_stock.importing.synthesis.schedules import Schedules
from mse_stock.importing.synthesis.structure import Structure


class History:
    """Yearly values, (year,), of the `directed` fleets, and the numbers that are left."""

    def __init__(self, model: Structure, schedules: Schedules, directed: list[bool]) -> None:
        self._model, self._schedules = model, schedules
        self.length = self._lengths()
        rows, survivors = [], []
        rates = model.by_fleet("f")[..., None, None]
        for year, numbers, rate in zip(model.years, model.numbers, rates, strict=True):
            fleets = schedules.fleets(year)
            f = rate * fleets.selectivity
            z = schedules.natural_mortality(year) + f.sum(axis=0)
            means = numbers * safe_ratio(-np.expm1(-z), z, 1.0)
            start = numbers[0].copy()
            start[model.first_age] = model.recruits(numbers)
            survivors.append(grow_older(start * np.exp(-z.sum(axis=0)), 0))
            at = model.spawning_season
            spawners = numbers[at] * np.exp(-z[at] * model.before_spawning)
            killed = (f * means)[directed]
            # In a year with no catch, the lengths are those that equal effort would catch.
            sampled = killed if killed.any() else (fleets.selectivity * means)[directed]
            lengths = 0.0 if self.length is None else self.length[directed]
            rows.append(
                (
                    (spawners * schedules.fecundity(year)).sum(),
                    (killed * fleets.dead_weight[directed]).sum(),
                    f[directed].sum(axis=(0, 1)).max(),
                    model.recruits(numbers).sum(),
                    (sampled * lengths).sum() / (sampled.sum() or 1.0),
                )
            )
        self.spawning, self.dead_catch, self.f, self.recruits, self.mean_length = np.transpose(rows)
        if not model.recruit_lag and model.has_numbers(model.years[0] - 1):
            # In the first year alone, the initial equilibrium's recruits are there to spawn.
            initial = model.numbers_in(model.years[0] - 1)[at, 0]
            self.spawning[0] += (initial * schedules.fecundity(model.years[0], True)[0]).sum()

        following = model.years.stop
        self.numbers = survivors[-1]
        self.recruits_known = model.recruit_lag > 0 and model.has_numbers(following)
        if model.has_numbers(following):
            forecast = model.numbers_in(following)
            self.numbers = forecast[0].copy()
            self.numbers[model.first_age] = model.recruits(forecast) * self.recruits_known
        weights = self._weights()
        self.weight = weights[-1]
        older = (slice(None), slice(model.first_age + 1, None))
        ours, theirs = (
            (each * weights[1:])[older].sum(axis=(1, 2))[:, None]
            for each in (np.array(survivors[:-1]), model.numbers[1:, 0])
        )
        self.survivors = Comparison("Biomass of survivors", model.years[1:], ours, theirs)
        later = np.concatenate([model.numbers[1:, 0] * weights[1:], [self.numbers * self.weight]])
        self.biomass = later[older].sum(axis=(1, 2))

    def _weights(self) -> Array:
        """Return the weights at the start of each year, (year, age, group)."""
        model, report = self._model, self._model.report
        if not report.has("BIOMASS_AT_AGE"):
            return self._schedules.biology("wt_beg")[:1].repeat(len(model.years), axis=0)
        table = report.table("BIOMASS_AT_AGE", "morph", "beg/mid")
        rows = table.by_age("beg/mid", "yr", "seas", "morph")
        biomass = np.array([model.by_season(rows, "B", year)[0] for year in model.years])
        return safe_ratio(biomass, model.numbers[:, 0])

    def _lengths(self) -> Array | None:
        """Return each fleet's mean length at age, unless the model has no growth curve."""
        model, report = self._model, self._model.report
        empirical = report.value("DEFINITIONS", r"Empirical_wt_at_age\(0,1\)", otherwise=0.0)
        if empirical or not report.has("Biology_at_age"):
            return None
        return np.array([self._schedules.biology(f"len:_{fleet}") for fleet in model.fleets])
