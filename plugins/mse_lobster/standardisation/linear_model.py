"""Least squares on any factors and covariates, where some terms may be aliased."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from mse_core import Array, InputError, suggest
from mse_lobster.records import Indices, Mask
from mse_lobster.standardisation.design import Covariate, Design, Factor, Term, build_design

# A column is aliased if those before it explain all but this share of its sum of squares.
# Rounding leaves about 1e-13; a level tied to the rest by one record in n leaves about 1/n.
ALIASED_BELOW = 1e-10
# A combination is undetermined if an effect of 1 for a dropped column moves it by this share.
UNDETERMINED_ABOVE = 1e-6


@attrs.frozen(eq=False)
class LinearFit:
    """A fitted model.

    Single coefficients depend on which columns were dropped, so ask `estimate` for combinations.
    """

    terms: tuple[Term, ...]
    aliased: Mask
    fitted: Array
    residuals: Array
    _design: Design
    _solution: Array
    _inverse_root: Array
    # (column, aliased column): changes to the solution that leave every fitted value as it is.
    _free_directions: Array

    @property
    def columns(self) -> tuple[tuple[str, Any], ...]:
        """The term and level of each coefficient. A slope or the intercept has the level None."""
        return self._design.columns

    @property
    def constant_terms(self) -> tuple[str, ...]:
        """The terms that were dropped because they have one level or one value."""
        return self._design.constant_terms

    @property
    def aliased_columns(self) -> list[tuple[str, Any]]:
        """The columns that were dropped because those before them carry the same information."""
        return [self.columns[index] for index in np.flatnonzero(self.aliased)]

    @property
    def degrees_of_freedom(self) -> int:
        """The number of records less the number of coefficients fitted."""
        return len(self.residuals) - int((~self.aliased).sum())

    @property
    def residual_sd(self) -> float:
        """The estimate of σ."""
        return float(np.sqrt(np.sum(self.residuals**2) / self.degrees_of_freedom))

    @property
    def coefficients(self) -> Array:
        """The coefficient of each column, given the columns dropped. NaN where aliased."""
        values = self._design.scaled(np.eye(len(self.columns))) @ self._solution
        return np.where(self.aliased, np.nan, values)

    @property
    def standard_errors(self) -> Array:
        """The standard error of each coefficient, given the columns dropped. NaN where aliased."""
        return np.where(self.aliased, np.nan, self._errors(np.eye(len(self.columns))))

    def levels(self, name: str) -> tuple[Any, ...]:
        """Return a factor's levels, the reference first. A covariate has none."""
        terms = {term.name: term for term in self.terms}
        if name not in terms:
            raise InputError(f"There is no term '{name}'. {suggest(name, terms)}")
        term = terms[name]
        return term.levels if isinstance(term, Factor) else ()

    def effects(self, name: str) -> Array:
        """Return the combinations, (level, column), that are a term's effects.

        A factor has a row for each level, against its first. A covariate has one, its slope.
        """
        levels = self.levels(name)
        if name in self.constant_terms and not levels:
            raise InputError(f"'{name}' has one value, so it has no slope.")
        rows = np.zeros((len(levels) or 1, len(self.columns)))
        (places,) = np.nonzero([column == name for column, _ in self.columns])
        rows[np.arange(len(rows) - len(places), len(rows)), places] = 1
        return rows

    def average_record(self, records: Mask, without: Iterable[str] = ()) -> Array:
        """Return the combination that is the mean fitted value of `records`, less some terms."""
        design = self._design
        mean: Array = (records @ design.matrix) / records.sum() * design.spread + design.centre
        for name in without:
            mean[self.effects(name).any(axis=0)] = 0
        return mean

    def estimate(self, combinations: Array) -> tuple[Array, Array]:
        """Return the value and standard error of each row of weights on the coefficients.

        Both are NaN where the data do not determine the value.
        """
        known = self._determined(combinations, self._free_directions)
        return (
            np.where(known, self._design.scaled(combinations) @ self._solution, np.nan),
            np.where(known, self._errors(combinations), np.nan),
        )

    def comparable_groups(self, combinations: Array) -> Indices:
        """Number the rows so that two share a number if the data determine their difference."""
        groups = np.full(len(combinations), -1, dtype=np.intp)
        for row, combination in enumerate(combinations):
            if groups[row] < 0:
                groups[self._determined(combinations - combination, self._free_directions)] = row
        return groups

    def confounded_terms(self, combination: Array) -> list[str]:
        """Name each term whose effects, were they known, would settle an undetermined value."""
        from scipy import linalg

        free = self._free_directions
        names = []
        for term in self.terms:
            own = free[[column == term.name for column, _ in self.columns]]
            if own.size:
                still_free = free - free @ linalg.pinv(own, atol=UNDETERMINED_ABOVE) @ own
                names += [term.name] if self._determined(combination, still_free) else []
        return names

    def _determined(self, combinations: Array, free_directions: Array) -> Mask:
        weights = self._design.scaled(combinations)
        allowed = UNDETERMINED_ABOVE * np.abs(weights).max(axis=-1, keepdims=True)
        return np.asarray((np.abs(weights @ free_directions) <= allowed).all(axis=-1))

    def _errors(self, combinations: Array) -> Array:
        weights = self._design.scaled(combinations) @ self._inverse_root
        return np.asarray(self.residual_sd * np.linalg.norm(weights, axis=-1))


