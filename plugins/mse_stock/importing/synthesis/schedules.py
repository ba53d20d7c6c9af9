"""Mortality, selectivity, weight and fecundity at age, by year, from a report."""

import attrs
import numpy as np

from mse_core import Array, InputError
from mse_core.population import safe_ratio
from mse_stock.importing.synthesis.report import ByAge
from mse_stock.importing.synthesis.structure import Structure


@attrs.frozen(eq=False)
class Fleets:
    """One year's fleets, each array (fleet, season, age, group)."""

    selectivity: Array
    """Of the fish that die, for a whole season at an F of 1."""
    dead_weight: Array
    landed_weight: Array


class Schedules:
    """Arrays are (season, age, group) unless it is said otherwise."""

    def __init__(self, structure: Structure) -> None:
        self._model, self._report = structure, structure.report
        table = self._report.table("AGE_SELEX", "factor", "morph")
        self._rows = table.by_age("factor", "fleet", "yr", "seas", "morph")
        structure.require_ages(self._rows)
        self._discarding = self._discard_ratios()
        self._mortalities = self._mortality_tables()
        self._active = np.ones((len(structure.seasons), structure.ages, len(structure.groups)))
        for group, season in enumerate(structure.settles):
            self._active[:season, structure.first_age, group] = 0
        self._active *= structure.season_lengths[:, None, None]

    def has(self, factor: str, year: int) -> bool:
        model = self._model
        return self._rows.has(factor, model.fleets[0], year, 1, model.groups[0])

    def of_fleets(self, factor: str, year: int) -> Array:
        model = self._model
        return np.array([model.by_season(self._rows, factor, k, year) for k in model.fleets])

    def fleets(self, year: int) -> Fleets:
        dying, dead, landed = self._discarding
        weight = self.of_fleets("bodywt", year)
        selectivity = self.of_fleets("Asel2", year) * dying * self._active
        return Fleets(selectivity, weight * dead, weight * landed)

    def fecundity(self, year: int, with_recruits: bool = False) -> Array:
        """Return the output of a fish, (age, group), which is zero for males."""
        model = self._model
        values = np.zeros((model.ages, len(model.groups)))
        for at, (group, (_, sex, _)) in enumerate(zip(model.groups, model.kinds, strict=True)):
            if sex == "1":
                values[:, at] = self._rows.row(
                    "Fecund", "NA", year, model.spawning_season + 1, group
                )
        if not (model.recruit_lag or with_recruits):
            values[0] = 0  # Recruits are counted after their parents have spawned.
        return values

    def natural_mortality(self, year: int) -> Array:
        """Return the M of whole seasons. Older reports give it for three years only."""
        model, tables = self._model, self._mortalities
        if not tables:
            return self.biology("m") * self._active
        if "yearly" in tables:
            rows = tables["yearly"]
            if not rows.has(year, 1, *model.kinds[0]):
                year = model.years[-1]
            key: tuple[int, ...] = (year,)
        else:
            wanted = "_Bmark" if year == model.benchmark_year else "_endyr"
            rows, key = tables.get(wanted, tables[""]), ()
        model.require_ages(rows)
        values = [[rows.row(*key, s, *kind) for kind in model.kinds] for s in model.seasons]
        return np.asarray(np.swapaxes(values, 1, 2) * self._active)

    def biology(self, column: str) -> Array:
        """Return a column of Biology_at_age, which describes the last year."""
        model = self._model
        table = self._report.table("Biology_at_age", "morph", "wt_beg")
        age = "int_age" if "int_age" in table.header else "age"
        found = dict(
            zip(table.text("seas", age, "morph"), table.numbers(column)[:, 0], strict=True)
        )
        values = np.empty_like(self._active)
        for season, at, group in np.ndindex(values.shape):
            key = (str(season + 1), str(at), model.groups[group])
            values[season, at, group] = found.get(key, np.nan)
        if np.isnan(values).any():
            raise InputError(f"its table Biology_at_age lacks some values of {column}.")
        return np.maximum(values, 0)

    def _mortality_tables(self) -> dict[str, ByAge]:
        model, report = self._model, self._report
        keys = ("seas", "bio_pattern", "sex", model.settlement)
        if not report.has("Natural_Mortality") and report.has("Biology_at_age"):
            return {}
        first = report.table("Natural_Mortality", *keys)
        if "yr" in first.header:
            return {"yearly": first.by_age("yr", *keys)}
        names = (end for end in ("_Bmark", "_endyr") if report.has(f"Natural_Mortality{end}"))
        later = {end: report.table(f"Natural_Mortality{end}", *keys) for end in names}
        return {end: table.by_age(*keys) for end, table in {"": first, **later}.items()}

    def _discard_ratios(self) -> tuple[Array | float, Array | float, Array | float]:
        """Return the share of caught fish that die, and dead and landed weight over caught weight.

        The report prints what these come from for one year only.
        """
        model = self._model
        years = [key[2] for key in self._rows.lines if key[0] == "dead_nums" and key[2].isdecimal()]
        if not years:
            if not np.allclose(model.by_fleet("sel(b)"), model.by_fleet("retain(b)"), rtol=1e-3):
                raise InputError(
                    "it has discards, but AGE_SELEX has no dead_nums rows to describe them. Run "
                    "the assessment with a forecast of at least one year."
                )
            return 1.0, 1.0, 1.0
        caught, dead, caught_weight, dead_weight, landed_weight = (
            self.of_fleets(factor, int(years[0]))
            for factor in ("sel_nums", "dead_nums", "sel*wt", "dead*wt", "sel*ret*wt")
        )
        dying = safe_ratio(dead, caught, 1.0)
        whole = caught_weight * dying
        return dying, safe_ratio(dead_weight, whole, 1.0), safe_ratio(landed_weight, whole, 1.0)
