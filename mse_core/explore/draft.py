"""A scenario's tables as they are being edited, and the scenario file that holds them."""

import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import attrs
import tomli_w

from mse_core.discovery.dotted import nested
from mse_core.errors import InputError
from mse_core.interfaces.record import PLUGIN_BASES
from mse_core.scenario.building import build_scenario
from mse_core.scenario.grids import GRID_KEYS
from mse_core.scenario.objects import Scenario, Trial

Place = tuple[str | int, ...]
"""The keys that lead to a value. A dotted path would not do, since a name can hold a dot."""


@attrs.frozen
class Draft:
    """The scenario is built from the very text that is downloaded, so the two cannot differ."""

    text: str
    tables: Mapping[str, Any] = attrs.field(eq=False)
    scenario: Scenario = attrs.field(eq=False)

    @classmethod
    def of(cls, tables: Mapping[str, Any], earlier: "Draft | None" = None) -> "Draft":
        text = tomli_w.dumps(tables)
        written = tomllib.loads(text)
        settings = written
        # An unchanged plug-in stays the same object, so the executor is sure to know it.
        if earlier is not None:
            for place, built in earlier._plugins():
                if _at(written, place) == earlier.at(place):
                    settings = _with(settings, place, built)
        return cls(text, written, build_scenario(settings, Path()))

    @classmethod
    def written_out(cls, settings: Mapping[str, Any], scenario: Scenario) -> "Draft":
        """Return a scenario with its grids expanded and its files named in full, but no tuning."""
        tables = {key: item for key, item in settings.items() if key not in ("tuning", "regret")}
        for section in ("trials", "procedures", "statistics"):
            built = getattr(scenario, section)
            tables[section] = {
                name: _own_table(settings, scenario, section, name) for name in built
            }
        return cls.of(
            {key: item for key, item in _explicit(tables, scenario).items() if item != {}}
        )

    def at(self, place: Place) -> Any:
        """Return what is written at a place among the tables, or None."""
        return _at(self.tables, place)

    def changed(self, place: Place, value: object) -> "Draft":
        """Return the draft with this value. None takes a key out."""
        return Draft.of(_with(self.tables, place, value), self)

    def _plugins(self) -> Iterator[tuple[Place, object]]:
        for name, trial in self.scenario.trials.items():
            yield ("trials", name, "operating_model"), trial.operating_model
            yield ("trials", name, "allocation"), list(trial.allocation)
        for section in ("procedures", "statistics"):
            for name, built in getattr(self.scenario, section).items():
                yield (section, name), built


def _at(table: Any, place: Place) -> Any:
    for key in place:
        table = (table or {}).get(key)
    return table


def _with(table: Any, place: Place, value: object) -> Any:
    if not place:
        return value
    key, rest = place[0], place[1:]
    if isinstance(table, list) and isinstance(key, int) and key < len(table):
        return [*table[:key], _with(table[key], rest, value), *table[key + 1 :]]
    if not isinstance(table, Mapping | None):
        raise InputError("it is no longer part of the scenario.")
    own = {**(table or {}), key: _with((table or {}).get(key), rest, value)}
    return {name: item for name, item in own.items() if item is not None}


def _own_table(settings: Mapping[str, Any], scenario: Scenario, section: str, name: str) -> Any:
    """Return a table as it was written, or as `vary` made it."""
    member = scenario.factors.get(section, {}).get(name)
    if member is None:
        return settings[section][name]
    grid = settings[section][member["grid"]]
    shared = {key: item for key, item in grid.items() if key not in GRID_KEYS}
    table = nested(member["levels"], shared)
    return table | {"weight": scenario.trials[name].weight} if section == "trials" else table


def _explicit(written: Any, built: Any) -> Any:
    """Return what was written in one form: whole tables, no dotted keys, and full file names."""
    if isinstance(built, Path):
        return built.absolute().as_posix()
    if isinstance(built, (*PLUGIN_BASES, Trial)):
        written = nested({"kind": written} if isinstance(written, str) else written)
    if isinstance(built, Trial) and not isinstance(written.get("allocation", []), list):
        written["allocation"] = [written["allocation"]]
    if isinstance(written, list) and isinstance(built, tuple) and len(written) == len(built):
        return list(map(_explicit, written, built))
    if not isinstance(written, Mapping):
        return written
    own = built if isinstance(built, Mapping) else {k: getattr(built, k, None) for k in written}
    return {key: _explicit(item, own.get(key)) for key, item in written.items()}
