"""The cells that a search has tried, kept on disk so that it can carry on after a stop."""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import attrs
import numpy as np

from mse_core.engine.batch import Arrays, Outcome
from mse_core.errors import InputError


@attrs.frozen
class CellFiles:
    """A file for each cell and batch. Its checksum shows whether it was written whole."""

    folder: Path

    def read(self, key: str, sims: range) -> Outcome | None:
        try:
            with self._file(key, sims).open("rb") as file, np.load(file) as arrays:
                return Outcome(dict(arrays))
        except (OSError, EOFError, ValueError, zipfile.BadZipFile):
            return None

    def write(self, key: str, sims: range, values: Arrays) -> None:
        with writing_to(self.folder):
            self.folder.mkdir(parents=True, exist_ok=True)
            np.savez(self._file(key, sims), **values)  # type: ignore[arg-type]

    def _file(self, key: str, sims: range) -> Path:
        return self.folder / f"{key}-{sims.start}-{sims.stop}.npz"


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    """Explain a failure to save work. netCDF reports a full disk as a RuntimeError."""
    try:
        yield
    except (OSError, RuntimeError) as error:
        raise InputError(
            f"{folder}: cannot write the results ({error}). If the disk is full or memory is "
            "short, free some: the same command then carries on."
        ) from error
