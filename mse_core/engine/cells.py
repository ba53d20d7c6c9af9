"""A cell: one procedure under one model, allocator and set of conditions."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import attrs

from mse_core.engine.identity import Identities
from mse_core.engine.pairing import Pairing
from mse_core.interfaces.model import OperatingModel
from mse_core.interfaces.statistic import PerformanceStatistic


@attrs.frozen
class TrialJob:
    """All that decides the numbers of one trial."""

    name: str
    model: OperatingModel[Any]
    pairings: Mapping[str, Pairing]
    statistics: Mapping[str, Mapping[str, PerformanceStatistic]]
    """For each procedure, the statistics that apply to it."""
    seed: int
    years: int
    closure: Pairing


class Wanted(NamedTuple):
    """A statistic to compute. Those with one key are the same, whatever their names."""

    name: str
    key: str
    statistic: PerformanceStatistic


@attrs.frozen(eq=False, kw_only=True)
class Cell:
    """All that a worker needs to run any batch. Cells with one `key` give the same numbers."""

    model: OperatingModel[Any]
    pairing: Pairing
    closure: Pairing
    seed: int
    years: int
    key: str
    start_key: str
    closure_key: str
    statistics: tuple[Wanted, ...]

    keep: int = 0
    """The trajectories of this many simulations, from the first, are wanted."""
    place: str
    """What to put before the message of a failure."""
    settings: str = ""
    """What `mse replay` needs to be told about the procedure, beyond the scenario."""

    @classmethod
    def of(
        cls,
        job: TrialJob,
        pairing: Pairing,
        statistics: Mapping[str, PerformanceStatistic],
        identify: Identities,
    ) -> "Cell":
        start_key = identify(job.model, job.seed, job.years)
        own, closure = (attrs.evolve(each, name="", trial="") for each in (pairing, job.closure))
        return cls(
            model=job.model,
            pairing=pairing,
            closure=job.closure,
            seed=job.seed,
            years=job.years,
            key=identify(start_key, own, closure),
            start_key=start_key,
            closure_key=identify(start_key, closure, closure),
            statistics=tuple(Wanted(n, identify(each), each) for n, each in statistics.items()),
            place=f"trials.{job.name}",
        )

    @property
    def plugins(self) -> list[object]:
        """The model, procedures, allocators and statistics that it runs."""
        paired = [each for p in (self.pairing, self.closure) for each in (p.procedure, p.allocator)]
        statistics = [each.statistic for each in self.statistics]
        return [each for each in (self.model, *paired, *statistics) if each is not None]

    def kept_of(self, sims: range) -> int:
        """Return how many of a batch's trajectories are wanted."""
        return len(range(sims.start, min(sims.stop, self.keep)))


def distinct(cells: Iterable[Cell]) -> list[Cell]:
    """Return one of each set of equal cells, which asks for all that any of them does."""
    found: dict[str, Cell] = {}
    for cell in cells:
        earlier = found.get(cell.key, cell)
        wanted = {each.key: each for each in (*earlier.statistics, *cell.statistics)}
        keep = max(earlier.keep, cell.keep)
        found[cell.key] = attrs.evolve(earlier, statistics=tuple(wanted.values()), keep=keep)
    return list(found.values())