def fit_linear_model(
    response: ArrayLike,
    factors: Mapping[str, ArrayLike] | Sequence[Factor] = (),
    covariates: Mapping[str, ArrayLike] | None = None,
) -> LinearFit:
    """Fit `response` to an intercept, the factors and then the covariates.

    Each is a name with a value for every record. Of two aliased columns, the later is dropped.
    """
    observed = np.asarray(response, dtype=float)
    if observed.ndim != 1 or not observed.size or not np.isfinite(observed).all():
        raise InputError("The response must be a list of finite numbers, one for each record.")
    if isinstance(factors, Mapping):
        factors = [Factor.of(name, values) for name, values in factors.items()]
    slopes = [Covariate(name, np.asarray(x, dtype=float)) for name, x in (covariates or {}).items()]
    terms: tuple[Term, ...] = (*factors, *slopes)
    design = build_design(terms, len(observed))
    matrix = design.matrix
    products = (matrix.T @ matrix).toarray()
    inverse_root, aliased = _inverse_root(products)
    if len(observed) <= (~aliased).sum():
        raise InputError(
            f"{len(observed):,} records are too few to fit {len(aliased):,} coefficients."
        )

    def solve(right: Array) -> Array:
        return inverse_root @ (inverse_root.T @ right)

    # The second pass wins back the digits that the normal equations lose.
    solution = solve(matrix.T @ observed)
    solution += solve(matrix.T @ (observed - matrix @ solution))
    fitted = matrix @ solution
    return LinearFit(
        terms,
        aliased=aliased,
        fitted=fitted,
        residuals=observed - fitted,
        design=design,
        solution=solution,
        inverse_root=inverse_root,
        free_directions=np.eye(len(aliased))[:, aliased] - solve(products[:, aliased]),
    )


def _inverse_root(products: Array) -> tuple[Array, Mask]:
    """Return R, where RR' inverts the kept part of X'X, and which columns are aliased.

    This is Cholesky's method in the columns' own order. LAPACK's stops at the first aliased
    column, or else reorders them by size and would drop whichever levels are rare.
    """
    from scipy import linalg

    size = len(products)
    lower = np.zeros((size, size))
    aliased = np.zeros(size, dtype=bool)
    for column in range(size):
        rest = products[column:, column] - lower[column:, :column] @ lower[column, :column]
        aliased[column] = rest[0] <= ALIASED_BELOW * products[column, column]
        if not aliased[column]:
            lower[column:, column] = rest / np.sqrt(rest[0])
    kept = lower[np.ix_(~aliased, ~aliased)]
    root = np.zeros((size, len(kept)))
    root[~aliased] = linalg.solve_triangular(kept, np.eye(len(kept)), lower=True).T
    return root, aliased
