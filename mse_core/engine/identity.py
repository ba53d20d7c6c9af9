"""Keys that are equal only for objects that must give the same numbers.

`==` will not do. It ignores the data that a plug-in has read from a file, fails on arrays, and
cannot see what a plain subclass adds.
"""

import weakref
from collections.abc import Iterable, Mapping
from itertools import count
from pathlib import PurePath
from types import MappingProxyType
from typing import Any

import attrs
import numpy as np
from xxhash import xxh3_128_hexdigest

_PLAIN = {type(None), bool, int, float, str, bytes, range}
_PLAIN_BASES = (PurePath, np.number, np.bool_)


class Identities:
    """Gives an object a key from all that it holds. It must not change afterwards.

    Whatever cannot be looked into, such as a function, is equal only to itself. Such things are
    numbered as they are met, so the same requests give the same keys in another process.
    """

    def __init__(self) -> None:
        self._known: dict[int, tuple[weakref.ref[Any], str]] = {}
        self._inside: set[int] = set()
        self._numbers = count()

    def __call__(self, *values: object) -> str:
        return xxh3_128_hexdigest(self._listed(values).encode())

    def _listed(self, values: Iterable[object]) -> str:
        return ",".join([repr(v) if type(v) in _PLAIN else self._key(v) for v in values])

    def _key(self, value: Any) -> str:
        owner, place = type(value), id(value)
        if owner in (list, tuple):
            return f"{owner.__name__}({self._listed(value)})"
        if (known := self._known.get(place)) and known[0]() is value:
            return known[1]
        if place in self._inside:
            return f"#{next(self._numbers)}"
        self._inside.add(place)
        try:
            key = self._of_contents(value)
        finally:
            self._inside.remove(place)
        if owner.__weakrefoffset__:  # A dictionary has no weak reference.
            table = self._known
            table[place] = weakref.ref(value, lambda _: table.pop(place, None)), key
        return key

    def _of_contents(self, value: Any) -> str:
        owner = type(value)
        if owner in (dict, MappingProxyType):
            return f"dict({self._listed([*value, *value.values()])})"
        if owner is np.ndarray and not value.dtype.hasobject:
            contents = xxh3_128_hexdigest(value.ravel().view(np.uint8).data)
            return f"{value.dtype if value.dtype.names else value.dtype.str}{value.shape}{contents}"
        if isinstance(value, _PLAIN_BASES):
            return repr(value)
        if attrs.has(owner):
            fields = [getattr(value, field.name, None) for field in attrs.fields(owner)]
            added: Mapping[str, Any] = getattr(value, "__dict__", {})
            return self(owner, *fields, *added, *added.values())
        return f"#{next(self._numbers)}"
