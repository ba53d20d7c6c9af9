"""Tables as plain data, which the page's template lays out."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import attrs

from mse_core.results.formatting import format_estimate
from mse_core.results.study import Study

if TYPE_CHECKING:
    from mse_core.plots.view import View


@attrs.frozen
class Entry:
    """One cell. A `tone` shades it, and always comes with a `mark` or a `note` that says why."""

    text: str
    error: str = ""
    mark: str = ""
    note: str = ""
    tone: str = ""
    colour: str = ""

    @classmethod
    def of(
        cls,
        value: float,
        se: float,
        unit: str = "",
        *,
        mark: str = "",
        note: str = "",
        tone: str = "",
    ) -> "Entry":
        return cls(*format_estimate(value, se, unit), mark, note, tone)

    @classmethod
    def of_change(cls, value: float, se: float, *, note: str = "", tone: str = "") -> "Entry":
        text, error = format_estimate(value, se)
        return cls("+" * (value > 0 and text.strip("0.") != "") + text, error, note=note, tone=tone)


UNDEFINED = Entry("–")


@attrs.frozen
class Table:
    """The first cell of a row is its heading. A row with no other cell heads a group."""

    caption: str
    columns: Sequence[Entry]
    rows: Sequence[Sequence[Entry]]
    notes: Sequence[str] = ()
    folded: bool = False
    of_words: bool = False


def with_unit(name: str, unit: str) -> str:
    return name if unit in ("1", "") else f"{name} ({unit})"


def statistic_entry(study: Study, trial: str, statistic: str, note: str = "") -> Entry:
    meaning = study.meaning(trial, statistic)
    return Entry(with_unit(meaning.label, meaning.unit), note=note)


def procedure_entry(view: "View", procedure: str, note: str = "") -> Entry:
    return Entry(procedure, note=note, colour=view.looks[procedure].colour)
