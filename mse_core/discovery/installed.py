"""The entry points of the installed plug-ins."""

import sys
from contextlib import suppress
from functools import lru_cache
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path


def installed_plugins() -> tuple[EntryPoint, ...]:
    """Return them in order of name. The search is slow, so it is repeated only after an install."""
    stamps = []
    for folder in sys.path:
        with suppress(OSError):
            stamps.append((folder, Path(folder).stat().st_mtime_ns))
    return _search(tuple(stamps))


@lru_cache(maxsize=1)
def _search(_stamps: object) -> tuple[EntryPoint, ...]:
    return tuple(sorted(entry_points(group="mse"), key=lambda point: point.name))
