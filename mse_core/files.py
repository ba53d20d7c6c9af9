"""Looking for a file, and writing one so that it appears whole or not at all."""

import os
import time
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from mse_core.errors import InputError

# In seconds. On Windows a virus scanner or OneDrive holds a new file for a moment.
PAUSES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.6)


def exists(path: str | os.PathLike[str]) -> bool:
    """Return whether a path exists. One in a closed folder, or with too long a name, is refused."""
    try:
        return Path(path).exists()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None


def rename(source: Path, target: Path) -> Path:
    """Move a file over another, and try again for a few seconds if either is in use."""
    for pause in PAUSES:
        with suppress(PermissionError):
            return source.replace(target)
        time.sleep(pause)
    return source.replace(target)


@contextmanager
def written_whole(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a temporary path, which replaces `path` only if the block finishes."""
    path = Path(path)
    name = f".{path.stem}-{uuid.uuid4().hex[:8]}.partial{path.suffix}"
    partial = path.with_name(name.encode("ascii", "ignore").decode())  # For netCDF's sake.
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield partial
        with partial.open("rb+") as written:
            os.fsync(written.fileno())
        rename(partial, path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}.") from error
    finally:
        with suppress(OSError):
            partial.unlink()


@contextmanager
def set_aside(files: Sequence[Path], folder: Path) -> Iterator[None]:
    """Move files away, and back if anything fails. Windows will not move one that is open."""
    moved = {}
    try:
        for file in files:
            moved[file] = rename(file, folder / f"earlier-{file.name}")
        yield
    except OSError:
        for file, aside in moved.items():
            rename(aside, file)
        raise
