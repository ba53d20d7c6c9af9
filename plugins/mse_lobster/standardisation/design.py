"""Factors and covariates, and the sparse design matrix that they make."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Self

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from mse_core import Array, InputError
from mse_lobster.records import Indices

if TYPE_CHECKING:
    from scipy.sparse import csr_array

INTERCEPT = "intercept"
# Values that differ by less than this share are one value, worked out in two ways.
ROUNDING = 1e-14


@attrs.frozen(eq=False)
class Factor:
    """A term with an effect for each level. The first level is the reference, with effect 0.

    `codes` holds each record's position in `levels`.
    """

    name: str
    levels: tuple[Any, ...]
    codes: Indices

    @classmethod
    def of(cls, name: str, values: ArrayLike) -> Self:
        """Make a factor from each record's level, a number or a text. Levels are sorted."""
        labels = np.asarray(values, dtype=object).tolist()
        distinct = set(labels)
        if any(map(_is_missing, distinct)):
            raise InputError(f"The factor '{name}' has a missing value.")
        if len({isinstance(label, str) for label in distinct}) > 1:
            raise InputError(f"The factor '{name}' mixes texts and numbers. Make them all texts.")
        levels = tuple(sorted(distinct))
        position = {level: code for code, level in enumerate(levels)}
        return cls(name, levels, np.array([position[label] for label in labels], dtype=np.intp))

    def without_empty_levels(self) -> "Factor":
        """Return the factor with only the levels that some record has."""
        present, renumbered = np.unique(self.codes, return_inverse=True)
        return Factor(self.name, tuple(self.levels[code] for code in present), renumbered)


@attrs.frozen(eq=False)
class Covariate:
    """A term with one slope."""

    name: str
    values: Array


Term = Factor | Covariate


@attrs.frozen(eq=False)
class Design:
    """The design matrix, with the term and level of each column.

    A covariate is held less its `centre` and over its `spread`, so that neither its mean nor its
    unit decides what looks aliased.
    """

    matrix: "csr_array"
    columns: tuple[tuple[str, Any], ...]
    centre: Array
    spread: Array
    constant_terms: tuple[str, ...]

    def scaled(self, combinations: Array) -> Array:
        """Turn weights on the terms as given into weights on the columns of the matrix."""
        return (combinations - combinations[..., :1] * self.centre) / self.spread


def build_design(terms: Sequence[Term], records: int) -> Design:
    """Return an intercept and the columns of every term that varies."""
    from scipy import sparse

    _check(terms, records)
    blocks = [sparse.csr_array(np.ones((records, 1)))]
    columns: list[tuple[str, Any]] = [(INTERCEPT, None)]
    scales = [(0.0, 1.0)]
    constant = []
    for term in terms:
        values = _per_record(term)
        if np.ptp(values) <= ROUNDING * np.abs(values).max():
            constant.append(term.name)
        elif isinstance(term, Factor):
            (rows,) = np.nonzero(term.codes)
            places = rows.astype(np.int32), (term.codes[rows] - 1).astype(np.int32)
            shape = records, len(term.levels) - 1
            blocks.append(sparse.csr_array((np.ones(len(rows)), places), shape=shape))
            columns += [(term.name, level) for level in term.levels[1:]]
            scales += [(0.0, 1.0)] * (len(term.levels) - 1)
        else:
            mean, deviation = float(term.values.mean()), float(term.values.std())
            blocks.append(sparse.csr_array((term.values[:, None] - mean) / deviation))
            scales.append((mean, deviation))
            columns.append((term.name, None))
    matrix = sparse.csr_array(sparse.hstack(blocks, format="csr"))
    centre, spread = np.array(scales).T
    return Design(matrix, tuple(columns), centre, spread, tuple(constant))


def _is_missing(label: object) -> bool:
    """The last two are pandas' own, and are told by name so that pandas need not be imported."""
    return not isinstance(label, str) and str(label) in ("None", "nan", "<NA>", "NaT")


def _per_record(term: Term) -> NDArray[Any]:
    return term.codes if isinstance(term, Factor) else term.values


def _check(terms: Sequence[Term], records: int) -> None:
    names = [INTERCEPT, *(term.name for term in terms)]
    for term in terms:
        values = _per_record(term)
        if names.count(term.name) > 1:
            raise InputError(f"Two terms are called '{term.name}'. Rename one.")
        if values.shape != (records,):
            raise InputError(f"'{term.name}' has {values.size:,} values for {records:,} records.")
        if not np.isfinite(values).all():
            raise InputError(f"'{term.name}' has a missing or infinite value.")
