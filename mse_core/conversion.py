"""Strict conversion of a value, from TOML or from Python, to the type of its field."""

import math
import numbers
import types
import typing
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

import attrs
import cattrs
import numpy as np

from mse_core.errors import InputError, located, suggest


def convert(value: object, annotation: Any) -> Any:
    """Return `value` as the annotated type. Nothing is rounded and no text becomes a number."""
    return _converter().structure(value, annotation)


def field_type(owner: type, name: str) -> Any:
    """Return a field's annotation. One written as text is resolved where possible."""
    return _field_types(owner)[name]


@cache
def _field_types(owner: type) -> dict[str, Any]:
    written = {field.name: field.type or Any for field in attrs.fields(owner)}
    try:
        return {**written, **typing.get_type_hints(owner)}
    except NameError:
        return {name: Any if isinstance(kind, str) else kind for name, kind in written.items()}


@cache
def _converter() -> cattrs.Converter:
    converter = cattrs.Converter(
        detailed_validation=False, structure_fallback_factory=lambda _: _instance
    )
    converter.register_structure_hook_func(attrs.has, _instance)
    for kind, hook in {float: _number, int: _integer, bool: _truth, str: _text}.items():
        converter.register_structure_hook(kind, hook)
    converter.register_structure_hook(Path, _path)
    for origins, generic_hook in _GENERIC_HOOKS.items():
        converter.register_structure_hook_func(_has_origin(origins), generic_hook)
    return converter


def _has_origin(origins: tuple[object, ...]) -> Callable[[Any], bool]:
    return lambda annotation: (get_origin(annotation) or annotation) in origins


def _number(value: object, _: object) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"must be a number, not {value!r}.")
    if not abs(value) < 1e300:  # type: ignore[operator]
        raise InputError(f"must be a finite number, not {value}.")
    return float(value)


def _integer(value: object, _: object) -> int:
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return int(value)
    if isinstance(value, float) and math.isfinite(value) and value.is_integer():
        return int(value)
    raise InputError(f"must be a whole number, not {value!r}.")


def _truth(value: object, _: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"must be true or false, not {value!r}.")
    return bool(value)


def _text(value: object, _: object) -> str:
    if not isinstance(value, str):
        raise InputError(f"must be text in quotes, not {value!r}.")
    return value


def _path(value: object, _: object) -> Path:
    if not isinstance(value, str | Path):
        raise InputError(f"must be a file name, not {value!r}.")
    return Path(value)


def _instance(value: object, annotation: Any) -> object:
    kind = get_origin(annotation) or annotation
    if kind is np.ndarray:
        return np.asarray(value)
    if isinstance(value, Mapping) and isinstance(kind, type) and attrs.has(kind):
        return _from_table(value, kind)
    if isinstance(kind, type) and kind is not Any and not isinstance(value, kind):
        if attrs.has(kind):
            keys = ", ".join(field.alias for field in attrs.fields(kind) if field.init)
            raise InputError(
                f"must be a table in curly brackets with keys from {keys:.150}, or an object of "
                f"type {kind.__name__}, not {value!r}."
            )
        raise InputError(f"must be of type {kind.__name__}, not {value!r}.")
    return value


def _from_table(settings: Mapping[str, Any], owner: type) -> object:
    defaults = {field.alias: field.default for field in attrs.fields(owner) if field.init}
    for key in settings:
        if key not in defaults:
            raise InputError(f"has no key '{key}'. {suggest(str(key), defaults)}")
    for key, default in defaults.items():
        if default is attrs.NOTHING and key not in settings:
            raise InputError(f"needs the key '{key}'.")
    return owner(**settings)


def _choice(value: object, annotation: Any) -> object:
    choices = get_args(annotation)
    if isinstance(value, bool) or value not in choices:
        raise InputError(f"cannot be {value!r}. {suggest(str(value), map(str, choices))}")
    return choices[choices.index(value)]


def _either(value: object, annotation: Any) -> object:
    if value is None and types.NoneType in get_args(annotation):
        return None
    refusals = []
    for member in get_args(annotation):
        if member is not types.NoneType:
            try:
                return convert(value, member)
            except InputError as error:
                refusals.append(str(error))
    raise InputError(" Or it ".join(refusals))


def _sequence(value: object, annotation: Any) -> object:
    if not isinstance(value, list | tuple | range | np.ndarray):
        raise InputError(f"must be a list in square brackets, not {value!r}.")
    container = get_origin(annotation) or annotation
    members = get_args(annotation) or (Any, ...)
    if container is list or members[-1] is ...:
        members = members[:1] * len(value)
    if len(members) != len(value):
        raise InputError(f"must be a list of {len(members)} values, not {len(value)}.")
    return container(convert(item, kind) for item, kind in zip(value, members, strict=True))


def _table(value: object, annotation: Any) -> dict[object, object]:
    if not isinstance(value, Mapping):
        raise InputError(f"must be a table of names and values, not {value!r}.")
    key_type, item_type = get_args(annotation) or (Any, Any)
    converted = {}
    for key, item in value.items():
        with located(key):
            # TOML has only text for keys, as in { 2021 = 0.5 }.
            is_year = key_type is int and isinstance(key, str) and key.isdecimal()
            converted[int(key) if is_year else convert(key, key_type)] = convert(item, item_type)
    return converted


_GENERIC_HOOKS: dict[tuple[object, ...], Callable[[object, Any], object]] = {
    (Literal,): _choice,
    (typing.Union, types.UnionType): _either,
    (tuple, list): _sequence,
    (dict, Mapping): _table,
}
