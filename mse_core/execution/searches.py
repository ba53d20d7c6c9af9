"""Searches that advance side by side, so that workers are busy and equal cells are shared.

A search is a generator. It yields the cells that it needs next, is sent their statistics, and in
the end returns its answer. It sees only its own cells, so the others never change that answer.
"""

from collections.abc import Callable, Generator, Sequence
from typing import Any, TypeAlias, TypeVar

from mse_core.engine.batch import Arrays
from mse_core.engine.cells import Cell
from mse_core.execution.executor import Executor

Answer = TypeVar("Answer")
Search: TypeAlias = Generator[Sequence[Cell], Sequence[Arrays], Answer]

# Further searches wait once a round holds this many values of statistics, to bound memory.
_MOST_VALUES = 4_000_000


def together(
    executor: Executor,
    searches: Sequence[Search[Any]],
    batches: Sequence[range],
    report: Callable[[int, int], None],
) -> list[Any]:
    """Return the searches' answers. `report` is often told how many are done, of how many."""
    answers: dict[int, Any] = {}
    requests: dict[int, Sequence[Cell]] = {}

    def advance(index: int, values: Any) -> None:
        try:
            requests[index] = searches[index].send(values)
        except StopIteration as end:
            answers[index] = end.value
            requests.pop(index, None)

    def tick() -> None:
        report(len(answers), len(searches))

    def held() -> int:
        wanted = sum(len(cell.statistics) for cells in requests.values() for cell in cells)
        return wanted * batches[-1].stop

    unstarted = iter(range(len(searches)))
    while len(answers) < len(searches):
        while held() < _MOST_VALUES and (index := next(unstarted, None)) is not None:
            advance(index, None)
        tick()
        asked = dict(requests)
        values = iter(
            executor.values([c for cells in asked.values() for c in cells], batches, tick)
        )
        for index, cells in asked.items():
            advance(index, [next(values) for _ in cells])
    return [answers[index] for index in range(len(searches))]
