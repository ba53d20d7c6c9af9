"""Fields that carry a unit, a description, an origin and a valid range."""

import operator
from collections.abc import Collection, Iterator, Mapping
from functools import lru_cache
from typing import Any, Literal

import attrs

from mse_core.conversion import convert, field_type
from mse_core.errors import InputError, suggest


@attrs.frozen
class Origin:
    """Where a default comes from."""

    basis: Literal["published", "fitted", "assumed"]
    source: str = ""

    def __str__(self) -> str:
        return f"{self.basis}: {self.source}" if self.source else self.basis


def published(citation: str) -> Origin:
    """Mark a default that a paper gives."""
    return Origin("published", citation)


def fitted(data: str) -> Origin:
    """Mark a default that was estimated from the named data."""
    return Origin("fitted", data)


def assumed(reason: str = "") -> Origin:
    """Mark a default that was chosen, not published or estimated."""
    return Origin("assumed", reason)


def parameter(
    default: Any = attrs.NOTHING,
    description: str = "",
    *,
    unit: str = "",
    origin: Origin | None = None,
    at_least: float | None = None,
    at_most: float | None = None,
    above: float | None = None,
    below: float | None = None,
    example: Any = None,
) -> Any:
    """Declare a keyword-only field of a frozen attrs class.

    A value is converted to the field's annotated type and must be finite and in range; for a
    list or a table, each of its numbers must be. A default with no origin counts as assumed.
    An `example` is no default: only the conformance checks use it, where a value is needed.
    """
    limits = {"at least": at_least, "above": above, "at most": at_most, "below": below}
    bounds = {words: bound for words, bound in limits.items() if bound is not None}
    return attrs.field(
        default=default,
        kw_only=True,
        converter=attrs.Converter(_checked, takes_self=True, takes_field=True),
        metadata={
            "description": description,
            "unit": unit,
            "origin": origin,
            "bounds": bounds,
            "example": example,
        },
    )


@attrs.frozen
class ParameterInfo:
    """What listings, advice and reports say about one field."""

    name: str
    default: Any
    required: bool
    description: str
    unit: str
    origin: Origin | None
    valid_range: str
    example: Any


def describe_parameters(owner: type) -> tuple[ParameterInfo, ...]:
    """Return the parameters of a plug-in class, in the order of its fields."""
    return _described(owner)


@lru_cache(maxsize=512)
def _described(owner: type) -> tuple[ParameterInfo, ...]:
    if not attrs.has(owner):
        return ()
    return tuple(_describe(field) for field in attrs.fields(owner) if field.init)


def check_keys(owner: type, keys: Collection[str], label: str) -> None:
    """Refuse a key that is no parameter of `owner`, or the lack of one that it requires."""
    parameters = {info.name: info for info in describe_parameters(owner)}
    for key in keys:
        if key not in parameters:
            undecorated = not attrs.has(owner) and key in getattr(owner, "__annotations__", {})
            cure = "Put @attrs.frozen above its class." if undecorated else suggest(key, parameters)
            raise InputError(f"{label} has no key '{key}'. {cure}")
    for name, info in parameters.items():
        if info.required and name not in keys:
            raise InputError(f"{label} needs the key '{name}'. {info.description}".rstrip())


def _describe(field: "attrs.Attribute[Any]") -> ParameterInfo:
    required = field.default is attrs.NOTHING
    default: Any = None if required else field.default
    if hasattr(default, "takes_self"):
        default = None if default.takes_self else default.factory()
    return ParameterInfo(
        name=field.name,
        default=default,
        required=required,
        description=field.metadata.get("description", ""),
        unit=field.metadata.get("unit", ""),
        origin=None if required else field.metadata.get("origin") or assumed(),
        valid_range=_in_words(field.metadata.get("bounds", {})),
        example=field.metadata.get("example"),
    )


_COMPARISONS = {
    "at least": operator.ge,
    "above": operator.gt,
    "at most": operator.le,
    "below": operator.lt,
}


def _checked(value: Any, instance: Any, field: "attrs.Attribute[Any]") -> Any:
    try:
        value = convert(value, field_type(type(instance), field.name))
    except InputError as error:
        raise InputError(f"{field.name} {error}") from None
    bounds = field.metadata["bounds"]
    for number in _numbers_in(value) if bounds else ():
        if not all(_COMPARISONS[words](number, bound) for words, bound in bounds.items()):
            raise InputError(f"{field.name} must be {_in_words(bounds)}, not {number:,}.")
    return value


def _numbers_in(value: object) -> Iterator[float]:
    if isinstance(value, int | float):
        yield value
    elif isinstance(value, tuple | list | Mapping):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _numbers_in(item)


def _in_words(bounds: Mapping[str, float]) -> str:
    return " and ".join(f"{words} {bound:,}" for words, bound in bounds.items())
