"""Real advice: the rule that was simulated, applied to a table."""

import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mse_core.advice.applying import apply_rule, closed_for_ever
from mse_core.advice.assumptions import assumptions_that_matter
from mse_core.advice.comparison import compare_with_simulations
from mse_core.advice.inputs import YearlyTable
from mse_core.advice.report import AdviceReport
from mse_core.advice.scales import far_apart, unstated_units
from mse_core.advice.sources import RuleSource, chosen_rule
from mse_core.bundled_files import find_file
from mse_core.conversion import convert
from mse_core.errors import DoubtfulInputWarning, InputError, blamed_on
from mse_core.files import exists
from mse_core.interfaces.procedure import ManagementProcedure, checked_needs
from mse_core.interfaces.record import as_plain_data, kind_of
from mse_core.tables import TableFormat
from mse_core.tables.reading import Source

if TYPE_CHECKING:
    from mse_core.results.reading import Results


def advise(
    procedure: ManagementProcedure | str | Mapping[str, Any],
    table: Source,
    year: int,
    *,
    reading: TableFormat | None = None,
    plugins: Iterable[str | Path] = (),
    source: "RuleSource | None" = None,
    first_decision: int | None = None,
    against: "Results | str | Path | None" = None,
    against_trial: str | None = None,
    against_procedure: str | None = None,
) -> AdviceReport:
    """Return a procedure's advice for `year`.

    `procedure` is an object, a kind, or a mapping of `kind` and parameters as in a scenario;
    `plugins` are local files that define further kinds. With a `source`, which is a scenario or
    finished results, `procedure` is a name in it, and the rule takes its tuned values from there.
    `first_decision` is the year of the rule's first TAC, at which some rules fix a reference
    level or start a cycle. The default is that of the `source`, or else `year`.
    `table` is a file, a bundled example's name, a DataFrame or a mapping of header to values.
    `against` is a finished evaluation, or its folder, with whose simulated observations the new
    ones are compared.
    """
    year = _calendar_year(year)
    if against is None and (against_trial or against_procedure):
        raise InputError("a trial or procedure to compare with needs results: add --against DIR.")
    if isinstance(table, str | os.PathLike) and not exists(table):
        table = find_file(os.fspath(table), ".csv")

    chosen = chosen_rule(procedure, source, plugins)
    rule = chosen.rule
    with blamed_on(f"procedure '{kind_of(rule)}'"):
        needs = checked_needs(rule)
    known = YearlyTable(table, needs, rule.stock, year, reading)
    first = min(year, chosen.first_decision or year)
    if first_decision is not None and (first := _calendar_year(first_decision)) > year:
        raise InputError(f"the rule's first decision, {first}, cannot be after the year {year}.")
    outcome = apply_rule(rule, known, year, first)
    assumed = assumptions_that_matter(
        rule, outcome, lambda changed: apply_rule(changed, known, year, first), chosen.chosen
    )
    doubts = known.warnings(outcome.inputs, outcome.gaps)
    doubts += far_apart(outcome, known)
    doubts += closed_for_ever(rule, known, year, first, outcome)
    for doubt in doubts:
        warnings.warn(doubt, DoubtfulInputWarning, stacklevel=2)
    comparisons, notes = (
        ([], [])
        if against is None
        else compare_with_simulations(rule, outcome, against, against_trial, against_procedure)
    )
    return AdviceReport(
        procedure=as_plain_data(rule),
        year=year,
        table=known.table.source,
        advice=outcome.advice,
        inputs=outcome.inputs,
        steps=outcome.steps.working,
        assumed=assumed,
        warnings=doubts,
        notes=[
            *chosen.notes,
            *_on_first_decision(first, year),
            *known.notes(outcome.gaps),
            *unstated_units(outcome, known, lambda changed: apply_rule(rule, changed, year, first)),
            *notes,
        ],
        against=comparisons,
        flags=outcome.steps.raised(rule.flags),
    )


def _on_first_decision(first: int, year: int) -> list[str]:
    return [f"The rule is taken to have set its first TAC for {first}."] if first < year else []


def _calendar_year(year: object) -> int:
    try:
        whole: int = convert(year, int)
    except InputError as error:
        raise InputError(f"the year {error}") from None
    if not 1000 <= whole <= 2999:
        raise InputError(f"the year must be written in full, such as 2008, not {whole}.")
    return whole
