"""Tables as plain data, which the page's template lays out."""

from collections.abc import Sequence

import attrs

from mse_core.results.formatting import format_estimate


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
        cls, value: float, se: float, *, mark: str = "", note: str = "", tone: str = ""
    ) -> "Entry":
        return cls(*format_estimate(value, se), mark, note, tone)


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
