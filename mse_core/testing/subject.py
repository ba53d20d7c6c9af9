"""The plug-in under test, with its cases and what it first returned for each."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from mse_core.discovery.entries import Category
from mse_core.errors import MseError, PluginError, blamed_on, located
from mse_core.interfaces.checks import first_place
from mse_core.interfaces.record import kind_of
from mse_core.testing.allocator_cases import allocator_cases
from mse_core.testing.cases import Attempt, Case, Outputs
from mse_core.testing.model_cases import model_cases
from mse_core.testing.procedure_cases import procedure_cases
from mse_core.testing.setting import Setting
from mse_core.testing.statistic_cases import statistic_cases

_CASES: dict[Category, Callable[[Any, Setting], list[Case]]] = {
    "operating model": model_cases,
    "procedure": procedure_cases,
    "allocator": allocator_cases,
    "statistic": statistic_cases,
}


@attrs.frozen(slots=False, eq=False)
class Subject:
    """A plug-in of any of the four categories."""

    plugin: Any
    category: Category
    setting: Setting

    @cached_property
    def cases(self) -> Sequence[Case]:
        with blamed_on(f"{self.category} '{kind_of(self.plugin)}'"):
            return _CASES[self.category](self.plugin, self.setting)

    @cached_property
    def first_results(self) -> dict[str, Outputs | MseError]:
        """By case, the outputs of a plain run or the error that stopped it."""
        results: dict[str, Outputs | MseError] = {}
        for case in self.cases:
            try:
                with located(f"With {case.label}"):
                    results[case.label] = case.run(self.plugin, Attempt())
            except MseError as error:
                results[case.label] = error
        return results

    def first_outputs(self, case: Case) -> Outputs:
        result = self.first_results[case.label]
        if isinstance(result, MseError):
            raise result
        return result

    def require_same(self, how: str, attempts: Iterable[Attempt], plugin: Any = None) -> None:
        """Run each case in these ways, and refuse any change from its first outputs."""
        for attempt in attempts:
            for case in self.cases:
                with located(f"With {case.label}, {how}"):
                    outputs = case.run(self.plugin if plugin is None else plugin, attempt)
                    _compare(self.first_outputs(case), outputs, attempt)


def _compare(first: Outputs, second: Outputs, attempt: Attempt) -> None:
    shorter = attempt.years < Attempt().years
    for name in second if shorter else {**first, **second}:
        # The loop reads a side limit that is left out as zero.
        known = first[name].take(attempt.columns, axis=-1) if name in first else 0 * second[name]
        found = second.get(name, 0 * known)
        if found.shape != known.shape:
            raise PluginError(f"{name} has the shape {found.shape}, not {known.shape}.")
        # NumPy adds up a single column in another order, so real advice may round differently.
        same = np.isclose(found, known, 1e-9, 1e-6) if attempt.real_advice else found == known
        same |= np.isnan(found) & np.isnan(known)
        if not same.all():
            raise PluginError(
                f"{name}, {first_place(~same, attempt.columns, None)}, changed from "
                f"{known[~same][0]} to {found[~same][0]}."
            )
