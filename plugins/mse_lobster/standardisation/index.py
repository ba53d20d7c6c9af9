"""The index by season and area: exp(α + (y x area) + the median grid effect λ of the area).

Only what the sets determine is given, so nothing here depends on which aliased columns were
dropped or on which level of a factor is the reference.
"""

from collections.abc import Sequence

import attrs
import numpy as np

from mse_core import Array
from mse_lobster.records import Indices, Mask
from mse_lobster.standardisation.design import Factor
from mse_lobster.standardisation.glm import YEAR_BY_AREA
from mse_lobster.standardisation.linear_model import LinearFit
from mse_lobster.standardisation.names import Area
from mse_lobster.standardisation.sets import Sets

_INDEX_TERMS = ("year", YEAR_BY_AREA, "grid", "area")


@attrs.frozen(eq=False)
class Index:
    """Arrays are (season, area), in the unit of CPUE, with NaN where there is no value.

    `log_se` is the standard error of ln(cpue) against the area's mean of it over the seasons.
    `gaps` says, by season and area, why there is no index.
    """

    years: Indices
    cpue: Array
    log_se: Array
    nominal: Array
    sets: Indices
    gaps: dict[tuple[int, Area], str]
    grids_left_out: tuple[str, ...]
    areas: tuple[Area, ...]


def median_grid_index(sets: Sets, fit: LinearFit) -> Index:
    """Return the index of every season from the first fished to the last."""
    years = np.arange(sets.year.min(), sets.year.max() + 1)
    shape = len(years), len(sets.areas)
    cell = np.ravel_multi_index((sets.year - years[0], sets.area - 1), shape)
    fished, example, counts = np.unique(cell, return_index=True, return_counts=True)
    area = sets.area[example]

    medians, in_median = _median_grids(sets, fit)
    formula = medians[area - 1] + sum(
        fit.effects(term.name)[term.codes[example]]
        for term in fit.terms
        if isinstance(term, Factor) and term.name in ("year", YEAR_BY_AREA)
    )
    has_median = np.isin(area, sets.area[in_median[sets.grid.codes]])
    indexed = has_median.copy()
    indexed[has_median] = _largest_group(fit, formula[has_median], counts[has_median])

    # The formula fixes the index up to one common scale. The mean of all other effects over the
    # sets behind the index supplies it, and gives kg a trap whatever the reference levels are.
    behind = np.isin(cell, fished[indexed]) & in_median[sets.grid.codes]
    log_cpue, log_se = np.full((2, len(fished)), np.nan)
    if behind.any():
        scale = fit.average_record(behind, without=("year", YEAR_BY_AREA, sets.grid.name))
        log_cpue[indexed] = fit.estimate(formula[indexed] + scale)[0]
    for number in np.unique(area):
        series = np.isfinite(log_cpue) & (area == number)
        if series.sum() > 1:
            log_se[series] = fit.estimate(formula[series] - formula[series].mean(axis=0))[1]

    def spread_out(values: Array) -> Array:
        table = np.full(shape, np.nan)
        table.flat[fished] = values
        return table

    reasons = dict.fromkeys(np.setdiff1d(np.arange(np.prod(shape)), fished).tolist(), "no sets")
    for row in np.flatnonzero(np.isnan(log_cpue)):
        terms = fit.confounded_terms(formula[row] - formula[indexed][0]) if indexed.any() else []
        reasons[fished[row]] = _why_undetermined(terms, has_median[row])
    return Index(
        years,
        cpue=spread_out(np.exp(log_cpue)),
        log_se=spread_out(log_se),
        nominal=spread_out(
            np.bincount(cell, sets.catch)[fished] / np.bincount(cell, sets.traps)[fished]
        ),
        sets=np.bincount(cell, minlength=np.prod(shape)).reshape(shape),
        gaps={
            (int(years[place // len(sets.areas)]), sets.areas[place % len(sets.areas)]): reason
            for place, reason in sorted(reasons.items())
        },
        grids_left_out=tuple(sets.grid.levels[code] for code in np.flatnonzero(~in_median)),
        areas=sets.areas,
    )


def _median_grids(sets: Sets, fit: LinearFit) -> tuple[Array, Mask]:
    """Return each area's median grid effect as a combination, and which grids were ranked.

    A grid that cannot be compared with the rest of its area has no place in their order. If
    half or more are such, the median could be anything, and the area has none.
    """
    effects = fit.effects(sets.grid.name)
    _, example, counts = np.unique(sets.grid.codes, return_index=True, return_counts=True)
    medians = np.zeros((len(sets.areas), effects.shape[1]))
    in_median = np.zeros(len(effects), dtype=bool)
    for position in range(len(sets.areas)):
        (grids,) = np.nonzero(sets.area[example] == position + 1)
        comparable = _largest_group(fit, effects[grids], counts[grids])
        if 2 * comparable.sum() > len(grids):
            grids = grids[comparable]
            in_median[grids] = True
            ranked = grids[np.argsort(fit.estimate(effects[grids] - effects[grids[0]])[0])]
            middle = ranked[[(len(ranked) - 1) // 2, len(ranked) // 2]]
            medians[position] = effects[middle].mean(axis=0)
    return medians, in_median


def _largest_group(fit: LinearFit, combinations: Array, sets: Indices) -> Mask:
    """Choose the largest group of comparable rows, by rows and then by sets. A tie gives none."""
    groups = fit.comparable_groups(combinations)
    sizes = {group: ((groups == group).sum(), sets[groups == group].sum()) for group in set(groups)}
    largest = [group for group, size in sizes.items() if size == max(sizes.values())]
    return np.isin(groups, largest if len(largest) == 1 else [])


def _why_undetermined(terms: Sequence[str], has_median: bool) -> str:
    if not has_median:
        return "too few of the area's grids can be compared with each other, so there is no median"
    others = [term for term in terms if term not in _INDEX_TERMS]
    if not others and "grid" in terms:
        others = ["grid"]
    named = " and ".join(others) or "other"
    return f"confounded with the {named} effects, so not comparable with the rest of the index"
