"""The records that section 2.2 of the paper leaves out of the GLM."""

import difflib

import attrs
import numpy as np

from mse_core import InputError, assumed, parameter, published, suggest
from mse_core.tables import Table
from mse_lobster.areas import OMP_PAPER
from mse_lobster.records import KG_PER_TONNE, name_key, name_keys, refuse_where
from mse_lobster.standardisation.screening import Screening

_PAPER = published(f"{OMP_PAPER}, section 2.2")

# The paper drops one outlier in thirty seasons. Many suggest a wrong unit or another fishery.
MANY_OUTLIERS = 0.01
MANY_ZEROS = 0.05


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
    drop_incomplete: bool = parameter(
        False,
        "Drop sets that lack a value which the model needs; if false, refuse them",
        origin=assumed("the paper does not mention any"),
    )

    def __attrs_post_init__(self) -> None:
        first, last = self.unreliable_years
        if first > last:
            raise InputError(f"unreliable_years must be in order: {last} {first}.")


def screen(table: Table, exclusions: Exclusions, in_numbers: bool) -> Screening:
    """Apply the exclusions in the paper's order."""
    screening = Screening(table, exclusions.drop_incomplete, np.ones(len(table), dtype=bool))
    _drop_minor_companies(table, exclusions, screening)
    _drop_unreliable_companies(table, exclusions, screening)
    for reason, column, allowed in [
        ("zero_effort", "traps", exclusions.drop_zero_effort),
        ("zero_catch", "catch", exclusions.drop_zero_catch),
    ]:
        values = screening.need(column)
        refuse_where(table, screening.kept & (values < 0), column, "cannot be negative.")
        if not allowed:
            problem = "is zero, and ln(CPUE) needs more. Correct the row, or let zeros be dropped."
            refuse_where(table, screening.kept & (values == 0), column, problem)
        screening.drop(reason, values == 0)
    if (zeros := screening.excluded["zero_catch"] or 0) > max(1, MANY_ZEROS * len(table)):
        screening.notes.append(
            f"{zeros:,} sets caught nothing, and were dropped since ln(0) has no value. If empty "
            "sets become commoner as the stock falls, the index understates the fall."
        )
    _drop_outliers(table, exclusions.max_cpue, in_numbers, screening)
    return screening


def _drop_outliers(table: Table, max_cpue: float, in_numbers: bool, screening: Screening) -> None:
    if in_numbers and max_cpue == Exclusions().max_cpue:
        cause = "the paper's limit is in kg, so give one in numbers with --max-cpue"
        screening.cannot_apply("outlier", "outliers", cause)
        return
    catch = table["catch"] * (1 if in_numbers else KG_PER_TONNE)
    # The margin keeps a set that is exactly on the limit, whatever rounding its unit brought.
    outliers = screening.drop("outlier", catch > max_cpue * table["traps"] * (1 + 1e-12))
    if outliers > max(1, MANY_OUTLIERS * len(table)):
        screening.notes.append(
            f"{outliers:,} sets have a CPUE above {max_cpue:g}, too many to be outliers, and "
            "dropping them biases the index. Check the unit of catch, or raise --max-cpue."
        )


def _drop_minor_companies(table: Table, exclusions: Exclusions, screening: Screening) -> None:
    reason, until = "minor_company", exclusions.major_companies_until
    rule = f"all but the major companies up to {until}"
    early = (screening.need("year") <= until) & screening.kept
    if not early.any():
        screening.drop(reason, early)
    elif not _has_companies(table):
        screening.cannot_apply(reason, rule, "the table gives no company")
    elif not exclusions.major_companies:
        screening.cannot_apply(reason, rule, "name them with --major-company")
    else:
        companies = name_keys(screening.need("company", early))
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
    year = screening.need("year")
    during = screening.kept & (first <= year) & (year <= last) & bool(names)
    if not during.any():
        screening.drop(reason, during)
    elif not _has_companies(table):
        rule = f"{' and '.join(names)} in {first}-{last}"
        screening.cannot_apply(reason, rule, "the table gives no company")
    else:
        companies = name_keys(screening.need("company", during))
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
