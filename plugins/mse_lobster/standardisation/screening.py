"""Keeping count of the sets that are left out, and why."""

from collections import Counter
from typing import Any

import attrs
from numpy.typing import NDArray

from mse_core.tables import Table
from mse_lobster.records import Mask, refuse_where


@attrs.define(eq=False)
class Screening:
    """The sets that are left, and by reason how many went. None: the rule could not be applied.

    A set counts once, under the first reason that fits.
    """

    table: Table
    drop_incomplete: bool
    kept: Mask
    excluded: dict[str, int | None] = attrs.field(factory=dict)
    notes: list[str] = attrs.field(factory=list)
    lacking: Counter[str] = attrs.field(factory=Counter)

    def need(self, column: str, where: Mask | bool = True) -> NDArray[Any]:
        """Return a column, having dropped or refused the sets that are left and lack its value."""
        values = self.table.check(column, self.kept & where)
        absent = self.table.missing(column) & self.kept & where
        if not self.drop_incomplete:
            problem = "the value is missing. Add it, or drop such sets with --drop-incomplete."
            refuse_where(self.table, absent, column, problem)
        else:
            self.lacking[self.table.header(column)] += int(absent.sum())
            self.excluded["incomplete"] = self.lacking.total()
            self.kept = self.kept & ~absent
        return values

    def all_notes(self) -> list[str]:
        """Return the notes, with one on what the incomplete sets lacked."""
        counts = ", ".join(f"{n:,} with no {header}" for header, n in self.lacking.items() if n)
        return [*self.notes, f"Dropped as incomplete: {counts}."] if counts else self.notes

    def drop(self, reason: str, applies: Mask) -> int:
        """Leave out the sets to which a reason applies, and return their number."""
        count = self.excluded[reason] = int((self.kept & applies).sum())
        self.kept = self.kept & ~applies
        return count

    def cannot_apply(self, reason: str, rule: str, cause: str) -> None:
        """Record that a rule was not applied."""
        self.excluded[reason] = None
        self.notes.append(f"The exclusion of {rule} was not applied: {cause}.")
