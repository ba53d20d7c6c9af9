"""`vary`: a trial or a procedure made into one for every combination of some factors."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import product
from typing import Any

import attrs
import numpy as np

from mse_core.conversion import convert
from mse_core.discovery.registry import Registry
from mse_core.errors import InputError, located
from mse_core.interfaces.record import as_plain_data, level_in_words
from mse_core.scenario.objects import MAX_NAME_LENGTH, Scenario, require_known

GRID_KEYS = ("vary", "vary_names")
MAX_COMBINATIONS = 250
MAX_CELLS = 5000


@attrs.frozen
class Grid:
    """The levels of each factor, by its dotted path."""

    name: str
    factors: Mapping[str, Sequence[Any]]
    chosen_names: Sequence[str] = ()

    @classmethod
    def of(cls, name: str, vary: object, names: object = ()) -> "Grid":
        """Check the user's table, and refuse one that is too large before anything is built."""
        with located("vary_names"):
            chosen = convert(names, tuple[str, ...])
        grid = cls(name, dict(_flattened(vary)), chosen)
        if chosen and not len(set(chosen)) == len(chosen) == grid.size:
            raise InputError(f"vary_names must be {grid.size} different names, one a combination.")
        if grid.size > MAX_COMBINATIONS:
            raise InputError(
                f"it has {grid.size:,} combinations, and the limit is {MAX_COMBINATIONS}. "
                "Use fewer levels, or divide the study."
            )
        for path, levels in grid.factors.items():
            plain = [as_plain_data(level) for level in levels]
            for index, level in enumerate(levels):
                if plain.index(plain[index]) < index and level == levels[plain.index(plain[index])]:
                    raise InputError(f"{path} has the level {level_in_words(plain[index])} twice.")
        return grid

    @property
    def size(self) -> int:
        return math.prod(map(len, self.factors.values()))

    def expand(self, build: Callable[[Mapping[str, Any]], Any]) -> Iterator[tuple[str, Any, Any]]:
        """Yield each combination's name, its object, and the record of its levels."""
        combinations = [
            dict(zip(self.factors, levels, strict=True))
            for levels in product(*self.factors.values())
        ]
        for name, levels in zip(
            self.chosen_names or self._names(combinations), combinations, strict=True
        ):
            with located(_in_words(levels, with_paths=True)):
                built = build(levels)
            yield name, built, {"grid": self.name, "levels": as_plain_data(levels)}

    def _names(self, combinations: Sequence[Mapping[str, Any]]) -> list[str]:
        combinations = [self._without_shared_kinds(levels) for levels in combinations]
        for with_paths in (False, True):
            names = [f"{self.name}[{_in_words(each, with_paths)}]" for each in combinations]
            ends = {path.rpartition(".")[2] for path in self.factors}
            clear = len(set(names)) == len(names) and (with_paths or len(ends) == len(self.factors))
            if clear and all(len(name) <= MAX_NAME_LENGTH and name.isprintable() for name in names):
                return names
        return [f"{self.name[: MAX_NAME_LENGTH - 5]}[{n + 1}]" for n in range(len(combinations))]

    def _without_shared_kinds(self, levels: Mapping[str, Any]) -> dict[str, Any]:
        """A kind that every level of a factor has does not tell them apart."""
        short = as_plain_data(levels)
        for path, level in short.items():
            kinds = [
                isinstance(x, dict) and x.get("kind") for x in as_plain_data(self.factors[path])
            ]
            if kinds[0] and kinds.count(kinds[0]) == len(kinds) and len(level) > 1:
                del level["kind"]
        return dict(short)


