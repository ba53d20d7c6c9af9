"""The rows of data under a header, told from the notes among and below them."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

from mse_core.errors import InputError
from mse_core.tables.cells import WORD, Row, cell_text, is_missing, is_value
from mse_core.tables.headers import Match
from mse_core.tables.layout import Heading

_NOTE_OPENING = re.compile(
    r"(?i)[#*†]|(sources?|notes?|(grand )?totals?|sum|mean|average|median)\b(?!\d)"
)


class Body:
    """The numbered rows of data under a heading, each as wide as the header."""

    def __init__(self, heading: Heading, matches: Sequence[Match]) -> None:
        self._heading = heading
        years_first = sorted(matches, key=lambda match: match.column.kind != "year")
        self._value_positions = [at.position for at in years_first if at.column.kind != "text"]
        self._text_positions = {at.position for at in matches if at.column.kind == "text"}
        self._first_length = 0
        self.width = len(heading.headers)
        self.note_rows: list[int] = []
        """The rows that were left out as notes, once all have been read."""
        self.doubtful_rows: list[int] = []
        """Those of them that hold a value, and are not labelled as a total or a comment."""

    def __iter__(self) -> Iterator[tuple[int, Row]]:
        heading, width = self._heading, self.width
        key = self._value_positions[0] if self._value_positions else None
        may_have_notes = key is not None and heading.sheet.source != "memory"
        held: list[tuple[int, Row]] = []
        last_data_row = heading.last_row
        for number, row in islice(enumerate(heading.sheet.rows(), start=1), heading.last_row, None):
            if key is None or len(row) <= key or not is_value(row[key]):
                texts = [cell_text(cell) for cell in row]
                if _is_blank(texts) or texts == heading.headers:
                    continue
                if may_have_notes and self._is_note(texts, set_apart=number > last_data_row + 1):
                    if texts[0].startswith("#"):
                        self.note_rows.append(number)
                    else:
                        held.append((number, row))
                    continue
            if held:  # Data follow, so these were bad rows and not notes.
                yield from ((at, self._fitted(at, cells)) for at, cells in held)
                held.clear()
            self._first_length = self._first_length or len(row)
            last_data_row = number
            yield number, row if len(row) == width else self._fitted(number, row)
        self.note_rows += [number for number, _ in held]
        self.doubtful_rows += [number for number, row in held if self._may_be_data(row)]

    def _may_be_data(self, row: Row) -> bool:
        texts = [cell_text(cell) for cell in row]
        if _NOTE_OPENING.match(next(filter(None, texts)).lstrip("*†")):
            return False
        return any(is_value(texts[at]) for at in self._value_positions if at < len(texts))

    def _is_note(self, texts: Sequence[str], set_apart: bool) -> bool:
        """In doubt a row is data, and so is refused where a note would be lost in silence."""
        position, opening = next((at, text) for at, text in enumerate(texts) if text)
        if _NOTE_OPENING.match(opening):
            return True
        if not WORD.search(opening):
            return False
        values = sum(is_value(texts[at]) for at in self._value_positions if at < len(texts))
        if set_apart:
            return values <= 1 and 2 * values < len(self._value_positions)
        could_be_data = position in self._text_positions or self.width == 1
        return values == 0 and (len(opening.split()) > 4 or not could_be_data)

    def _fitted(self, number: int, row: Row) -> Row:
        width = self.width
        if len(row) > width:
            texts = [cell_text(cell) for cell in row]
            uneven = len(row) != self._first_length
            if any(texts[width:]) or (uneven and self._may_hold_split_number(texts)):
                raise InputError(
                    f"row {number} has {len(row)} cells and the header has {width}. Add the "
                    "missing header, or put quotes round a number that holds the separator."
                )
        return [*row[:width], *[""] * (width - len(row))]

    def _may_hold_split_number(self, texts: Sequence[str]) -> bool:
        return self._heading.sheet.separator in ", " and any(
            re.fullmatch(r"\d{1,3},\d+(\.\d+)?", ",".join(pair)) for pair in pairwise(texts)
        )


def _is_blank(texts: Sequence[str]) -> bool:
    """Return whether a row has no values, or is only a ruled line."""
    return all(is_missing(text) or re.fullmatch(r"[-=_~`*]{3,}", text) for text in texts)
