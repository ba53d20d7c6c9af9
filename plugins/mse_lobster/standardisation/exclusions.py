"""The records that section 2.2 of the paper leaves out of the GLM."""

import difflib

import attrs
import numpy as np

from mse_core import InputError, assumed, parameter, published, suggest
from mse_core.tables import Table
from mse_lobster.areas import OMP_PAPER
from mse_lobster.records import KG_PER_TONNE, Mask, name_key, name_keys, refuse_where

_PAPER = published(f"{OMP_PAPER}, section 2.2")

# The paper drops one outlier in thirty seasons. Many suggest a wrong unit or another fishery.
MANY_OUTLIERS = 0.01


@attrs.frozen
class Exclusions:
    """Which sets to leave out. Names are matched whole, in any case and spacing."""

    major_companies: tuple[str, ...] = parameter(
        (),
        "The only companies whose early sets are used",
        origin=assumed("the paper does not name its four"),
    )
    major_companies_until: int = parameter(
        1997, "Last season in which only the major companies count", unit="year", origin=_PAPER
    )
    unreliable_companies: tuple[str, ...] = parameter(
        ("Hout Bay Fishing",), "Companies with unreliable records", origin=_PAPER
    )
    unreliable_years: tuple[int, int] = parameter(
        (1997, 2000), "First and last season of those records", unit="year", origin=_PAPER
    )
    drop_zero_effort: bool = parameter(
        True, "Drop sets with no traps; if false, refuse them", origin=_PAPER
    )
    drop_zero_catch: bool = parameter(
        True, "Drop sets with no catch; if false, refuse them", origin=_PAPER
    )
    max_cpue: float = parameter(
        9.0, "A set above this is an outlier", unit="kg/trap", origin=_PAPER, above=0
    )

    def __attrs_post_init__(self) -> None:
        first, last = self.unreliable_years
        if first > last:
            raise InputError(f"unreliable_years must be in order: {last} {first}.")


@attrs.define(eq=False)
class Screening:
    """The sets that are left, and by reason how many went. None: the rule could not be applied.

    A set counts once, under the first reason that fits.
    """

    kept: Mask
    excluded: dict[str, int | None] = attrs.field(factory=dict)
    notes: list[str] = attrs.field(factory=list)

    def drop(self, reason: str, applies: Mask) -> int:
        """Leave out the sets to which a reason applies, and return their number."""
        count = self.excluded[reason] = int((self.kept & applies).sum())
        self.kept = self.kept & ~applies
        return count

    def cannot_apply(self, reason: str, rule: str, cause: str) -> None:
        """Record that a rule was not applied."""
        self.excluded[reason] = None
        self.notes.append(f"The exclusion of {rule} was not applied: {cause}.")


def screen(table: Table, exclusions: Exclusions) -> Screening:
    """Apply the exclusions in the paper's order."""
    screening = Screening(np.ones(len(table), dtype=bool))
    _drop_minor_companies(table, exclusions, screening)
    _drop_unreliable_companies(table, exclusions, screening)
    for reason, column, allowed in [
        ("zero_effort", "traps", exclusions.drop_zero_effort),
        ("zero_catch", "catch", exclusions.drop_zero_catch),
    ]:
        values = table.require(column, screening.kept)
        refuse_where(table, screening.kept & (values < 0), column, "cannot be negative.")
        if not allowed:
            problem = "is zero, and ln(CPUE) needs more. Correct the row, or let zeros be dropped."
            refuse_where(table, screening.kept & (values == 0), column, problem)
        screening.drop(reason, values == 0)

    # The margin keeps a set that is exactly on the limit, whatever rounding its unit brought.
    limit = exclusions.max_cpue * table["traps"] * (1 + 1e-12)
    outliers = screening.drop("outlier", table["catch"] * KG_PER_TONNE > limit)
    if outliers > max(1, MANY_OUTLIERS * len(table)):
        screening.notes.append(
            f"{outliers:,} sets are above {exclusions.max_cpue:g} kg a trap, too many to be "
            "outliers, and dropping them biases the index. Check the unit of catch, or raise "
            "--max-cpue."
        )
    return screening


def _drop_minor_companies(table: Table, exclusions: Exclusions, screening: Screening) -> None:
    reason, until = "minor_company", exclusions.major_companies_until
    rule = f"all but the major companies up to {until}"
    early = table["year"] <= until
    if not early.any():
        screening.drop(reason, early)
    elif not _has_companies(table):
        screening.cannot_apply(reason, rule, "the table gives no company")
    elif not exclusions.major_companies:
        screening.cannot_apply(reason, rule, "name them with --major-company")
    else:
        companies = name_keys(table.require("company", early))
        present = set(companies) - {""}
        for name in exclusions.major_companies:
            if name_key(name) not in present:
                raise InputError(
                    f"{table.source}: no set is of the major company '{name}'. "
                    + suggest(name, present)
                )
        major = np.isin(companies, [name_key(name) for name in exclusions.major_companies])
        screening.drop(reason, early & ~major)


def _drop_unreliable_companies(table: Table, exclusions: Exclusions, screening: Screening) -> None:
    reason, (first, last) = "unreliable_company", exclusions.unreliable_years
    names = exclusions.unreliable_companies
    during = screening.kept & (first <= table["year"]) & (table["year"] <= last) & bool(names)
    if not during.any():
        screening.drop(reason, during)
    elif not _has_companies(table):
        rule = f"{' and '.join(names)} in {first}-{last}"
        screening.cannot_apply(reason, rule, "the table gives no company")
    else:
        companies = name_keys(table.require("company", during))
        present = set(companies) - {""}
        screening.drop(reason, during & np.isin(companies, [name_key(name) for name in names]))
        for name in names:
            if name_key(name) not in present:
                alike = difflib.get_close_matches(name_key(name), present, n=1, cutoff=0.5)
                screening.notes.append(
                    f"No set is of the company '{name}', so its exclusion dropped nothing."
                    + "".join(f" If it is '{it}', give --unreliable-company." for it in alike)
                )


def _has_companies(table: Table) -> bool:
    return "company" in table and not table.missing("company").all()
