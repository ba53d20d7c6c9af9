"""A batch's values for the statistics, one array after another in a plain file.

The plan gives each array's place, so one can be read from every batch without opening an index.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from mse_core.errors import PluginError
from mse_core.files import written_whole

Key = tuple[str, str]
"""A procedure and a statistic."""


@attrs.frozen
class ValueFiles:
    """The files of one trial. `examples` has an array of the right type and rows for each key."""

    examples: Mapping[Key, NDArray[Any]]

    def is_whole(self, path: Path, sims: int) -> bool:
        return path.is_file() and path.stat().st_size == sims * self._bytes_before(None)

    def write(self, path: Path, values: Mapping[Key, NDArray[Any]]) -> None:
        with written_whole(path) as partial, partial.open("wb") as file:
            for key, example in self.examples.items():
                array = values[key]
                if (array.dtype, array.shape[:-1]) != (example.dtype, example.shape[:-1]):
                    raise PluginError(
                        f"statistic '{key[1]}' must give the same type and rows in every batch."
                    )
                file.write(array.tobytes())

    def read(self, files: Mapping[Path, int], key: Key) -> NDArray[Any]:
        """Join one array from `files`, each given with its number of simulations."""
        example, before = self.examples[key], self._bytes_before(key)
        parts = [
            np.fromfile(path, example.dtype, sims * example[..., 0].size, offset=sims * before)
            for path, sims in files.items()
        ]
        return np.concatenate([part.reshape(*example.shape[:-1], -1) for part in parts], axis=-1)

    def _bytes_before(self, key: Key | None) -> int:
        """Return one simulation's bytes in the arrays before `key`, or in all of them."""
        earlier = list(self.examples.values())[: list(self.examples).index(key) if key else None]
        return sum(example[..., 0].nbytes for example in earlier)
