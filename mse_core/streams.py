"""Named random streams: a number depends only on the seed, name, simulation and year."""

import hashlib
from typing import Literal
from weakref import WeakValueDictionary

import attrs
import numpy as np

from mse_core.arrays import Array, Indices, read_only

# Part of what a seed means: changing it would change every result.
BLOCK_SIZE = 1000

# The rehearsal, the run and the models of a grid want the same blocks, so they share those in use.
_in_use: WeakValueDictionary[tuple[int, str, int, int], Array] = WeakValueDictionary()


@attrs.frozen(eq=False)
class RandomStreams:
    """The random numbers of one batch of simulations.

    `sims` holds the simulations' numbers and `years` the projected years. Asking twice for a
    name gives the same read-only array, so every procedure in a trial meets the same future.
    """

    seed: int
    sims: Indices
    years: range
    owner: str = ""
    # With each array is its first block, so that it stays in use.
    _drawn: dict[tuple[str, int], tuple[Array, Array]] = attrs.field(factory=dict, repr=False)

    @property
    def size(self) -> int:
        """The number of simulations in the batch."""
        return len(self.sims)

    def normal(self, name: str, rows: int | None = None) -> Array:
        """Return standard normal numbers, (year, sim), or (rows, sim) if `rows` is given."""
        return self._numbers(self.owner, "standard_normal", name, rows)

    def uniform(self, name: str, rows: int | None = None) -> Array:
        """Return numbers in [0, 1), (year, sim), or (rows, sim) if `rows` is given."""
        return self._numbers(self.owner, "random", name, rows)

    def draw_indices(self, draws: int) -> Indices:
        """Pick one of `draws` parameter sets for each simulation, at random with replacement.

        All plug-ins with the same number of draws get the same picks, so their draws stay matched.
        """
        position: Array = self._numbers("", "random", "draw", 1)[0]
        return (position * draws).astype(np.intp)

    def _numbers(
        self,
        owner: str,
        distribution: Literal["standard_normal", "random"],
        name: str,
        rows: int | None,
    ) -> Array:
        stream = f"{owner}/{distribution}/{name}"
        rows = len(self.years) if rows is None else rows
        if (stream, rows) not in self._drawn:
            first = int(self.sims.min()) // BLOCK_SIZE
            blocks = [
                _block(self.seed, stream, distribution, rows, block)
                for block in range(first, int(self.sims.max()) // BLOCK_SIZE + 1)
            ]
            # Always a copy, since some of NumPy's functions write even to a read-only array.
            numbers = np.concatenate(blocks, axis=1)
            wanted = self.sims - first * BLOCK_SIZE
            if not np.array_equal(wanted, np.arange(numbers.shape[1])):
                numbers = numbers.take(wanted, axis=1)
            self._drawn[stream, rows] = read_only(numbers), blocks[0]
        return self._drawn[stream, rows][0]


def _block(seed: int, stream: str, distribution: str, rows: int, block: int) -> Array:
    key = seed, stream, rows, block
    if (numbers := _in_use.get(key)) is None:
        draw = getattr(generator(seed, stream, block), distribution)
        _in_use[key] = numbers = draw((rows, BLOCK_SIZE))
    return numbers


def generator(seed: int, stream: str, block: int = 0) -> np.random.Generator:
    """Return the generator of one stream for one block of simulations."""
    name = hashlib.sha256(stream.encode()).digest()[:16]
    key = int(seed).to_bytes(16, "little") + name + block.to_bytes(4, "little")
    sequence = np.random.SeedSequence(np.frombuffer(key, dtype="<u4").astype(np.uint32))
    return np.random.Generator(np.random.SFC64(sequence))
