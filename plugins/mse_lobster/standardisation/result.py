"""From a table of sets to the index, with its diagnostics and notes."""

import warnings
from typing import Any

import attrs
import numpy as np

from mse_core import DoubtfulInputWarning, InputError
from mse_core.tables import TableFormat
from mse_lobster.records import Records
from mse_lobster.standardisation.exclusions import Exclusions
from mse_lobster.standardisation.glm import YEAR_BY_AREA, fit_glm
from mse_lobster.standardisation.index import Index, median_grid_index
from mse_lobster.standardisation.linear_model import LinearFit
from mse_lobster.standardisation.names import Area, area_name, series_name
from mse_lobster.standardisation.sets import Sets, read_sets
from mse_lobster.standardisation.terms import Terms

# With fewer sets than this, a season's index is still given, but with a note.
FEW_SETS = 10
# Residuals below this are rounding, and have no shape to describe.
EXACT_FIT = 1e-10


@attrs.frozen(eq=False)
class Standardisation:
    """The sets that were kept, the fit of equation 8 to them, and the index."""

    sets: Sets
    fit: LinearFit
    index: Index

    @property
    def notes(self) -> list[str]:
        """What a reader should know before using the index."""
        notes = list(self.sets.notes)
        terms = self.sets.terms
        if terms.without:
            notes.append(f"Left out of the model, as you asked: {', '.join(terms.without)}.")
        for name in self.fit.constant_terms:
            what = "area" if name == YEAR_BY_AREA else name
            if name in ("depth", "soak"):
                what += f" class. Choose classes that suit these sets with --{name}-breaks"
            if name != "area" and terms.has(what):
                notes.append(f"The term '{name}' was dropped: every set has the same {what}.")
        if self.fit.aliased.any():
            notes.append(f"Aliased, and so dropped: {'; '.join(self._aliased())}.")
        if self.index.grids_left_out:
            notes.append(
                "Left out of the median, since they cannot be compared with the other grids of "
                f"their area: {', '.join(self.index.grids_left_out)}."
            )
        thin = np.isfinite(self.index.cpue) & (self.index.sets < FEW_SETS)
        for area, column in zip(self.index.areas, thin.T, strict=True):
            if column.any():
                seasons = _spans(self.index.years[column].tolist())
                notes.append(f"{area_name(area)} rests on fewer than {FEW_SETS} sets in {seasons}.")
        return notes + _gap_notes(self.index)

    def columns(self) -> dict[str, Any]:
        """Return `year` and a column such as `cpue_1` for each area, as a procedure takes them."""
        by_area = zip(self.index.areas, self.index.cpue.T, strict=True)
        return {"year": self.index.years, **{series_name(area): cpue for area, cpue in by_area}}

    def diagnostics(self) -> dict[str, Any]:
        """Return what was excluded and dropped, measures of the fit and the notes, for JSON."""
        return {
            "sets_read": self.sets.read,
            "sets_used": len(self.sets.year),
            "excluded": self.sets.excluded,
            "exclusions": attrs.asdict(self.sets.exclusions),
            "terms": attrs.asdict(self.sets.terms),
            "unit": self.sets.cpue_unit,
            "aliased": self._aliased(),
            "no_index": [
                {"year": year, "area": area, "reason": reason}
                for (year, area), reason in self.index.gaps.items()
            ],
            "fit": _measures(self.fit),
            "notes": self.notes,
            "warnings": list(self.sets.warnings),
        }

    def _aliased(self) -> list[str]:
        return [
            name if level is None else f"{name} '{level}'"
            for name, level in self.fit.aliased_columns
        ]


def standardise(
    table: Records,
    exclusions: Exclusions | None = None,
    reading: TableFormat | None = None,
    terms: Terms | None = None,
) -> Standardisation:
    """Standardise the CPUE in a table of sets, by section 2.2 of the lobster OMP paper."""
    sets = read_sets(table, exclusions or Exclusions(), terms or Terms(), reading or TableFormat())
    for doubt in sets.warnings:
        warnings.warn(doubt, DoubtfulInputWarning, stacklevel=2)
    try:
        fit = fit_glm(sets)
    except InputError as error:
        raise InputError(f"{sets.source}: {error} Give more sets.") from None
    index = median_grid_index(sets, fit)
    if np.isfinite(index.cpue).sum(axis=0).max() < 2:
        raise InputError(
            f"{sets.source}: the seasons cannot be compared with each other, so there is no "
            "index. They need vessels, grids, gear and classes of month, depth and soak in common. "
            "A term in which they differ can be left out with --without."
        )
    return Standardisation(sets, fit, index)


def _measures(fit: LinearFit) -> dict[str, float]:
    """Normal residuals have no skewness or excess kurtosis, and 0.27% lie beyond 3σ."""
    measures = {"degrees_of_freedom": fit.degrees_of_freedom, "residual_sd": fit.residual_sd}
    if fit.residual_sd < EXACT_FIT:
        return measures
    standard = fit.residuals / fit.residuals.std()
    return measures | {
        "r_squared": float(1 - fit.residuals.var() / np.var(fit.fitted + fit.residuals)),
        "skewness": float(np.mean(standard**3)),
        "excess_kurtosis": float(np.mean(standard**4) - 3),
        "share_beyond_3_sd": float(np.mean(np.abs(fit.residuals) > 3 * fit.residual_sd)),
    }


def _gap_notes(index: Index) -> list[str]:
    seasons: dict[tuple[Area, str], list[int]] = {}
    for (year, area), reason in index.gaps.items():
        seasons.setdefault((area, reason), []).append(year)
    return [
        f"{area_name(area)} has no index in {_spans(years)}: {reason}."
        for (area, reason), years in sorted(
            seasons.items(), key=lambda gap: index.areas.index(gap[0][0])
        )
    ]


def _spans(years: list[int]) -> str:
    """Write rising years as '1990-1993, 1996'."""
    starts = [year for year in years if year - 1 not in years]
    ends = [year for year in years if year + 1 not in years]
    return ", ".join(
        str(start) if start == end else f"{start}-{end}"
        for start, end in zip(starts, ends, strict=True)
    )
