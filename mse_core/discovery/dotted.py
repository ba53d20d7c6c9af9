"""Reaching any parameter by a dotted path, such as `rule.scale`, in objects and in tables."""

from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from mse_core.conversion import field_type
from mse_core.errors import InputError, MseError, describe_exception, suggest
from mse_core.interfaces.record import PLUGIN_BASES
from mse_core.parameters import ParameterInfo, describe_parameters


def with_value(target: Any, path: str, value: object) -> Any:
    """Return a copy of an object, or of a scenario's table, with one value changed."""
    name, _, rest = path.partition(".")
    if isinstance(target, list | tuple):
        if len(target) != 1:
            raise InputError(f"'{name}' cannot be set inside a list of {len(target)} values.")
        return [with_value(target[0], path, value)]
    if target is None or isinstance(target, str):
        target = {"kind": target} if target else {}
    if isinstance(target, Mapping):
        key = _key(target, name)
        return {**target, key: with_value(target.get(key), rest, value) if rest else value}
    current = value_at(target, name)
    defaults = {info.name: info.default for info in describe_parameters(type(target))}
    if isinstance(current, float) and current == defaults[name]:
        current = None  # A number that was never set can give way to a table by year.
    own = with_value(current, rest, value) if rest else value
    try:
        return attrs.evolve(target, **{name.lstrip("_"): own})
    except MseError:
        raise
    except Exception as error:  # An outsider's validator may raise anything.
        raise InputError(f"{name} cannot be {own!r}: {describe_exception(error)}") from error


def value_at(target: Any, path: str) -> Any:
    """Return the value at the end of a path."""
    for name in path.split("."):
        if isinstance(target, Mapping):
            if _key(target, name) not in target:
                raise InputError(f"there is no key '{name}'. {suggest(name, map(str, target))}")
            target = target[_key(target, name)]
        else:
            _require_parameter(target, name)
            target = getattr(target, name)
    return target


def type_at(target: Any, path: str) -> Any:
    """Return the annotation of the value at the end of a path, or a table entry's own type."""
    value = value_at(target, path)
    parents, _, name = path.rpartition(".")
    owner = value_at(target, parents) if parents else target
    return type(value) if isinstance(owner, Mapping) else field_type(type(owner), name)


def all_parameters(plugin: object) -> Iterator[tuple[str, ParameterInfo]]:
    """Yield the path and description of each parameter, those of wrapped plug-ins included."""
    for info in describe_parameters(type(plugin)):
        if isinstance(inner := getattr(plugin, info.name), PLUGIN_BASES):
            yield from ((f"{info.name}.{path}", each) for path, each in all_parameters(inner))
        else:
            yield info.name, info


def nested(settings: Mapping[str, Any], base: Any = None) -> Any:
    """Return `base`, or an empty table, with these values set by their paths."""
    base = {} if base is None else base
    # A plug-in is chosen before its parameters are set.
    for path in sorted(settings, key=lambda path: path.count(".")):
        base = with_value(base, path, settings[path])
    return base


def _key(table: Mapping[Any, Any], name: str) -> Any:
    return next((key for key in table if str(key) == name), name)


def _require_parameter(target: object, name: str) -> None:
    if isinstance(target, int | float):
        raise InputError(f"'{name}' cannot be set inside the plain number {target:g}.")
    if name not in [info.name for info in describe_parameters(type(target))]:
        paths = [path for path, _ in all_parameters(target)]
        deeper = [path for path in paths if path.endswith(f".{name}")]
        cure = f"Did you mean '{deeper[0]}'?" if deeper else suggest(name, paths)
        raise InputError(f"there is no parameter '{name}'. {cure}")
