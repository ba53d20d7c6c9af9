"""A trial's settings, matched to the series of its model."""

import math
from collections.abc import Iterator, Mapping
from fnmatch import fnmatchcase
from itertools import count

import attrs

from mse_core.errors import InputError, located, suggest
from mse_core.interfaces.model import Layout
from mse_core.scenario.settings import Implementation, SeriesSettings

REPORTED_CATCH = "reported_catch"


@attrs.frozen
class Faults:
    """All the `SeriesSettings` that apply to one series."""

    drift: float = 0.0
    power: float = 1.0
    every: int = 1
    missing: float = 0.0
    fill: str | None = None

    @property
    def has_gaps(self) -> bool:
        return self.every > 1 or self.missing > 0


@attrs.frozen
class Conditions:
    """What stands between the fish and the rule, and between the TAC and the catch.

    Series go by their names in results. With the defaults, nothing does.
    """

    implementation: Implementation | None = None
    series: Mapping[str, Faults] = attrs.field(factory=dict)

    observed: Mapping[str, Mapping[int, float]] = attrs.field(factory=dict)
    """Real observations, and past advice, by year. NaN marks a past year that had none."""

    decided: Mapping[int, Mapping[str, float]] = attrs.field(factory=dict)
    """The TACs and side limits that are already set for projected years."""

    reports_catch: bool = False
    """Whether the reported catch is recorded, which is only if the scenario has a use for it."""

    def gives(self, name: str, year: int) -> bool:
        """Return whether a series has a real value in this year."""
        real = self.observed.get(name, {}).get(year, math.nan)
        return not math.isnan(real) or name in self.decided.get(year, ())

    def first_decision(self, layout: Layout) -> int:
        """Return the first projected year whose TAC is not already decided."""
        return next(y for y in count(layout.first_year) if "tac" not in self.decided.get(y, ()))

    @property
    def binds_tac(self) -> bool:
        """Whether even a procedure that never fishes must take some directed catch."""
        return any("tac" in values for values in self.decided.values())


def settings_by_series(patterns: Mapping[str, SeriesSettings], layout: Layout) -> dict[str, Faults]:
    """Return each affected series' faults. A name wins over a pattern, and else the later wins."""
    names = [series.name for series in layout.observed]
    found = dict.fromkeys(names, Faults())
    for pattern, settings in sorted(patterns.items(), key=lambda pair: "*" not in pair[0]):
        matching = [name for name in names if fnmatchcase(name, pattern)] or [
            name for name in names if fnmatchcase(f"{layout.stock}_{name}", pattern)
        ]
        if not matching:
            with located("series"):
                raise InputError(f"the model observes no '{pattern}'. {suggest(pattern, names)}")
        changes = {key: item for key, item in attrs.asdict(settings).items() if item is not None}
        for name in matching:
            found[name] = attrs.evolve(found[name], **changes)
    return {name: faults for name, faults in found.items() if faults != Faults()}


def total_of(name: str, layout: Layout) -> str:
    """Return the total of a part, such as `survey` for `survey_west`, or else the name itself."""
    units = {series.name: series.unit for series in layout.observed}
    totals = [each for each in units if name.startswith(f"{each}_") and units[each] == units[name]]
    return min(totals, key=len, default=name)


def out_of_step(conditions: Conditions, layout: Layout) -> Iterator[str]:
    """Yield a warning for each total that will no longer agree with its parts."""

    def faults(name: str) -> Faults:
        return attrs.evolve(conditions.series.get(name, Faults()), fill=None)

    def real_years(name: str) -> set[int]:
        return {year for year in conditions.observed.get(name, ()) if conditions.gives(name, year)}

    names = [series.name for series in layout.observed]
    for total in names:
        parts = [name for name in names if name != total and total_of(name, layout) == total]
        if odd := " and ".join(name for name in parts if faults(name) != faults(total)):
            yield (
                f"The series {total} has other settings than {odd}, so the total and its parts "
                f'fall out of step. The pattern "{total}*" sets them all alike.'
            )
        if odd := " and ".join(name for name in parts if real_years(name) != real_years(total)):
            yield (
                f"The observed table does not give {total} for the same years as {odd}. Where one "
                "is real and the other simulated, the total and its parts are out of step."
            )
