"""Which terms the GLM has, and where its classes divide."""

import math
from itertools import pairwise

import attrs

from mse_core import InputError, assumed, parameter, published, suggest
from mse_lobster.areas import OMP_PAPER

_PAPER = published(f"{OMP_PAPER}, section 2.2")

DEPTH_BREAKS = (100.0, 150.0, 200.0, 250.0)
SOAK_BREAKS = (24.0, 48.0, 72.0, 96.0)
EQUIPMENT = ("echo", "gps", "video")
OPTIONAL = ("quarter", "depth", "soak", "vessel", "grid", "area", "traps", *EQUIPMENT)
_BY_COLUMN = {"month": "quarter", "date": "quarter", "depth_m": "depth", "soak_h": "soak"}


@attrs.frozen
class Terms:
    """The terms of the GLM. The defaults give the paper's equation 8."""

    without: tuple[str, ...] = parameter((), "Terms to leave out", origin=_PAPER)
    depth_breaks: tuple[float, ...] = parameter(
        DEPTH_BREAKS, "Where the depth classes divide", unit="m", origin=_PAPER
    )
    soak_breaks: tuple[float, ...] = parameter(
        SOAK_BREAKS, "Where the classes of soak time divide", unit="h", origin=_PAPER
    )
    grids_by_area: bool = parameter(
        False,
        "Take a grid's name in two areas as two grids; if false, refuse it",
        origin=assumed("it is more often a slip"),
    )

    def __attrs_post_init__(self) -> None:
        for name in self.without:
            if _term(name) not in OPTIONAL:
                raise InputError(f"'{name}' is no term to leave out. {suggest(name, OPTIONAL)}")
        for name, breaks in (("depth", self.depth_breaks), ("soak", self.soak_breaks)):
            if not len(breaks) or not all(a < b for a, b in pairwise([0, *breaks, math.inf])):
                raise InputError(f"the {name} breaks must be above zero and rise, as in 24,48,72.")

    def has(self, name: str) -> bool:
        """Return whether the model has a term, which may be named by its column."""
        return _term(name) not in map(_term, self.without)


def _term(name: str) -> str:
    return _BY_COLUMN.get(name.lower(), name.lower())
