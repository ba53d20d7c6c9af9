"""The four categories of plug-in, and the record of one class that is offered."""

from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin

import attrs

from mse_core.interfaces.allocator import CatchAllocator
from mse_core.interfaces.model import OperatingModel
from mse_core.interfaces.procedure import ManagementProcedure
from mse_core.interfaces.statistic import PerformanceStatistic

Category = Literal["operating model", "procedure", "allocator", "statistic"]

CATEGORIES: dict[Category, tuple[str, type]] = {
    "operating model": ("mse_operating_models", OperatingModel),
    "procedure": ("mse_procedures", ManagementProcedure),
    "allocator": ("mse_allocators", CatchAllocator),
    "statistic": ("mse_statistics", PerformanceStatistic),
}


@attrs.frozen
class Entry:
    """One class that a plug-in offers."""

    kind: str
    category: Category
    implementation: type[Any]
    plugin: str
    gives_way: bool = False
    """Whether another plug-in's class of the same kind is used in its place."""

    @property
    def summary(self) -> str:
        """The first paragraph of the class's own docstring."""
        return " ".join((self.implementation.__doc__ or "").strip().split("\n\n")[0].split())


def category_of(annotation: Any) -> Category | None:
    """Return the kind of plug-in that a parameter holds, if it holds one."""
    members = get_args(annotation) if get_origin(annotation) in (Union, UnionType) else [annotation]
    classes = [get_origin(member) or member for member in members]
    for category, (_, base) in CATEGORIES.items():
        if any(isinstance(each, type) and issubclass(each, base) for each in classes):
            return category
    return None
