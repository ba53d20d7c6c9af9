"""Mistakes in what a plug-in offers, found when it is loaded."""

import difflib
import inspect
from collections.abc import Mapping
from functools import cache
from typing import Any
from weakref import WeakSet

import attrs
import pluggy

from mse_core.discovery import hookspecs
from mse_core.errors import PluginError, suggest
from mse_core.interfaces.allocator import CatchAllocator

HOOKS = [name for name in vars(hookspecs) if name.startswith("mse_")]
# Every run makes a registry, and need not vet the same classes again.
_SOUND: WeakSet[type] = WeakSet()
_OPTIONS = ("i", "ii", "iii", "iv")
_FIELD = type(attrs.field())


def vet_hooks(plugin: object, manager: pluggy.PluginManager) -> None:
    """Refuse a hook that is misspelt, unmarked or takes arguments, and a plug-in with none."""
    found = False
    for name in dir(plugin):
        options = manager.parse_hookimpl_opts(plugin, name)
        if options is None:
            resembled = _resembling(name)
            if resembled and inspect.isroutine(getattr(plugin, name)):
                spelling = "" if name in HOOKS else f" and the name {resembled[0]}"
                raise PluginError(f"{name} needs the decorator @hookimpl{spelling}.")
            continue
        if (options.get("specname") or name) not in HOOKS:
            raise PluginError(f"there is no hook '{name}'. {suggest(name, HOOKS)}")
        if arguments := list(inspect.signature(getattr(plugin, name)).parameters):
            raise PluginError(f"the hook {name} takes no arguments. Remove '{arguments[0]}'.")
        found = True
    if not found:
        raise PluginError(f"it has no function marked @hookimpl. {suggest('', HOOKS)}")


@cache
def _resembling(name: str) -> list[str]:
    return difflib.get_close_matches(name, HOOKS, n=1, cutoff=0.9)


def vet_class(offered: Any, base: type, hook_name: str) -> None:
    """Refuse a class that could not be listed, built or paired."""
    if not (isinstance(offered, type) and issubclass(offered, base)):
        raise PluginError(
            f"{hook_name} must return subclasses of {base.__name__}, not {offered!r:.60}."
        )
    if offered not in _SOUND:
        _vet_declarations(offered)
        _SOUND.add(offered)


def _vet_declarations(offered: Any) -> None:
    name = offered.__name__
    if inspect.isabstract(offered):
        missing = ", ".join(sorted(getattr(offered, "__abstractmethods__", ())))
        raise PluginError(f"class {name} must define {missing}.")
    # With a type, attrs makes a field of such a line, and the class no longer holds its value.
    kind = getattr(offered, "kind", None)
    if not isinstance(kind, str) or not kind.strip():
        raise PluginError(f'class {name} needs a line such as kind = "my-name", with no type.')
    for owner in offered.__mro__:
        if any(isinstance(member, _FIELD) for member in vars(owner).values()):
            raise PluginError(f"class {owner.__name__} has parameters: put @attrs.frozen above it.")
    if issubclass(offered, CatchAllocator):
        options = offered.options
        if not isinstance(options, tuple | list) or any(o not in _OPTIONS for o in options):
            raise PluginError(
                f'class {name} needs a line such as options = ("iii",), with the comma and no '
                f"type. {suggest('', _OPTIONS)}"
            )
        if not isinstance(offered.is_default, bool):
            raise PluginError(f"class {name} must set is_default to True or False, with no type.")


def vet_commands(offered: object) -> None:
    """Refuse groups of commands that would stop the whole command line from being built."""
    import typer

    if not isinstance(offered, Mapping) or not all(
        isinstance(name, str) and isinstance(group, typer.Typer) for name, group in offered.items()
    ):
        raise PluginError('mse_commands must return a table such as {"name": typer.Typer()}.')
    for group in offered.values():
        typer.main.get_group(group)
