"""The scenarios and example tables that come with the package."""

from pathlib import Path

from mse_core.errors import InputError, suggest
from mse_core.files import exists, written_whole


def bundled_files(suffix: str = "") -> dict[str, Path]:
    """Return the bundled files with this suffix, or all of them, by name."""
    package = Path(__file__).parent
    installed = package / "bundled"
    folder = installed if installed.is_dir() else package.parent / "scenarios"
    return {path.stem: path for path in sorted(folder.glob(f"*{suffix}")) if path.is_file()}


def find_file(name: str | Path, suffix: str) -> Path:
    """Return the user's file if it exists, or else the bundled file of that name."""
    path = Path(name)
    bundled = bundled_files(suffix)
    if exists(path) and path.is_file():
        return path
    if str(name) in bundled:
        return bundled[str(name)]
    nearby = [str(other) for other in path.parent.glob(f"*{suffix}")]
    problem = "is a folder, not a file" if path.is_dir() else "no such file or bundled name"
    raise InputError(f"{name}: {problem}. {suggest(str(name), [*bundled, *nearby])}")


def copy_bundled(name: str, folder: str | Path = ".") -> Path:
    """Copy a bundled scenario or example table into a folder, never over an existing file."""
    bundled = bundled_files()
    if name not in bundled:
        raise InputError(f"there is no bundled file '{name}'. {suggest(name, bundled)}")
    copy = Path(folder) / bundled[name].name
    if exists(copy):
        raise InputError(f"{copy}: it exists already. Move it, or name another folder.")
    with written_whole(copy) as partial:
        partial.write_bytes(bundled[name].read_bytes())
    return copy
