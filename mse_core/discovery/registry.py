"""Finding plug-ins, and building their objects by kind."""

import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, redirect_stdout, suppress
from functools import lru_cache, partial
from pathlib import Path
from types import ModuleType
from typing import Any, get_args

import pluggy

from mse_core.conversion import field_type
from mse_core.discovery import hookspecs
from mse_core.discovery.dotted import nested, type_at, with_value
from mse_core.discovery.entries import CATEGORIES, Category, Entry, category_of
from mse_core.discovery.installed import installed_plugins
from mse_core.discovery.local_plugins import load_local_plugin
from mse_core.discovery.vetting import vet_class, vet_commands, vet_hooks
from mse_core.errors import (
    DoubtfulInputWarning,
    InputError,
    MseError,
    PluginError,
    describe_exception,
    located,
    nearest,
    suggest,
)
from mse_core.parameters import check_keys

CORE_COMMANDS = (
    "run",
    "report",
    "explore",
    "export",
    "list",
    "init",
    "advise",
    "tune",
    "replay",
    "new-plugin",
    "check",
)


class _Manager(pluggy.PluginManager):
    def parse_hookimpl_opts(self, plugin: object, name: str) -> pluggy.HookimplOpts | None:
        # Every run searches every name of every plug-in, and pluggy's own test of one is slow.
        if isinstance(plugin, ModuleType) and name in vars(plugin):
            member = vars(plugin)[name]
            if isinstance(member, type) or not callable(member):
                return None
        return super().parse_hookimpl_opts(plugin, name)


