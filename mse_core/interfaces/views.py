"""Observations seen through a function, to watch what a rule reads or to try it on other data."""

from collections.abc import Callable, Iterator, Mapping

import attrs

from mse_core.arrays import Array
from mse_core.interfaces.observations import Observations

Lens = Callable[[str, Mapping[int, Array], int], Array]
"""Takes a series' name, its values by year and a year, and returns what the rule is to see."""


@attrs.frozen(eq=False)
class _View(Mapping[int, Array]):
    name: str
    by_year: Mapping[int, Array]
    lens: Lens

    def __getitem__(self, year: int) -> Array:
        return self.lens(self.name, self.by_year, year)

    def __iter__(self) -> Iterator[int]:
        return iter(self.by_year)

    def __len__(self) -> int:
        return len(self.by_year)


def seen_through(lens: Lens, data: Observations) -> Observations:
    """Return the observations with every value that is read passed through `lens`."""
    return attrs.evolve(
        data,
        values={name: _View(name, each, lens) for name, each in data._values.items()},
        with_gaps={name: _View(name, each, lens) for name, each in data._with_gaps.items()},
    )
