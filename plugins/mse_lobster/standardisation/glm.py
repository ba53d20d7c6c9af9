"""The GLM of equation 8, with the paper's classes of season, depth and soak time."""

import numpy as np

from mse_core import Array
from mse_lobster.records import Indices
from mse_lobster.standardisation.design import Factor
from mse_lobster.standardisation.linear_model import LinearFit, fit_linear_model
from mse_lobster.standardisation.sets import Sets

YEAR_BY_AREA = "year x area"


def fit_glm(sets: Sets) -> LinearFit:
    """Fit ln(CPUE) by equation 8.

    The paper's "season" effect β is called `quarter` here, since a season is also a year.
    """
    factors = [
        Factor.of("year", sets.year),
        _classes("quarter", ("Oct-Dec", "Jan-Mar", "Apr-Jun", "Jul-Sep"), quarter(sets.month)),
        _classes("depth", ("d75", "d125", "d175", "d225", "d275"), depth_class(sets.depth)),
        _classes("soak", ("soak1", "soak2", "soak3", "soak4", "soak5"), soak_class(sets.soak)),
        sets.vessel,
        sets.grid,
        *sets.equipment,
        _year_by_area(sets),
    ]
    return fit_linear_model(np.log(sets.catch / sets.traps), factors, {"traps": sets.traps})


def quarter(month: Indices) -> Indices:
    """Return 0 for October to December, and so on to 3 for July to September."""
    return (month - 10) % 12 // 3


def depth_class(metres: Array) -> Indices:
    """Return 0 to 4. A depth on a boundary belongs to the deeper class."""
    return np.searchsorted([100, 150, 200, 250], metres, side="right")


def soak_class(hours: Array) -> Indices:
    """Return 0 to 4. A time on a boundary belongs to the shorter class."""
    return np.searchsorted([24, 48, 72, 96], hours, side="left")


def _classes(name: str, labels: tuple[str, ...], codes: Indices) -> Factor:
    present, renumbered = np.unique(codes, return_inverse=True)
    return Factor(name, tuple(labels[code] for code in present), renumbered)


def _year_by_area(sets: Sets) -> Factor:
    """The first area follows α itself, so all of its seasons share the reference level."""
    first = sets.area.min()
    cells, codes = np.unique(
        np.where(sets.area == first, 0, sets.year * 10 + sets.area), return_inverse=True
    )
    labels = (f"{cell // 10} x area {cell % 10}" for cell in cells[1:])
    return Factor(YEAR_BY_AREA, (f"area {first}", *labels), codes)
