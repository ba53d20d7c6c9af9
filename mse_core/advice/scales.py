"""Noticing real data that are on another scale than the rule expects."""

import math
from collections.abc import Callable, Iterator

from mse_core.advice.applying import Outcome
from mse_core.advice.inputs import YearlyTable
from mse_core.errors import MseError
from mse_core.tables.cells import quoted, spaced

# Far enough to cross any threshold, and powers of two so that they round nothing.
_OTHER_SCALES = (2.0**30, 2.0**-30)


def far_apart(outcome: Outcome, table: YearlyTable) -> Iterator[str]:
    """Yield a warning for each of the rule's checks of scale that fails."""
    for check in dict.fromkeys(outcome.steps.scale_checks):
        (name, level), value = check.against or table.last_tac(), check.value
        # A zero is the same on every scale.
        if value > 0 and level > 0 and not 1 / check.factor <= value / level <= check.factor:
            yield (
                f"{check.label} is {_figure(value)}, but {name} is {_figure(level)}. They differ "
                f"by more than a factor of {check.factor:g}, so they may be in different units, "
                "and then the advice is wrong. Check both before you use it."
            )


def unstated_units(
    outcome: Outcome, table: YearlyTable, rerun: Callable[[YearlyTable], Outcome]
) -> Iterator[str]:
    """Yield a note on each series whose unit is not given, although it decides the advice."""

    def moves(name: str, factor: float) -> bool:
        try:
            advice = rerun(table.rescaled(name, factor)).advice
        except MseError:
            return True
        # A rule that fits a model ends its search at a slightly different place.
        return not all(
            math.isclose(advice.get(key, 0.0), tonnes, rel_tol=0.01)
            for key, tonnes in outcome.advice.items()
        )

    for name in dict.fromkeys(used.series for used in outcome.inputs):
        if table.lacks_unit(name) and any(moves(name, factor) for factor in _OTHER_SCALES):
            yield (
                f"The advice depends on the unit of {quoted(table.table.header(name))}, and its "
                "numbers were used as they stand. If they are masses, end that header in _t, _kt "
                "or _kg, so that they are converted to tonnes."
            )


def _figure(value: float) -> str:
    return spaced(value, ".0f" if value >= 1000 else ".4g")
