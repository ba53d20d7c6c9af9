"""The cells that a search has tried, kept on disk so that it can carry on after a stop."""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import attrs
import numpy as np

from mse_core.engine.batch import Arrays, Outcome
from mse_core.errors import InputError

_LONGEST_HEADER = 2**24


@attrs.frozen
class CellFiles:
    """A file for each cell and batch. Its checksum shows whether it was written whole."""

    folder: Path

    def read(self, key: str, sims: range) -> Outcome | None:
        try:
            with (
                self._file(key, sims).open("rb") as file,
                np.load(file, max_header_size=_LONGEST_HEADER) as arrays,
            ):
                record = arrays["record"]
            return Outcome({name: record[name].copy() for name in record.dtype.names})
        except (OSError, EOFError, KeyError, ValueError, zipfile.BadZipFile):
            return None

    def write(self, key: str, sims: range, values: Arrays) -> None:
        # One record is several times quicker to write than an array for each statistic.
        fields = [(name, each.dtype, each.shape) for name, each in values.items()]
        record = np.array(tuple(values.values()), fields)
        with writing_to(self.folder):
            self.folder.mkdir(parents=True, exist_ok=True)
            np.savez(self._file(key, sims), record=record)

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
