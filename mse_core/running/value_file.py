"""The statistics' values for every simulation of a run, one array after another in a plain file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from mse_core.errors import InputError
from mse_core.running.store import Key


class ValueFile:
    """Each array has a fixed place, with the simulation first, so a batch is one write."""

    def __init__(self, path: Path, examples: Mapping[Key, NDArray[Any]], sims: int) -> None:
        self.path, self._examples, self._sims = path, examples, sims
        self._offsets = {}
        self.size = 0
        for key, example in examples.items():
            self._offsets[key] = self.size
            self.size += sims * example[..., 0].nbytes

    def write(self, file: BinaryIO, key: Key, sims: range, values: NDArray[Any]) -> None:
        file.seek(self._offsets[key] + sims.start * values[..., 0].nbytes)
        file.write(values.T.tobytes())

    def read(self, key: Key) -> NDArray[Any]:
        example = self._examples[key]
        values = np.empty((self._sims, *example.shape[:-1]), example.dtype)
        with self.path.open("rb") as file:
            file.seek(self._offsets[key])
            if file.readinto(values.data) < values.nbytes:
                raise InputError(f"{self.path}: it has been cut short. Run the same command again.")
        return np.ascontiguousarray(values.T)
