"""Which code a study runs, so that workers and resumed runs are held to the same."""

import hashlib
import importlib.util
import platform
import sys
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from pathlib import Path

from mse_core.discovery.installed import installed_plugins
from mse_core.discovery.local_plugins import LOCAL_MODULE_PREFIX
from mse_core.engine.cells import Cell
from mse_core.engine.plan import Plan
from mse_core.interfaces.record import with_wrapped

_NUMERICAL_LIBRARIES = ("numpy", "scipy")
_NOT_CODE = {"__pycache__", "bundled"}
_version = cache(metadata.version)


def modules_used(cells: Iterable[Cell]) -> list[str]:
    """Return the top-level modules that define these cells' classes and their bases."""
    outer = {id(plugin): plugin for cell in cells for plugin in cell.plugins}
    plugins = [each for plugin in outer.values() for each in with_wrapped(plugin)]
    classes = {base for plugin in plugins for base in type(plugin).__mro__}
    names = {base.__module__.partition(".")[0] for base in classes}
    return sorted(
        name for name in names if name == "__main__" or name not in sys.stdlib_module_names
    )


def travels_with_the_job(module: str) -> bool:
    """Whether a module is sent to workers, because they could not import it."""
    return module == "__main__" or module.startswith(LOCAL_MODULE_PREFIX)


def code_identity(modules: Iterable[str]) -> dict[str, str | None]:
    """Return the version of Python and its numerical libraries, and a digest of each module."""
    return {
        "python": ".".join(platform.python_version_tuple()[:2]),
        **{name: _version(name) for name in _NUMERICAL_LIBRARIES},
        **{module: module_digest(module) for module in modules},
    }


def module_digest(module: str) -> str | None:
    """Return a digest of a module's or package's files, or None if it has none here."""
    if module.startswith(LOCAL_MODULE_PREFIX):
        return module
    origin = getattr(sys.modules.get(module), "__file__", None)
    if origin is None and module not in sys.modules:
        origin = getattr(importlib.util.find_spec(module), "origin", None)
    return _files_digest(Path(origin)) if origin and Path(origin).is_file() else None


# Cached because it must describe the code as loaded, not a later edit.
@cache
def _files_digest(origin: Path) -> str:
    files = origin.parent.rglob("*") if origin.stem == "__init__" else [origin]
    digest = hashlib.sha256()
    for name in sorted(file.relative_to(origin.parent).as_posix() for file in files):
        file = origin.parent / name
        if file.is_file() and not _NOT_CODE & {*name.split("/")}:
            digest.update(f"\0{name}\0".encode() + file.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


def package_versions(plan: Plan) -> dict[str, str]:
    """Return the versions to record with results."""
    used = modules_used(plan.cells)
    versions = dict(_installed_versions(tuple(used)))
    for module in used:
        if module.startswith(LOCAL_MODULE_PREFIX):
            file = Path(sys.modules[module].__file__ or module)
            versions[file.name] = f"digest {module.removeprefix(LOCAL_MODULE_PREFIX)}"
    return versions


@cache
def _installed_versions(modules: tuple[str, ...]) -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for name in ("fisheries-mse", *_NUMERICAL_LIBRARIES, "xarray"):
        versions[name] = _version(name)
    for point in installed_plugins():
        if point.dist and point.module.partition(".")[0] in modules:
            versions[point.dist.name] = point.dist.version
    return versions
