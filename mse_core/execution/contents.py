"""Objects as bytes that change when their data do, or the user's code that they would run."""

import inspect
import re
import sys
import sysconfig
from collections.abc import Iterable, Iterator, Mapping, Set
from functools import cached_property, partial
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import attrs
import cloudpickle
import numpy as np
from xxhash import xxh3_128

_DATA_FILE = re.compile(r"(?i)\.(csv|tsv|txt|dat|xlsx?|ods|json|toml|nc|np[yz])$")
_LIBRARY_FOLDERS = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))


class Contents:
    """Follows code as it is loaded, which its file may no longer match, to the values it uses."""

    def __init__(self) -> None:
        self._followed: set[object] = set()
        self._digests: dict[int, tuple[object, bytes]] = {}

    def of(self, value: Any) -> Iterator[bytes]:
        yield type(value).__qualname__.encode()
        if value is None or isinstance(value, int | float | bytes):
            yield repr(value).encode()
        elif isinstance(value, str):
            yield repr(value).encode()
            yield from _named_files([value], Path())
        elif isinstance(value, Path):
            yield value.read_bytes() if value.is_file() else bytes(value)
        elif isinstance(value, np.ndarray) and value.dtype != object:
            yield f"{value.dtype}{value.shape}".encode() + value.tobytes()
        elif attrs.has(type(value)):
            yield self._digest_once(value)
        elif isinstance(value, Mapping):
            yield from self.of(list(value.items()))
        elif isinstance(value, Set):
            yield from self.of(sorted(value, key=repr))
        elif isinstance(value, list | tuple):
            yield str(len(value)).encode()
            for item in value:
                yield from self.of(item)
        else:
            yield from self._of_code(value)

    def digest(self, value: Any) -> bytes:
        digest = xxh3_128()
        for part in self.of(value):
            digest.update(len(part).to_bytes(8, "little") + part)
        return digest.digest()

    def _digest_once(self, value: Any) -> bytes:
        """The trials of a grid share most of their objects, large ones among them."""
        if id(value) not in self._digests:
            parts = [getattr(value, field.name, None) for field in attrs.fields(type(value))]
            self._digests[id(value)] = value, self.digest([type(value), *parts])
        return self._digests[id(value)][1]

    def _of_code(self, value: Any) -> Iterator[bytes]:
        if isinstance(value, CodeType):
            yield from self.of([value.co_code, value.co_names, value.co_consts])
        elif isinstance(value, ModuleType):
            yield value.__name__.encode()
        elif isinstance(value, property | cached_property):
            yield from self.of(value.fget if isinstance(value, property) else value.func)
        elif isinstance(value, partial):
            yield from self.of([value.func, value.args, value.keywords])
        elif isinstance(value, type):
            yield value.__qualname__.encode()
            if _is_users(value.__module__) and self._is_new(value):
                yield from self.of([value.__bases__, _members(value)])
        elif isinstance(value, FunctionType) and _is_users(value.__globals__.get("__name__", "")):
            if self._is_new(value):
                yield from self._of_function(value)
        elif hasattr(value, "__wrapped__"):
            yield from self.of(value.__wrapped__)
        elif _is_users(type(value).__module__) and hasattr(value, "__dict__"):
            if self._is_new(id(value)):
                yield from self.of([type(value), vars(value)])
        else:
            yield cloudpickle.dumps(value)

    def _of_function(self, function: FunctionType) -> Iterator[bytes]:
        code = function.__code__
        words = list(dict.fromkeys(_words_in(code)))
        used = [function.__globals__[word] for word in words if word in function.__globals__]
        # `helper.LIMIT` names a module, perhaps imported inside the function, and then its member.
        modules, opened = [*used, *map(sys.modules.get, code.co_names)], set()
        for module in modules:
            if (
                isinstance(module, ModuleType)
                and module not in opened
                and _is_users(module.__name__)
            ):
                opened.add(module)
                members = [vars(module)[word] for word in words if word in vars(module)]
                used += members
                modules += members
        cells = [cell.cell_contents for cell in function.__closure__ or ()]
        yield from self.of([code, function.__defaults__, function.__kwdefaults__, cells, used])
        texts = [text for text in (*words, *used) if isinstance(text, str)]
        for folder in [Path(code.co_filename).parent, *(p for p in used if isinstance(p, Path))]:
            yield from _named_files(texts, folder)

    def _is_new(self, value: object) -> bool:
        new = value not in self._followed
        self._followed.add(value)
        return new


def _is_users(module: str) -> bool:
    """Installed libraries are known by their versions and files instead."""
    if module.partition(".")[0] in ("mse_core", "", *sys.builtin_module_names):
        return False
    return not is_in_library(getattr(sys.modules.get(module), "__file__", None) or "")


def is_in_library(file: str) -> bool:
    return file.startswith(_LIBRARY_FOLDERS) or "site-packages" in file


def _members(owner: type) -> dict[str, object]:
    """Leave out what Python and attrs add, some of which differs between processes."""
    return {
        name: member
        for name, member in vars(owner).items()
        if (
            not member.__code__.co_filename.startswith("<attrs")
            if isinstance(member, FunctionType)
            else not name.startswith(("__", "_abc_")) and not inspect.ismemberdescriptor(member)
        )
    }


def _words_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _words_in(constant)
        elif isinstance(constant, str) and _DATA_FILE.search(constant):
            yield constant


def _named_files(texts: Iterable[str], folder: Path) -> Iterator[bytes]:
    for text in texts:
        if _DATA_FILE.search(text) and (folder / text).is_file():
            yield (folder / text).read_bytes()
