"""A plain Python file as a plug-in. Loading it runs its code."""

import hashlib
import linecache
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from types import ModuleType, SimpleNamespace

from mse_core.discovery.hookspecs import hookimpl
from mse_core.errors import PluginError
from mse_core.text import read_text

# The rest of such a module's name is a digest of its source.
LOCAL_MODULE_PREFIX = "_mse_local_"


def load_local_plugin(path: Path, bases: Mapping[str, type]) -> object:
    """Return the file's hooks. A file with none offers each class in it that has a `kind`.

    `bases` gives the abstract class of each hook.
    """
    module = _execute(path)
    if any(hasattr(member, "mse_impl") for member in vars(module).values()):
        return module
    defined = [
        member
        for member in dict.fromkeys(m for m in vars(module).values() if isinstance(m, type))
        if member.__module__ == module.__name__ and issubclass(member, tuple(bases.values()))
    ]
    parents = {parent for member in defined for parent in member.__mro__[1:]}
    offered = [member for member in defined if "kind" in vars(member) or member not in parents]
    if not offered:
        raise PluginError("it defines no operating model, procedure, allocator or statistic.")
    return SimpleNamespace(
        **{
            name: _hook([member for member in offered if issubclass(member, base)])
            for name, base in bases.items()
        }
    )


def _hook(classes: list[type]) -> Callable[[], list[type]]:
    return hookimpl(lambda: classes)


def _execute(path: Path) -> ModuleType:
    source = read_text(path)
    name = LOCAL_MODULE_PREFIX + hashlib.sha256(f"{path}\n{source}".encode()).hexdigest()[:24]
    if name not in sys.modules:
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = str(path)
        linecache.checkcache(str(path))
        try:
            # Not imported: a cached .pyc can hide an edit made within the same second.
            exec(compile(source, path, "exec"), vars(module))
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]