class Registry:
    """The installed plug-ins and any local files.

    A faulty installed plug-in is noted in `problems` and stops only the work that needs it.
    """

    def __init__(self, files: Iterable[Path] = ()) -> None:
        self.problems: list[str] = []
        self.entries: list[Entry] = []
        self._by_kind: dict[str, list[Entry]] = {}
        self._manager = _Manager("mse")
        self._manager.add_hookspecs(hookspecs)
        for point in installed_plugins():
            try:
                self._register(point.name, point.load)
            except PluginError as error:
                self.problems.append(str(error))
        bases = dict(CATEGORIES.values())
        for path in dict.fromkeys(Path(file).resolve() for file in files):
            self._register(path.name, partial(load_local_plugin, path, bases))
        self.problems += filter(None, map(self._clash, self._by_kind))
        self.problems += self._contested_defaults()

    def find(self, kind: str, category: Category | None = None) -> Entry:
        """Return the one class of this kind, or say why there is none."""
        if clash := self._clash(kind):
            raise PluginError(clash)
        fitting = [e for e in self._by_kind.get(kind, ()) if category in (None, e.category)]
        if not fitting:
            choices = {entry.kind for entry in self.entries if category in (None, entry.category)}
            unknown = f"there is no {category or 'plug-in'} of kind '{kind}'."
            advice = suggest(kind, choices)
            if nearest(kind, choices) is None:
                advice += (
                    " A kind of your own needs its file in `plugins`, above the scenario's first "
                    "[table], or after --plugin."
                )
            raise InputError(" ".join([unknown, advice, *self.problems]))
        *others, chosen = sorted(fitting, key=lambda entry: not entry.gives_way)
        if others:
            doubt = (
                f"The kind '{kind}' from the plug-in '{chosen.plugin}' is used in place of "
                "the ready-made one of that name. Rename it, so that they cannot be confused."
            )
            warnings.warn(doubt, DoubtfulInputWarning, stacklevel=2)
        return chosen

    def build(self, category: Category, spec: object, folder: Path = Path()) -> Any:
        """Build an object from a kind, or a table of `kind` and parameters.

        A key can be a dotted path, and a parameter can be another plug-in. File names are taken
        relative to `folder`. An object that is already built is returned as it is.
        """
        if isinstance(spec, CATEGORIES[category][1]):
            return spec
        settings = {"kind": spec} if isinstance(spec, str) else spec
        if not isinstance(settings, Mapping) or not isinstance(settings.get("kind"), str):
            kinds = [entry.kind for entry in self.entries if entry.category == category]
            raise InputError(f'needs a kind, as in kind = "NAME". {suggest("", kinds)}')
        entry = self.find(settings["kind"], category)
        given = {key: value for key, value in settings.items() if key != "kind"}
        given = nested(given) if "." in "".join(given) else given
        check_keys(entry.implementation, given, f"'{entry.kind}'")
        for key, value in given.items():
            is_file, inner = _what_it_holds(entry, key)
            if is_file and isinstance(value, str):
                given[key] = folder / value.replace("\\", "/")
            elif inner and isinstance(value, str | Mapping):
                with located(key):
                    given[key] = self.build(inner, value, folder)
        try:
            return entry.implementation(**given)
        except MseError:
            raise
        except Exception as error:
            raise InputError(f"'{entry.kind}' refused: {describe_exception(error)}") from error

    def changed(self, target: Any, settings: Mapping[str, Any]) -> Any:
        """Return a copy of an object with values set by their paths. A value can be a kind."""
        for path in sorted(settings, key=lambda path: path.count(".")):
            value, category = settings[path], None
            with suppress(InputError):  # The path may lead to a table that is not yet there.
                category = category_of(type_at(target, path))
            target = with_value(target, path, self.build(category, value) if category else value)
        return target

    def commands(self) -> dict[str, Any]:
        """Return the plug-ins' groups of commands by name. A contested name goes to neither."""
        groups: dict[str, Any] = {}
        owners = {name: ["mse itself"] for name in CORE_COMMANDS}
        problems = []
        for hook in self._manager.hook.mse_commands.get_hookimpls():
            plugin = hook.plugin_name.rpartition("#")[0]
            try:
                with _running(plugin):
                    offered: Any = hook.function()
                    vet_commands(offered)
            except PluginError as error:
                problems.append(str(error))
                continue
            groups |= offered
            for name in offered:
                owners.setdefault(name, []).append(f"plug-in '{plugin}'")
        problems += [
            f"The command '{name}' is defined by {' and by '.join(claims)}. Rename it in a plug-in."
            for name, claims in owners.items()
            if len(claims) > 1
        ]
        self.problems += [problem for problem in problems if problem not in self.problems]
        return {name: group for name, group in groups.items() if len(owners[name]) == 1}

    def _register(self, name: str, load: Callable[[], object]) -> None:
        with _running(name):
            plugin = load()
            if self._manager.is_registered(plugin):
                return
            vet_hooks(plugin, self._manager)
            # Two packages, or two files, may have one name.
            self._manager.register(plugin, f"{name}#{id(plugin)}")
            try:
                self._add(list(self._offered_by(plugin, name)))
            except BaseException:
                self._manager.unregister(plugin)
                raise

    def _offered_by(self, plugin: object, name: str) -> Iterator[Entry]:
        gives_way = getattr(plugin, "GIVES_WAY", False) is True
        for category, (hook_name, base) in CATEGORIES.items():
            for hook in getattr(self._manager.hook, hook_name).get_hookimpls():
                if hook.plugin is not plugin:
                    continue
                offered = hook.function()
                if not isinstance(offered, Iterable):
                    raise PluginError(f"{hook_name} must return a list of classes.")
                for implementation in offered:
                    vet_class(implementation, base, hook_name)
                    yield Entry(implementation.kind, category, implementation, name, gives_way)

    def _add(self, entries: Iterable[Entry]) -> None:
        for entry in entries:
            # One class that is offered twice is no clash.
            namesakes = self._by_kind.setdefault(entry.kind, [])
            if all(entry.implementation is not other.implementation for other in namesakes):
                namesakes.append(entry)
                self.entries.append(entry)

    def _clash(self, kind: str) -> str | None:
        rivals = [entry for entry in self._by_kind.get(kind, ()) if not entry.gives_way]
        if len(rivals) < 2:
            return None
        return f"The kind '{kind}' is defined by {_owners(rivals)}. Rename one."

    def _contested_defaults(self) -> Iterator[str]:
        defaults: dict[str, list[Entry]] = {}
        for entry in self.entries:
            if entry.category == "allocator" and entry.implementation.is_default:
                for option in entry.implementation.options:
                    defaults.setdefault(option, []).append(entry)
        for option, rivals in defaults.items():
            if len(rivals) > 1:
                yield (
                    f"The default of option {option} is claimed by {_owners(rivals)}. "
                    "Set is_default = False in one."
                )


@lru_cache(maxsize=512)
def _what_it_holds(entry: Entry, parameter: str) -> tuple[bool, Category | None]:
    """Return whether a parameter can be a file, and the kind of plug-in that it can be."""
    annotation = field_type(entry.implementation, parameter)
    return Path in (annotation, *get_args(annotation)), category_of(annotation)


def _owners(entries: Iterable[Entry]) -> str:
    return " and by ".join(
        f"plug-in '{entry.plugin}' (class {entry.implementation.__name__})" for entry in entries
    )


@contextmanager
def _running(plugin: str) -> Iterator[None]:
    """Run a plug-in's own code. A failure bears its name, and its printing cannot spoil --json."""
    try:
        with redirect_stdout(sys.stderr):
            yield
    except (Exception, SystemExit) as error:
        cause = error if isinstance(error, MseError) else describe_exception(error)
        raise PluginError(f"Plug-in '{plugin}' cannot be used: {cause}") from error
