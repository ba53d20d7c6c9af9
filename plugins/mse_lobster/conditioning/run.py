"""Conditioning from tables to a file of estimates."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from mse_core import Array, InputError, suggest
from mse_lobster.areas import AREAS, PUBLISHED_BIOMASS
from mse_lobster.conditioning.fit import Fit, fit_variant
from mse_lobster.conditioning.problem import Problem
from mse_lobster.model.assumptions import VARIANTS, Assumptions
from mse_lobster.model.dynamics import Dynamics
from mse_lobster.model.estimates import write_estimates

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from mse_core.tables import TableFormat

ANCHOR_YEAR = 2010
DRAWS = 200


@attrs.frozen(eq=False)
class Conditioning:
    """The fitted variants of `lobster-three-area`."""

    _fits: Mapping[str, Fit]

    def save(self, path: str | Path) -> None:
        """Write the file that the model's `estimates` parameter names."""
        write_estimates(Path(path), {name: fit.estimates() for name, fit in self._fits.items()})

    def summary(self) -> dict[str, dict[str, Any]]:
        """Return each variant's depletion, replacement yield, residuals and warnings."""
        return {name: fit.summary() for name, fit in self._fits.items()}

    def plot(self, variant: str | None = None) -> "Figure":
        """Draw the fit of one variant, by default the first."""
        from mse_lobster.conditioning.plot import plot_fit

        variant = variant or next(iter(self._fits))
        if variant not in self._fits:
            raise InputError(f"'{variant}' was not fitted. {suggest('', self._fits)}")
        return plot_fit(self._fits[variant], variant)


def condition(
    catch_table: str | Path,
    cpue_table: str | Path,
    *,
    variants: Sequence[str] = tuple(VARIANTS),
    first_year: int = ANCHOR_YEAR,
    anchor: Sequence[float] | None = None,
    changes: Mapping[str, Any] | None = None,
    draws: int = DRAWS,
    seed: int = 1,
    reading: "TableFormat | None" = None,
    progress: Callable[[str], None] = lambda message: None,
) -> Conditioning:
    """Fit variants of `lobster-three-area` to the seasons before `first_year`.

    `anchor` is each area's exploitable biomass in tonnes at the start of `first_year`; for 2010
    the default is the OMP paper's. `changes` replaces assumptions, by name, in every variant.
    With `draws=1` the most probable fit stands alone, with no parameter uncertainty.
    """
    from threadpoolctl import threadpool_limits

    from mse_core.tables import TableFormat
    from mse_lobster.conditioning.records import read_records

    if draws < 1 or seed < 0 or not variants:
        raise InputError("give at least one variant and one draw, and a seed of 0 or more.")
    assumptions = {name: _assumptions(name, changes or {}) for name in variants}
    forms = {given.selectivity_form for given in assumptions.values()}
    for name, form in [("shift_sd", "shifting"), ("small_lobster_sd", "small-lobster")]:
        if name in (changes or {}) and form not in forms:
            raise InputError(f"{name} has no effect: no chosen variant has {form} selectivity.")
    biomass = _anchor(anchor, first_year)
    records = read_records(
        Path(catch_table), Path(cpue_table), first_year, reading or TableFormat()
    )
    for note in records.notes:
        progress(note)
    fits = {}
    # The matrices are small, so threads only slow the solver down.
    with threadpool_limits(1):
        for name, given in assumptions.items():
            progress(f"Fitting {name} to {records.years[0]}-{records.years[-1]}, {draws:,} draws")
            fits[name] = fit_variant(Problem(Dynamics(given), records, biomass), draws, seed)
    return Conditioning(fits)


def _assumptions(variant: str, changes: Mapping[str, Any]) -> Assumptions:
    if variant not in VARIANTS:
        raise InputError(f"there is no variant '{variant}'. {suggest(variant, VARIANTS)}")
    known = attrs.fields_dict(Assumptions)
    for name in changes:
        if name not in known:
            raise InputError(f"there is no assumption '{name}'. {suggest(name, known)}")
    return attrs.evolve(VARIANTS[variant], **changes)


def _anchor(anchor: Sequence[float] | None, first_year: int) -> Array:
    if anchor is None and first_year != ANCHOR_YEAR:
        raise InputError(
            f"the published biomass is for {ANCHOR_YEAR}. Give an anchor: each area's "
            f"exploitable biomass in tonnes at the start of {first_year}."
        )
    biomass = np.array(PUBLISHED_BIOMASS if anchor is None else anchor, dtype=float)
    if biomass.shape != (len(AREAS),) or not np.all(np.isfinite(biomass) & (biomass > 0)):
        raise InputError("the anchor must be three biomasses above zero, one for each area.")
    return biomass[:, np.newaxis]
