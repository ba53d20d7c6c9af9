"""Working out whether a table writes its decimals with a point or a comma."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice

from mse_core.tables.cells import Cell
from mse_core.tables.headers import Match
from mse_core.tables.numbers import MIXED, readings, split_unit

_VOTERS = 25


def decimal_marks(
    cells: Mapping[Match, Sequence[Cell]], point_is_usual: bool
) -> dict[Match, str | None]:
    """Return each column's decimal mark: by its own cells, or else by the other columns'.

    A number such as 4.5e-05 is only a hint, since programs write those with a point even where
    the other numbers have commas.
    """
    texts = {
        match: [cell for cell in distinct if isinstance(cell, str)]
        for match, distinct in cells.items()
        if match.column.kind in ("mass", "number", "share")
    }
    proved = {match: _usual_mark(own, False, point_is_usual) for match, own in texts.items()}
    hinted = {
        match: proved[match] or _usual_mark(own, True, point_is_usual)
        for match, own in texts.items()
    }
    anywhere = set(filter(None, proved.values())) or set(filter(None, hinted.values()))
    settled: dict[Match, str | None] = {}
    for match, own in texts.items():
        written, mark = "".join(own), hinted[match]
        if not proved[match] and len(anywhere) == 1 and min(anywhere) in written:
            mark = min(anywhere)
        marks = {mark} if mark else anywhere
        if not marks and point_is_usual and "," not in written:
            marks = {"."}
        settled[match] = min(marks) if len(marks) == 1 else None
    return settled


def _usual_mark(texts: Iterable[str], exponents: bool, point_is_usual: bool) -> str | None:
    """Return the mark that most cells prove, as 0,5 and 1.234.567 prove the comma.

    It is a vote so that one mistyped cell, which may never be read, cannot change the others.
    """
    numbers = (split_unit(text)[0] for text in texts if "," in text or "." in text)
    fitting = (readings(number) for number in numbers if ("e" in number.lower()) == exponents)
    votes = Counter(islice((min(marks) for marks in fitting if len(marks) == 1), _VOTERS))
    if votes["."] != votes[","]:
        return max(votes, key=votes.__getitem__)
    return None if not votes else "." if point_is_usual else MIXED
