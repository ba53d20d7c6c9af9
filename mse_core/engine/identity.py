"""Keys that are equal only for objects that must give the same numbers.

`==` will not do. It ignores the data that a plug-in has read from a file, fails on arrays, and
cannot see what a plain subclass adds.
"""

import hashlib
import weakref
from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from pathlib import PurePath
from types import MappingProxyType
from typing import Any

import attrs
import numpy as np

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
        return _digest(",".join(map(self._key, values)).encode())

    def _key(self, value: Any) -> str:
        if type(value) in _PLAIN or isinstance(value, _PLAIN_BASES):
            return repr(value)
        if type(value) in (list, tuple):
            return self(type(value).__name__, *value)
        if (known := self._known.get(id(value))) and known[0]() is value:
            return known[1]
        if id(value) in self._inside:
            return f"#{next(self._numbers)}"
        self._inside.add(id(value))
        try:
            key = self._of_contents(value)
        finally:
            self._inside.remove(id(value))
        with suppress(TypeError):  # A dictionary has no weak reference.
            table, place = self._known, id(value)
            table[place] = weakref.ref(value, lambda _: table.pop(place, None)), key
        return key

    def _of_contents(self, value: Any) -> str:
        owner = type(value)
        if owner is np.ndarray and not value.dtype.hasobject:
            return f"{value.dtype}{value.shape}{_digest(value.ravel().view(np.uint8).data)}"
        if owner in (dict, MappingProxyType):
            return self("dict", *value, *value.values())
        if attrs.has(owner):
            fields = [getattr(value, field.name, None) for field in attrs.fields(owner)]
            added: Mapping[str, Any] = getattr(value, "__dict__", {})
            return self(owner, *fields, *added, *added.values())
        return f"#{next(self._numbers)}"


def _digest(contents: bytes | memoryview) -> str:
    return hashlib.sha256(contents).hexdigest()[:32]
