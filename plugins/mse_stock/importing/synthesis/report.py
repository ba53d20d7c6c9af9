"""The sections and tables of a Report.sso, found by their names."""

import re
from collections.abc import Iterator, Sequence

import attrs
import numpy as np

from mse_core import Array, InputError

# The names of version 3.24, and of 3.30 where they differ in more than case.
_SYNONYMS = {"gender": "sex", "year": "yr", "spawn_bio": "spawnbio", "with_env": "with_regime"}
_BLANK_LINE = re.compile(rb"\n[ \t\r]*\n")
_LINE = re.compile(rb"[^\n]+")


def number(text: str) -> float:
    """Return a number, or NaN for a mark such as `_`, `NA` or `-1.#IND`."""
    try:
        value = float(text)
    except ValueError:
        return np.nan
    return value if abs(value) < 1e100 else np.nan


@attrs.frozen(eq=False)
class Table:
    """The rows under one header. Each is kept as a line, and split when it is wanted."""

    section: str
    header: list[str]
    lines: list[str]

    def position(self, column: str) -> int:
        if column not in self.header:
            raise InputError(f"its table {self.section} has no column '{column}'.")
        return self.header.index(column)

    def text(self, *columns: str) -> list[tuple[str, ...]]:
        """Return these columns of each row. A cell that a row lacks is empty."""
        positions = [self.position(column) for column in columns]
        width = max(positions) + 1
        rows = (line.split(None, width) + [""] * width for line in self.lines)
        return [tuple(row[at] for at in positions) for row in rows]

    def numbers(self, *columns: str) -> Array:
        """Return these columns, (row, column)."""
        rows = [[number(cell) for cell in row] for row in self.text(*columns)]
        return np.array(rows).reshape(-1, len(columns))

    def by_age(self, *keys: str) -> "ByAge":
        return ByAge(self, dict(zip(self.text(*keys), self.lines, strict=True)))


@attrs.frozen(eq=False)
class ByAge:
    """Rows that end in a value for each age, by the text of their first columns."""

    table: Table
    lines: dict[tuple[str, ...], str]

    @property
    def ages(self) -> int:
        return len(self.table.header) - self.table.position("0")

    def has(self, *key: object) -> bool:
        return tuple(map(str, key)) in self.lines

    def row(self, *key: object) -> Array:
        words, first = tuple(map(str, key)), self.table.position("0")
        try:
            values = np.array(self.lines[words].split()[first : len(self.table.header)], float)
        except (KeyError, ValueError):
            values = np.zeros(0)
        if len(values) < self.ages or not 0 <= values.min() <= values.max() < 1e100:
            raise InputError(f"its table {self.table.section} has no whole row {' '.join(words)}.")
        return values


class Report:
    """The text of a report. A section runs from its heading to the next blank line."""

    def __init__(self, content: bytes | bytearray) -> None:
        self._content = content
        self._spans: dict[str, tuple[int, int] | None] = {}

    def has(self, section: str) -> bool:
        return self._span(section) is not None

    def lines(self, section: str) -> Iterator[str]:
        if (span := self._span(section)) is None:
            raise InputError(
                f"it has no table {section}. It may be cut short, or else write it again with "
                "full detail: the fifth line of starter.ss must be 1."
            )
        return (line[0].decode("latin-1") for line in _LINE.finditer(self._content, *span))

    def table(self, section: str, *columns: str) -> Table:
        """Return the section's first table whose header has these columns, in lower case."""
        lines = self.lines(section)
        for line in lines:
            header = [_SYNONYMS.get(word, word) for word in line.lower().split()]
            if set(columns) <= set(header):
                rows = []
                for row in lines:
                    if row.lstrip().startswith("#"):
                        break
                    rows.append(row)
                return Table(section, header, rows)
        raise InputError(f"its table {section} has no header with {', '.join(columns)}.")

    def after(self, section: str, *labels: str) -> list[str]:
        """Return the words that follow the first of `labels` to appear, or none."""
        pattern = re.compile(rf"(?:^|\s)(?:{'|'.join(labels)}):?\s+(.*)", re.IGNORECASE)
        found = (pattern.search(line) for line in self.lines(section))
        return next((match[1].split() for match in found if match), [])

    def value(self, section: str, *labels: str, otherwise: float | None = None) -> float:
        value = number(next(iter(self.after(section, *labels)), ""))
        if np.isnan(value) and otherwise is None:
            raise InputError(f"its table {section} has no value for {labels[0]}.")
        return otherwise if otherwise is not None and np.isnan(value) else value

    def anywhere(self, label: str) -> str:
        """Return the rest of the line on which `label` last appears."""
        start = self._content.rfind(label.encode())
        line = _LINE.match(self._content, start) if start >= 0 else None
        return line[0][len(label) :].decode("latin-1").strip() if line else ""

    def _span(self, section: str) -> tuple[int, int] | None:
        if section not in self._spans:
            self._spans[section] = self._search(section)
        return self._spans[section]

    def _search(self, section: str) -> tuple[int, int] | None:
        """Take the last heading that has numbers under it, unlike one in the table of contents."""
        content, name, end = self._content, section.encode(), len(self._content)
        # Only this heading has words glued to it.
        ending = rb"" if section == "Biology_at_age" else rb"\s"
        heading = re.compile(rb"\n *" + re.escape(name) + ending)
        for _ in range(1000):
            if (end := content.rfind(name, 0, end)) < 0:
                break
            if heading.match(content, max(content.rfind(b"\n", max(end - 9, 0), end), 0)):
                if (blank := _BLANK_LINE.search(content, end)) is None:
                    raise InputError(f"it is cut short, within the table {section}.")
                if re.compile(rb"\s\d+\s").search(content, end, blank.start()):
                    return end, blank.start()
        return None


def relative_f(forecast_report: bytes | bytearray, seasons: int) -> Sequence[Sequence[float]]:
    """Return the benchmarks' split of F, by season and fleet, from Forecast-report.sso."""
    start = forecast_report.find(b"Bmark_relF")
    lines = forecast_report[start : start + 10**5].decode("latin-1").splitlines()[1 : seasons + 1]
    return [[number(word) for word in line.split()] for line in lines] if start >= 0 else []
