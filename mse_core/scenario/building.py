"""A scenario's objects, built from its tables."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from mse_core.conversion import convert
from mse_core.discovery.dotted import nested
from mse_core.discovery.registry import Registry
from mse_core.errors import InputError, located
from mse_core.parameters import check_keys, describe_parameters
from mse_core.scenario.aims import Objective, Regret, Tuning
from mse_core.scenario.grids import GRID_KEYS, Grid, put_in_place, require_small
from mse_core.scenario.objects import Scenario, Trial

Built = TypeVar("Built")


def build_scenario(written: Mapping[str, Any], folder: Path) -> Scenario:
    """Return the scenario of these tables. File names are taken relative to `folder`."""
    settings = _with_observed_in(folder, written)
    check_keys(Scenario, settings, "the scenario")
    if "factors" in settings:
        raise InputError("the scenario has no key 'factors'. Put `vary` in a trial or a procedure.")
    with located("plugins"):
        names = convert(settings.get("plugins", ()), tuple[str, ...])
        settings["plugins"] = [_in_folder(folder, name) for name in names]
        registry = Registry(settings["plugins"])
    builders: dict[str, Callable[[Any], object]] = {
        "trials": partial(_trial, registry, folder),
        "procedures": partial(registry.build, "procedure", folder=folder),
        "statistics": partial(registry.build, "statistic", folder=folder),
        "tuning": partial(_from_table, Tuning, "a tuning"),
        "objectives": partial(_from_table, Objective, "an objective"),
    }
    for section in builders:
        with located(section):
            settings[section] = convert(settings.get(section, {}), Mapping[str, Any])
    grids = _take_grids(settings, registry)
    for section, build in builders.items():
        for name, spec in settings[section].items():
            if (section, name) not in grids:
                with located(f"{section}.{name}"), _top_keys_explained(spec):
                    settings[section][name] = build(spec)
    if "regret" in settings:
        with located("regret"):
            settings["regret"] = _from_table(Regret, "it", settings["regret"])
    for (section, name), grid in grids.items():
        with located(f"{section}.{name}: vary"):
            members = list(
                grid.expand(partial(_varied, builders[section], settings[section][name]))
            )
            put_in_place(settings, section, name, members)
    return Scenario(**settings)


@contextmanager
def _top_keys_explained(spec: object) -> Iterator[None]:
    """In TOML a line that is added at the end of a file falls into its last table."""
    try:
        yield
    except InputError as error:
        own = {info.name for info in describe_parameters(Trial)}
        top = [info.name for info in describe_parameters(Scenario) if info.name not in own]
        keys = spec if isinstance(spec, Mapping) else ()
        if strays := [key for key in keys if key in top and f"no key '{key}'" in str(error)]:
            raise InputError(
                f"'{strays[0]}' belongs at the top of the file, above the first [table]."
            ) from None
        raise


def _varied(build: Callable[[Any], object], spec: object, levels: Mapping[str, Any]) -> object:
    return build(nested(levels, spec))


def _take_grids(settings: dict[str, Any], registry: Registry) -> dict[tuple[str, str], Grid]:
    """Remove `vary` from each trial and procedure, and return the grids by section and name."""
    grids = {}
    sizes = {section: len(settings[section]) for section in ("trials", "procedures")}
    for section in sizes:
        for name, spec in settings[section].items():
            if not isinstance(spec, Mapping) or "vary" not in spec:
                continue
            with located(f"{section}.{name}"):
                if section == "procedures" and _has_own_vary(registry, spec):
                    continue
                with located("vary"):
                    grids[section, name] = Grid.of(name, spec["vary"], spec.get("vary_names", ()))
            settings[section][name] = {key: spec[key] for key in spec if key not in GRID_KEYS}
            sizes[section] += grids[section, name].size - 1
    if grids:
        require_small(**sizes)
    return grids


def _has_own_vary(registry: Registry, spec: Mapping[str, Any]) -> bool:
    if not isinstance(spec.get("kind"), str):
        return False
    owner = registry.find(spec["kind"], "procedure").implementation
    return any(info.name == "vary" for info in describe_parameters(owner))


def _trial(registry: Registry, folder: Path, spec: object) -> Trial:
    settings = _with_observed_in(folder, nested(convert(spec, Mapping[str, Any])))
    check_keys(Trial, settings, "a trial")
    with located("operating_model"):
        model = registry.build("operating model", settings["operating_model"], folder)
    with located("allocation"):
        given = settings.get("allocation", [])
        specs = given if isinstance(given, list) else [given]
        allocators = [registry.build("allocator", spec, folder) for spec in specs]
    return Trial(**{**settings, "operating_model": model, "allocation": allocators})


def _with_observed_in(folder: Path, written: Mapping[str, Any]) -> dict[str, Any]:
    settings = dict(written)
    if isinstance(settings.get("observed"), str):
        settings["observed"] = _in_folder(folder, settings["observed"])
    return settings


def _in_folder(folder: Path, name: str) -> Path:
    return folder / name.replace("\\", "/")


def _from_table(owner: type[Built], label: str, spec: object) -> Built:
    settings = convert(spec, Mapping[str, Any])
    check_keys(owner, settings, label)
    return owner(**settings)
