"""Finding plug-ins, and building their objects by kind."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any, Literal, get_args

import attrs
import pluggy

from mse_core import hookspecs
from mse_core.conversion import field_type
from mse_core.errors import InputError, MseError, PluginError, describe_exception, suggest
from mse_core.interfaces.allocator import CatchAllocator
from mse_core.interfaces.model import OperatingModel
from mse_core.interfaces.procedure import ManagementProcedure
from mse_core.interfaces.statistic import PerformanceStatistic
from mse_core.local_plugins import load_local_plugin
from mse_core.parameters import check_keys

Category = Literal["operating model", "procedure", "allocator", "statistic"]

CATEGORIES: dict[Category, tuple[str, type]] = {
    "operating model": ("mse_operating_models", OperatingModel),
    "procedure": ("mse_procedures", ManagementProcedure),
    "allocator": ("mse_allocators", CatchAllocator),
    "statistic": ("mse_statistics", PerformanceStatistic),
}
_HOOKS = [name for name in vars(hookspecs) if name.startswith("mse_")]


@attrs.frozen
class Entry:
    """One class that a plug-in offers."""

    kind: str
    category: Category
    implementation: type[Any]
    plugin: str

    @property
    def summary(self) -> str:
        """The first paragraph of the class's own docstring."""
        return " ".join((self.implementation.__doc__ or "").strip().split("\n\n")[0].split())


class Registry:
    """The installed plug-ins and any local files.

    A faulty installed plug-in is noted in `problems` and stops only the work that needs it.
    """

    def __init__(self, files: Iterable[Path] = ()) -> None:
        self.problems: list[str] = []
        self.entries: list[Entry] = []
        self._manager = pluggy.PluginManager("mse")
        self._manager.add_hookspecs(hookspecs)
        for point in sorted(entry_points(group="mse"), key=lambda point: point.name):
            try:
                self._register(point.name, point.load)
            except PluginError as error:
                self.problems.append(str(error))
        bases = dict(CATEGORIES.values())
        for path in dict.fromkeys(Path(file).resolve() for file in files):
            self._register(path.name, partial(load_local_plugin, path, bases))
        kinds = dict.fromkeys(entry.kind for entry in self.entries)
        self.problems += filter(None, map(self._clash, kinds))

    def find(self, kind: str, category: Category | None = None) -> Entry:
        """Return the one class of this kind, or say why there is none."""
        if clash := self._clash(kind):
            raise PluginError(clash)
        choices = {e.kind: e for e in self.entries if category in (None, e.category)}
        if kind not in choices:
            unknown = f"there is no {category or 'plug-in'} of kind '{kind}'."
            raise InputError(" ".join([unknown, suggest(kind, choices), *self.problems]))
        return choices[kind]

    def build(self, category: Category, spec: object, folder: Path = Path()) -> Any:
        """Build an object from a kind, or a table of `kind` and parameters.

        File names are taken relative to `folder`.
        """
        settings = {"kind": spec} if isinstance(spec, str) else spec
        if not isinstance(settings, Mapping) or not isinstance(settings.get("kind"), str):
            kinds = [entry.kind for entry in self.entries if entry.category == category]
            raise InputError(f'needs a kind, as in kind = "NAME". {suggest("", kinds)}')
        entry = self.find(settings["kind"], category)
        given = {key: value for key, value in settings.items() if key != "kind"}
        check_keys(entry.implementation, given, f"'{entry.kind}'")
        for key, value in given.items():
            annotation = field_type(entry.implementation, key)
            if isinstance(value, str) and Path in (annotation, *get_args(annotation)):
                given[key] = folder / value.replace("\\", "/")
        try:
            return entry.implementation(**given)
        except MseError:
            raise
        except Exception as error:
            raise InputError(f"'{entry.kind}' refused: {describe_exception(error)}") from error

    def commands(self) -> dict[str, Any]:
        """Return the plug-ins' groups of commands by name."""
        groups: dict[str, Any] = {}
        for hook in self._manager.hook.mse_commands.get_hookimpls():
            try:
                offered: Any = hook.function()
                if taken := groups.keys() & offered.keys():
                    raise PluginError(f"the command '{taken.pop()}' is taken.")
                groups.update(offered)
            except Exception as error:
                self.problems.append(_failure(hook.plugin_name, error))
        return groups

    def _register(self, name: str, load: Callable[[], object]) -> None:
        try:
            plugin = load()
            self._check_hook_names(plugin)
            unique = f"{name} ({len(self.entries)})" if self._manager.has_plugin(name) else name
            self._manager.register(plugin, unique)
            self.entries += [
                _entry(implementation, category, name)
                for category, (hook_name, _) in CATEGORIES.items()
                for hook in getattr(self._manager.hook, hook_name).get_hookimpls()
                if hook.plugin is plugin
                for implementation in _as_list(hook.function(), hook_name)
            ]
        except (Exception, SystemExit) as error:
            raise PluginError(_failure(name, error)) from error

    def _check_hook_names(self, plugin: object) -> None:
        for name in dir(plugin):
            options = self._manager.parse_hookimpl_opts(plugin, name)
            if options is None and name in _HOOKS:
                raise PluginError(f"{name} needs the decorator @hookimpl.")
            if options is not None and (options.get("specname") or name) not in _HOOKS:
                raise PluginError(f"there is no hook '{name}'. {suggest(name, _HOOKS)}")

    def _clash(self, kind: str) -> str | None:
        owners = [f"'{entry.plugin}'" for entry in self.entries if entry.kind == kind]
        if len(owners) < 2:
            return None
        return f"Plug-ins {' and '.join(owners)} both define the kind '{kind}'. Rename one."


def _as_list(offered: Any, hook_name: str) -> list[object]:
    if not isinstance(offered, Iterable):
        raise PluginError(f"{hook_name} must return a list of classes.")
    return list(offered)


def _entry(implementation: Any, category: Category, plugin: str) -> Entry:
    hook_name, base = CATEGORIES[category]
    if not (isinstance(implementation, type) and issubclass(implementation, base)):
        raise PluginError(f"{hook_name} must return subclasses of {base.__name__}.")
    name = implementation.__name__
    if inspect.isabstract(implementation):
        missing = ", ".join(sorted(getattr(implementation, "__abstractmethods__", ())))
        raise PluginError(f"class {name} must define {missing}.")
    kind = getattr(implementation, "kind", None)
    if not isinstance(kind, str):
        raise PluginError(f'class {name} needs a line such as kind = "my-name", with no type.')
    return Entry(kind, category, implementation, plugin)


def _failure(plugin: str, error: BaseException) -> str:
    cause = error if isinstance(error, MseError) else describe_exception(error)
    return f"Plug-in '{plugin}' cannot be used: {cause}"
