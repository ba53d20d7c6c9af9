"""The years, seasons, fleets and groups of a Stock Synthesis model, and its numbers at age."""

import numpy as np

from mse_core import Array, InputError
from mse_stock.importing.synthesis.report import ByAge, Report, number

_BYCATCH = "2"


class Structure:
    """Arrays are (season, age, group), from age 0. A group is a morph that has fish."""

    def __init__(self, report: Report) -> None:
        self.report = report
        self.series = report.table("TIME_SERIES", "yr", "era", "seas")
        self._refuse_what_is_not_represented()
        self.season_lengths = np.array([*map(number, self._defined("Season_Durations"))])
        if not abs(self.season_lengths.sum() - 1) < 1e-3 or self.season_lengths.min() <= 0:
            raise InputError("its seasons do not add up to a year, which is not represented.")
        self.seasons = range(1, len(self.season_lengths) + 1)
        in_time = [era == "TIME" for (era,) in self.series.text("era")]
        self._in_time = np.flatnonzero(in_time)
        years = self.series.numbers("yr")[self._in_time, 0]
        first = int(years[0]) if len(years) and abs(years[0]) < 10**4 else 0
        self.years = range(first, first + len(years) // len(self.seasons))
        if len(self.years) < 2 or years.tolist() != [y for y in self.years for _ in self.seasons]:
            raise InputError("its table TIME_SERIES lacks some years or seasons.")
        self.benchmark_year, self.virgin_year = first - 3, first - 2

        self.fleets = [name[3:] for name in self.series.header if name.startswith("f:_")]
        if not self.fleets:
            raise InputError("its table TIME_SERIES has no fleet's F.")
        self.fleet_names, self.is_bycatch = self._fleet_details()

        table = report.table("NUMBERS_AT_AGE", "morph", "beg/mid")
        self._numbers = table.by_age("beg/mid", "yr", "seas", "morph")
        self.ages = self._numbers.ages
        self.settlement = "settlement" if "settlement" in table.header else "birthseas"
        kinds = {m: k for m, *k in table.text("morph", "bio_pattern", "sex", self.settlement)}
        self.groups = [morph for morph in kinds if self._has_fish(morph)]
        self.kinds = [tuple(kinds[morph]) for morph in self.groups]
        """Each group's growth pattern, sex and settlement."""
        if not self.groups:
            raise InputError("its table NUMBERS_AT_AGE has no unfished numbers.")
        self.numbers = np.array([self.numbers_in(year) for year in self.years])
        self._find_timing()

    def by_season(self, rows: ByAge, *key: object) -> Array:
        """Return the rows whose keys are `key`, then a season, then a group."""
        self.require_ages(rows)
        values = [[rows.row(*key, season, g) for g in self.groups] for season in self.seasons]
        return np.swapaxes(values, 1, 2)

    def require_ages(self, rows: ByAge) -> None:
        if rows.ages != self.ages:
            raise InputError(f"its table {rows.table.section} has other ages than NUMBERS_AT_AGE.")

    def numbers_in(self, year: int) -> Array:
        return self.by_season(self._numbers, "B", year)

    def has_numbers(self, year: int) -> bool:
        return self._numbers.has("B", year, self.seasons[-1], self.groups[-1])

    def yearly(self, *columns: str) -> Array:
        """Return columns of TIME_SERIES, (year, season, column)."""
        values = self.series.numbers(*columns)[self._in_time]
        return values.reshape(len(self.years), len(self.seasons), -1)

    def by_fleet(self, prefix: str) -> Array:
        """Return a value of each fleet, (year, fleet, season)."""
        values = self.yearly(*(f"{prefix}:_{fleet}" for fleet in self.fleets))
        if not (values >= 0).all():
            raise InputError(f"its table TIME_SERIES has a missing or negative {prefix}.")
        return np.swapaxes(values, 1, 2)

    def _defined(self, *labels: str) -> list[str]:
        return self.report.after("DEFINITIONS", *labels)

    def _has_fish(self, morph: str) -> bool:
        key = ("B", self.virgin_year, 1, morph)
        return self._numbers.has(*key) and bool(self._numbers.row(*key).any())

    def _refuse_what_is_not_represented(self) -> None:
        areas = {area for (area,) in self.series.text("area") if area.isdecimal()}
        if len(areas) > 1:
            raise InputError(
                f"it has {len(areas)} areas, and an import represents one. Import a run with one "
                "area, and divide it with `components` and `movement` in the scenario."
            )
        if any(name.startswith("hrate") for name in self.series.header):
            raise InputError(
                "it uses Pope's approximation for F (F_Method 1), and the model has Baranov's "
                "continuous F. Run the assessment with F_Method 2, 3 or 4."
            )
        if self.report.after("PARAMETERS", r"Herm\w+"):
            raise InputError("its fish change sex (hermaphroditism), which is not represented.")

    def _fleet_details(self) -> tuple[list[str], list[bool]]:
        if self._defined("Fleet fleet_type"):
            rows = self.report.table("DEFINITIONS", "fleet_type", "fleet_name")
            details = {k: pair for k, *pair in rows.text("fleet", "fleet_name", "fleet_type")}
        else:
            names = self._defined("Fleet_names?")
            types = self._defined("Fleet_type") + [""] * len(names)
            details = {str(k): [*pair] for k, pair in enumerate(zip(names, types, strict=False), 1)}
        found = [details.get(fleet, [fleet, ""]) for fleet in self.fleets]
        return [name for name, _ in found], [kind == _BYCATCH for _, kind in found]

    def _find_timing(self) -> None:
        """Find when fish spawn, and the season and age at which each group's recruits settle."""
        self.spawning = self.yearly("spawnbio")[..., 0]
        season = self.spawning_season = int(np.isfinite(self.spawning).sum(axis=0).argmax())
        labels = ("Spawn_timing_in_season", r"spawntiming as frac\. of year")
        delay = self.report.value("DEFINITIONS", *labels, otherwise=0.0)
        self.before_spawning = max(delay, 0.0) / self.season_lengths[season]
        present = self.numbers_in(self.virgin_year) > 0
        ages = present.any(axis=0).argmax(axis=0)
        self.first_age = int(ages[0])
        self.settles = present[:, self.first_age].argmax(axis=0)
        lags = np.maximum(ages, self.settles < season)
        self.recruit_lag = int(lags[0])
        if np.ptp(ages) or np.ptp(lags):
            raise InputError(
                "its recruits of one spawning settle in different years or at different ages, "
                "which is not represented."
            )

    def recruits(self, numbers: Array) -> Array:
        """Return each group's recruits from one year's numbers."""
        return np.asarray(numbers[self.settles, self.first_age, np.arange(len(self.groups))])
