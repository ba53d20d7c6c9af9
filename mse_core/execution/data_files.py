"""The data files that plug-ins open for themselves, found by watching the rehearsal."""

import hashlib
import os
import sys
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from types import FrameType
from typing import Any

from xxhash import xxh3_128

from mse_core.errors import InputError, PluginError
from mse_core.execution.contents import is_in_library

DataFiles = Mapping[str, str]
"""A digest of each file, by the name under which it was opened."""

SEND_IT = (
    "Put the same file on every machine, or make it a `Path` parameter that the plug-in reads "
    "when it is built, so that its contents travel with the work."
)
# What these read is code, or data that the plan holds already.
_OTHER_READERS = ("importlib", "linecache", "mse_core.discovery", "mse_core.engine.observed")
_CLOCKS_APART_SECONDS = 60
_WATCHED = "mse_core.engine.plan"
_this_thread = threading.local()


@contextmanager
def watching() -> Iterator[DataFiles]:
    """Yield a table that is filled, on leaving, with the files that were read inside."""
    _listen()
    found: dict[str, str] = {}
    began, opened = time.time(), dict[str, bool]()
    _this_thread.opened = opened
    try:
        yield found
    finally:
        _this_thread.opened = None
    for name, is_written in opened.items():
        if not is_written and _is_input(Path(name).absolute(), began):
            try:
                found[name] = _digest(Path(name))
            except OSError as error:
                raise InputError(f"{name}: cannot be read: {error.strerror}.") from error


def require_same(files: DataFiles) -> None:
    """Refuse a worker's own, different copy. One that it lacks shows when it is needed."""
    for name, expected in files.items():
        with suppress(OSError):
            if _digest(Path(name)) != expected:
                raise PluginError(
                    f"a worker has another version of {name}, which a plug-in reads. {SEND_IT}"
                )


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, xxh3_128).hexdigest()


def _is_input(path: Path, began: float) -> bool:
    """What was written meanwhile, as by an outside assessment program, is no input."""
    if path.parts[1:2] in (("proc",), ("sys",)) or is_in_library(str(path)):
        return False
    if not (os.access(path, os.R_OK) and path.is_file()):
        return False
    return not began <= path.stat().st_mtime <= time.time() + _CLOCKS_APART_SECONDS


@cache
def _listen() -> None:
    sys.addaudithook(_note)


def _note(event: str, arguments: tuple[Any, ...]) -> None:
    if event != "open" or (opened := getattr(_this_thread, "opened", None)) is None:
        return
    name, _, flags = arguments
    if not isinstance(name, str | bytes | os.PathLike):
        return
    frame: FrameType | None = sys._getframe()
    while frame is not None and (module := str(frame.f_globals.get("__name__"))) != _WATCHED:
        if module.startswith(_OTHER_READERS):
            return
        frame = frame.f_back
    name = os.fsdecode(name)
    opened[name] = opened.get(name, False) or bool(flags & (os.O_WRONLY | os.O_RDWR))
