"""One call of a rule on real observations."""

from collections.abc import Mapping

import attrs
import numpy as np

from mse_core.advice.inputs import Input, LoggedSeries, TableError, YearlyTable
from mse_core.advice.recording import RecordedSteps
from mse_core.errors import PluginError, blame
from mse_core.interfaces.decision import Decision, checked_advice
from mse_core.interfaces.observations import Observations
from mse_core.interfaces.procedure import ManagementProcedure
from mse_core.interfaces.record import kind_of
from mse_core.interfaces.reopening import NEVER_REOPENS, can_close_for_ever


@attrs.frozen
class Outcome:
    """What a rule advised, in tonnes by name, with what it read and did."""

    advice: Mapping[str, float]
    inputs: list[Input]
    steps: RecordedSteps
    gaps: frozenset[tuple[str, int]] = frozenset()


def apply_rule(
    procedure: ManagementProcedure, table: YearlyTable, year: int, first_decision: int
) -> Outcome:
    """Call the rule as the closed loop does, with a batch of one."""
    log: list[Input] = []
    gaps: set[tuple[str, int]] = set()
    steps = RecordedSteps.of(procedure)
    data = _observations(procedure, table, year, first_decision, steps, log, gaps)
    try:
        decision = checked_advice(procedure.advise(data), procedure.areas, np.arange(1))
        advice = named_advice(decision, procedure)
    except TableError:
        raise
    except Exception as error:
        raise blame(f"procedure '{kind_of(procedure)}' for {year}", error) from error
    order = list(table.needs)
    inputs = sorted(set(log), key=lambda used: (order.index(used.series), used.year))
    return Outcome(advice, inputs, steps, frozenset(gaps))


def closed_for_ever(
    procedure: ManagementProcedure,
    table: YearlyTable,
    year: int,
    first_decision: int,
    outcome: Outcome,
) -> list[str]:
    """Return a warning if the TAC is zero and the rule could never raise it again."""
    if next(iter(outcome.advice.values())) > 0:
        return []
    data = _observations(procedure, table, year, first_decision, RecordedSteps(), [], set())
    is_trapped = can_close_for_ever(procedure, data, procedure.stock, is_closed=True)
    return [f"The TAC is zero. {NEVER_REOPENS}"] if is_trapped else []


def _observations(
    procedure: ManagementProcedure,
    table: YearlyTable,
    year: int,
    first_decision: int,
    steps: RecordedSteps,
    log: list[Input],
    gaps: set[tuple[str, int]],
) -> Observations:
    needs = {series.name: series for series in procedure.needs}
    return Observations(
        year=year,
        size=1,
        first_decision=first_decision,
        steps=steps,
        needs=needs,
        values={name: LoggedSeries(table, name, log) for name in needs},
        with_gaps={name: LoggedSeries(table, name, log, gaps) for name in needs},
    )


def named_advice(decision: Decision, procedure: ManagementProcedure) -> dict[str, float]:
    """Return one simulation's advice in tonnes by name, the whole TAC first."""
    tac = f"{procedure.stock}_tac" if procedure.stock else "tac"
    advice = {tac: decision.tac}
    if len(procedure.areas) > 1:
        by_area = zip(procedure.areas, decision.area_tac, strict=True)
        advice |= {f"{tac}_{area}": tonnes for area, tonnes in by_area}
    if clash := advice.keys() & decision.limits.keys():
        raise PluginError(f"its side limit '{clash.pop()}' has the name of its TAC. Rename it.")
    return {name: float(tonnes[0]) for name, tonnes in {**advice, **decision.limits}.items()}
