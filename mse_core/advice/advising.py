"""Real advice: the rule that was simulated, applied to a table."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs

from mse_core.advice.applying import apply_rule
from mse_core.advice.assumptions import Assumption, assumptions_that_matter
from mse_core.advice.comparison import Comparison, compare_with_simulations
from mse_core.advice.inputs import Input, YearlyTable
from mse_core.advice.recording import Step
from mse_core.bundled_files import find_file
from mse_core.conversion import convert
from mse_core.discovery.registry import Registry
from mse_core.errors import DoubtfulInputWarning, InputError, PluginError, blamed_on
from mse_core.files import exists
from mse_core.interfaces.observations import Series
from mse_core.interfaces.procedure import ManagementProcedure
from mse_core.interfaces.record import as_plain_data, kind_of
from mse_core.tables import TableFormat
from mse_core.tables.reading import Source

if TYPE_CHECKING:
    from mse_core.results.reading import Results


@attrs.frozen(kw_only=True)
class AdviceReport:
    """One year's advice, with all that is needed to check it."""

    procedure: Mapping[str, Any]
    """The rule's kind and every parameter."""

    year: int
    table: str

    advice: Mapping[str, float]
    """Tonnes by name, not rounded."""

    inputs: Sequence[Input]
    steps: Sequence[Step]
    assumed: Sequence[Assumption]
    warnings: Sequence[str]
    notes: Sequence[str]

    against: Sequence[Comparison]
    """Where each new observation lies among the simulated ones, if results were given."""


def advise(
    procedure: ManagementProcedure | str | Mapping[str, Any],
    table: Source,
    year: int,
    *,
    reading: TableFormat | None = None,
    plugins: Iterable[str | Path] = (),
    against: "Results | str | Path | None" = None,
    against_trial: str | None = None,
    against_procedure: str | None = None,
) -> AdviceReport:
    """Return a procedure's advice for `year`.

    `procedure` is an object, a kind, or a mapping of `kind` and parameters as in a scenario;
    `plugins` are local files that define further kinds. `table` is a file, a bundled example's
    name, a DataFrame or a mapping of header to values. `against` is a finished evaluation, or
    its folder, with whose simulated observations the new ones are compared.
    """
    chosen = set(procedure) if isinstance(procedure, Mapping) else set()
    rule: ManagementProcedure = (
        procedure
        if isinstance(procedure, ManagementProcedure)
        else Registry(map(Path, plugins)).build("procedure", procedure)
    )
    year = _calendar_year(year)
    if against is None and (against_trial or against_procedure):
        raise InputError("a trial or procedure to compare with needs results: add --against DIR.")
    if isinstance(table, str | os.PathLike) and not exists(table):
        table = find_file(os.fspath(table), ".csv")

    known = YearlyTable(table, _needs(rule), rule.stock, year, reading)
    outcome = apply_rule(rule, known, year)
    assumed = assumptions_that_matter(
        rule, outcome, lambda changed: apply_rule(changed, known, year), chosen
    )
    doubts = list(filter(None, map(known.doubt, outcome.inputs)))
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
        notes=[*known.table.notes, *notes],
        against=comparisons,
    )


def _calendar_year(year: object) -> int:
    try:
        whole: int = convert(year, int)
    except InputError as error:
        raise InputError(f"the year {error}") from None
    if not 1000 <= whole <= 2999:
        raise InputError(f"the year must be written in full, such as 2008, not {whole}.")
    return whole


def _needs(procedure: ManagementProcedure) -> Sequence[Series]:
    with blamed_on(f"procedure '{kind_of(procedure)}'"):
        needs = procedure.needs
        if not isinstance(needs, Sequence) or not all(isinstance(need, Series) for need in needs):
            raise PluginError('its `needs` must be a list such as [Series("survey")].')
        return needs
