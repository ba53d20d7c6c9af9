"""The message on columns that a table lacks."""

import difflib
import re
from collections.abc import Sequence

from mse_core.tables.cells import quoted
from mse_core.tables.columns import Column
from mse_core.tables.format import TableFormat, either
from mse_core.tables.units import header_key, is_unit

# Any other word, such as west or cv, may make a header that of another series.
_NEUTRAL_WORDS = {
    "total",
    "annual",
    "biomass",
    "estimate",
    "index",
    "name",
    "code",
    "id",
    "no",
    "of",
    "in",
}


def no_such_column(
    absent: Sequence[Column], spare_headers: Sequence[str], reading: TableFormat | None = None
) -> str:
    """Return a message on absent columns, with the header that was meant if that is likely."""
    reading = reading or TableFormat()
    told = {header_key(name): header for name, header in reading.columns.items()}
    sought = [told.get(header_key(each.name), each.usual_header) for each in absent]
    sentences = [f"there is no column {' or '.join(sought[:8])}."]
    unexplained = []
    for column, header in zip(absent[:8], sought, strict=False):
        if likely := next((spare for spare in spare_headers if _is_likely(header, spare)), None):
            cure = either("rename it", reading.cure("columns", likely, column.name))
            sentences.append(f"If {quoted(likely)} is {column.usual_header}, {cure}.")
        else:
            unexplained.append(column)
    if unexplained and spare_headers:
        more = " and more" * (len(spare_headers) > 20)
        setting = reading.cure("columns", "HEADER", unexplained[0].name)
        sentences += [
            f"The other headers are {', '.join(map(quoted, spare_headers[:20]))}{more}.",
            f"{either('Add what is missing', setting)}.",
        ]
    elif unexplained:
        sentences.append("Add what is missing to the header row.")
    sentences += dict.fromkeys(column.if_absent for column in unexplained if column.if_absent)
    return " ".join(sentences)


def _is_likely(sought: str, header: str) -> bool:
    """Return whether a header has the same words, in any order and allowing slips of typing."""
    ours, theirs = (
        [word for word in re.findall(r"\d+|[^\W\d_]+", text.casefold()) if not is_unit(word)]
        for text in (sought, header)
    )
    found = [next((other for other in theirs if _is_slip(word, other)), None) for word in ours]
    return bool(ours) and None not in found and set(theirs) - set(found) <= _NEUTRAL_WORDS


def _is_slip(word: str, other: str) -> bool:
    if word.isdigit() or word[0] != other[0]:
        return word == other
    return (
        sorted(word) == sorted(other) or difflib.SequenceMatcher(None, word, other).ratio() >= 0.8
    )
