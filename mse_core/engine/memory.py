"""Reusing memory from batch to batch, and remembering work within a bound."""

import ctypes
import platform
from collections.abc import Callable, Hashable, Mapping
from functools import cache
from typing import Any, TypeVar

import attrs
import numpy as np

Kept = TypeVar("Kept")

# Names and numbers from glibc's malloc.h.
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
MEGABYTE = 2**20
_ARRAY_OVERHEAD = 300
_SMALL = {str, bool, int, float, range, type(None)}


@cache
def keep_freed_memory() -> None:
    """Ask glibc, where it is in use, to keep freed memory for the next batch.

    Otherwise it returns each batch's arrays to the system, and a third of a run goes on the page
    faults of fetching them again.
    """
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_M_MMAP_THRESHOLD, 32 * MEGABYTE)
        mallopt(_M_TRIM_THRESHOLD, 512 * MEGABYTE)


class Recent:
    """The most recently used things that fit in `limit` bytes, and always the last two."""

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._held = 0
        self._entries: dict[Hashable, tuple[Any, int]] = {}

    def get(self, key: Hashable) -> Any:
        """Return what is remembered, or None."""
        if key not in self._entries:
            return None
        self._entries[key] = entry = self._entries.pop(key)
        return entry[0]

    def put(self, key: Hashable, value: object) -> None:
        size = _bytes_in(value)
        self._held += size - self._entries.pop(key, (None, 0))[1]
        self._entries[key] = value, size
        while self._held > self._limit and len(self._entries) > 2:
            self._held -= self._entries.pop(next(iter(self._entries)))[1]

    def remembered(self, key: Hashable, make: Callable[[], Kept]) -> Kept:
        """Return what is remembered, or else make it."""
        value: Kept | None = self.get(key)
        if value is None:
            self.put(key, value := make())
        return value

    def clear(self) -> None:
        self._entries.clear()
        self._held = 0


def _bytes_in(whole: object) -> int:
    """Return about how much memory a value's arrays take."""
    size, seen, waiting = 0, set(), [whole]
    for value in waiting:
        owner = type(value)
        if owner in _SMALL or id(value) in seen:
            continue
        seen.add(id(value))
        if isinstance(value, np.ndarray):
            size += value.nbytes + _ARRAY_OVERHEAD
        elif isinstance(value, list | tuple):
            waiting += value
        elif isinstance(value, Mapping):
            waiting += value.values()
        elif attrs.has(owner):
            waiting += [getattr(value, field.name, None) for field in attrs.fields(owner)]
        elif not callable(value):
            waiting += getattr(value, "__dict__", {}).values()
    return size
