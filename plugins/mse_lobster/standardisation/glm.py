"""The GLM of equation 8, with its classes of season, depth and soak time."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from mse_core import Array
from mse_lobster.records import Indices
from mse_lobster.standardisation.design import Factor
from mse_lobster.standardisation.linear_model import LinearFit, fit_linear_model
from mse_lobster.standardisation.sets import Sets
from mse_lobster.standardisation.terms import DEPTH_BREAKS, SOAK_BREAKS

YEAR_BY_AREA = "year x area"

_QUARTERS = ("Oct-Dec", "Jan-Mar", "Apr-Jun", "Jul-Sep")
_PAPERS_LABELS: dict[tuple[tuple[float, ...], str], tuple[str, ...]] = {
    (DEPTH_BREAKS, "m"): ("d75", "d125", "d175", "d225", "d275"),
    (SOAK_BREAKS, "h"): ("soak1", "soak2", "soak3", "soak4", "soak5"),
}


def fit_glm(sets: Sets) -> LinearFit:
    """Fit ln(CPUE) by equation 8.

    The paper's "season" effect β is called `quarter` here, since a season is also a year.
    """
    terms, classes = sets.terms, []
    if sets.month is not None:
        classes.append(Factor("quarter", _QUARTERS, quarter(sets.month)))
    if sets.depth is not None:
        labels = _labels(terms.depth_breaks, "m")
        classes.append(Factor("depth", labels, depth_class(sets.depth, terms.depth_breaks)))
    if sets.soak is not None:
        labels = _labels(terms.soak_breaks, "h")
        classes.append(Factor("soak", labels, soak_class(sets.soak, terms.soak_breaks)))
    factors = [
        Factor.of("year", sets.year),
        *(factor.without_empty_levels() for factor in classes),
        *filter(None, [sets.vessel]),
        sets.grid,
        *sets.equipment,
        _year_by_area(sets),
    ]
    slopes = {"traps": sets.traps} if terms.has("traps") else {}
    return fit_linear_model(np.log(sets.catch / sets.traps), factors, slopes)


def quarter(month: Indices) -> Indices:
    """Return 0 for October to December, and so on to 3 for July to September."""
    return (month - 10) % 12 // 3


def depth_class(metres: Array, breaks: Sequence[float] = DEPTH_BREAKS) -> Indices:
    """Return classes from 0. A depth on a boundary belongs to the deeper class."""
    return np.searchsorted(breaks, metres, side="right")


def soak_class(hours: Array, breaks: Sequence[float] = SOAK_BREAKS) -> Indices:
    """Return classes from 0. A time on a boundary belongs to the shorter class."""
    return np.searchsorted(breaks, hours, side="left")


def _labels(breaks: tuple[float, ...], unit: str) -> tuple[str, ...]:
    between = (f"{low:g} to {high:g} {unit}" for low, high in pairwise([0, *breaks]))
    return _PAPERS_LABELS.get((breaks, unit), (*between, f"over {breaks[-1]:g} {unit}"))


def _year_by_area(sets: Sets) -> Factor:
    """The first area follows α itself, so all of its seasons share the reference level."""
    first, count = sets.area.min(), len(sets.areas)
    cells, codes = np.unique(
        np.where(sets.area == first, 0, sets.year * count + sets.area - 1), return_inverse=True
    )
    labels = (f"{cell // count} x area {sets.areas[cell % count]}" for cell in cells[1:])
    return Factor(YEAR_BY_AREA, (f"area {sets.areas[first - 1]}", *labels), codes)