def vary(scenario: Scenario, name: str, factors: Mapping[str, Sequence[Any]]) -> Scenario:
    """Return the scenario with one trial or procedure replaced by every combination of factors.

    `factors` gives the levels of each dotted path, as in `{"rule.scale": [0.5, 1]}`.
    """
    require_known("trial or procedure", name, {**scenario.trials, **scenario.procedures})
    if name in scenario.trials and name in scenario.procedures:
        raise InputError(f"'{name}' is both a trial and a procedure. Rename one of them.")
    settings = attrs.asdict(scenario, recurse=False)
    section = "trials" if name in scenario.trials else "procedures"
    with located(f"{section}.{name}: vary"):
        grid = Grid.of(name, factors)
        sizes = {each: len(settings[each]) for each in ("trials", "procedures")}
        sizes[section] += grid.size - 1
        require_small(**sizes)
        members = list(
            grid.expand(partial(Registry(scenario.plugins).changed, settings[section][name]))
        )
        put_in_place(settings, section, name, members)
    return Scenario(**settings)


def require_small(trials: int, procedures: int) -> None:
    """Refuse grids that together ask for too much."""
    if trials * procedures > MAX_CELLS:
        raise InputError(
            f"{trials:,} trials by {procedures:,} procedures are {trials * procedures:,} pairs, "
            f"and the limit with `vary` is {MAX_CELLS:,}. Use fewer levels, or divide the study."
        )


def put_in_place(
    settings: dict[str, Any], section: str, name: str, members: Sequence[tuple[str, Any, Any]]
) -> None:
    """Put a grid's combinations wherever a scenario's settings have its name."""
    built = {member: each for member, each, _ in members}
    if taken := sorted(built.keys() & settings[section].keys() - {name}):
        raise InputError(f"it makes '{taken[0]}', which exists already. Rename one of them.")
    if section == "trials":
        built = {
            n: attrs.evolve(each, weight=each.weight / len(built)) for n, each in built.items()
        }
        if (regret := settings.get("regret")) is not None:
            trials = _replaced(dict.fromkeys(regret.trials), name, dict.fromkeys(built))
            settings["regret"] = attrs.evolve(regret, trials=tuple(trials))
    else:
        if settings.get("baseline") == name:
            raise InputError(f"the baseline must be one procedure, such as '{next(iter(built))}'.")
        if (tuning := settings["tuning"].get(name)) is not None:
            if tuning.parameter in members[0][2]["levels"]:
                raise InputError(f"{tuning.parameter} is tuned, so it cannot also be varied.")
            settings["tuning"] = _replaced(settings["tuning"], name, dict.fromkeys(built, tuning))
    settings[section] = _replaced(settings[section], name, built)
    factors = settings.get("factors", {})
    records = dict(factors.get(section, {}))
    earlier = records.pop(name, {"levels": {}})
    for member, _, record in members:
        records[member] = record | earlier | {"levels": earlier["levels"] | record["levels"]}
    settings["factors"] = {**factors, section: records}


def _replaced(table: Mapping[str, Any], name: str, by: Mapping[str, Any]) -> dict[str, Any]:
    parts = (by if key == name else {key: value} for key, value in table.items())
    return {key: value for part in parts for key, value in part.items()}


def _flattened(vary: object, prefix: str = "") -> Iterator[tuple[str, Sequence[Any]]]:
    """TOML reads a dotted key with no quotes as a table inside a table."""
    if not isinstance(vary, Mapping) or not vary:
        raise InputError("it must be a table of lists, such as { scale = [0.5, 1, 1.5] }.")
    for key, levels in vary.items():
        if isinstance(levels, Mapping):
            yield from _flattened(levels, f"{prefix}{key}.")
        elif isinstance(levels, list | tuple | range | np.ndarray) and len(levels):
            yield f"{prefix}{key}", levels.tolist() if isinstance(levels, np.ndarray) else levels
        else:
            raise InputError(f"{prefix}{key} must be a list of levels in square brackets.")


def _in_words(levels: Mapping[str, Any], with_paths: bool) -> str:
    words = []
    for path, level in as_plain_data(levels).items():
        label = path if with_paths else re.sub(r".*\.(?!\d+$)", "", path)
        is_plug_in = isinstance(level, str | dict) and label in (
            "operating_model",
            "allocation",
            "rule",
        )
        text = level_in_words(level)
        if isinstance(level, dict) and not is_plug_in:
            text = f"{{{text}}}"
        words.append(text if is_plug_in and not with_paths else f"{label}={text}")
    return ", ".join(words)
