"""The parts of a piece of advice as tables and paragraphs, for any medium."""

import math
from collections.abc import Iterator, Mapping, Sequence
from html import escape

import attrs

from mse_core.advice.assumptions import Assumption
from mse_core.advice.comparison import Comparison
from mse_core.advice.inputs import Input
from mse_core.advice.recording import Step
from mse_core.tables.cells import spaced


@attrs.frozen
class TextTable:
    """A table whose first `text_columns` are words and whose others are numbers."""

    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1

    def __str__(self) -> str:
        lines = [self.headers, *self.rows]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        signs = ["<" if index < self.text_columns else ">" for index in range(len(widths))]
        formats = [f"{sign}{width}" for sign, width in zip(signs, widths, strict=True)]
        return "\n".join(
            [self.title, *("  ".join(map(format, x, formats)).rstrip() for x in lines)]
        )

    def html(self) -> str:
        def row(cells: Sequence[str], tag: str) -> str:
            sides = ["left"] * self.text_columns + ["right"] * (len(cells) - self.text_columns)
            pairs = zip(cells, sides, strict=True)
            return "".join(f'<{tag} style="text-align:{s}">{escape(c)}</{tag}>' for c, s in pairs)

        body = "".join(f"<tr>{row(cells, 'td')}</tr>" for cells in self.rows)
        head = f"<thead><tr>{row(self.headers, 'th')}</tr></thead>"
        return f"<h4>{escape(self.title)}</h4><table>{head}<tbody>{body}</tbody></table>"


Section = TextTable | str


def of_inputs(inputs: Sequence[Input]) -> Iterator[Section]:
    rows = [
        [
            used.series,
            str(used.year),
            f"row {used.row}, {used.column}" if used.row else used.column,
            _with_unit(spaced(used.value) if used.row else _figure(used.value), used.unit),
        ]
        for used in inputs
    ]
    if rows:
        yield TextTable("Inputs used", ["Series", "Year", "Read from", "Value"], rows, 3)


def of_steps(steps: Sequence[Step]) -> Iterator[Section]:
    if rows := [_step(step) for step in steps if step.kind != "flag" or step.applies]:
        yield TextTable("Working", ["Step", "Limit", "Applies", "Value"], rows)


def of_advice(advice: Mapping[str, float], year: int) -> Iterator[Section]:
    if rows := [[name, spaced(tonnes, ".1f")] for name, tonnes in advice.items()]:
        yield TextTable(f"Advice for {year}", ["Name", "Tonnes"], rows)


def of_assumed(assumed: Sequence[Assumption]) -> Section:
    if not assumed:
        return "No assumed default affected this advice."
    return TextTable(
        "Assumed defaults that affected this advice (change them with --set)",
        ["Parameter", "Meaning", "Why assumed", "Value"],
        [[a.name, a.description, a.reason, _with_unit(_figure(a.value), a.unit)] for a in assumed],
        3,
    )


def of_comparisons(comparisons: Sequence[Comparison]) -> Iterator[Section]:
    for series in dict.fromkeys(each.series for each in comparisons):
        trials = [each for each in comparisons if each.series == series]
        new = trials[0]
        yield TextTable(
            f"{series} of {new.year}, {_figure(new.value)}, "
            f"against the simulations of '{new.procedure}'",
            ["Trial", "2.5%", "Median", "97.5%", "Percentile", "Central 95%"],
            [
                [
                    each.trial,
                    *map(_figure, (each.lower, each.median, each.upper)),
                    f"{each.percentile:.1f}",
                    "OUTSIDE" if each.outside else "inside",
                ]
                for each in trials
            ],
        )
    if outside := dict.fromkeys(f"{c.series} of {c.year}" for c in comparisons if c.outside):
        yield (
            f"Outside the central 95%: {', '.join(outside)}. "
            "Consider whether exceptional circumstances apply."
        )
    elif comparisons:
        yield "Every observation that was compared lies inside the central 95%."


def _step(step: Step) -> list[str]:
    if step.kind == "value":
        return [step.label, "", "", _with_unit(_figure(step.value), step.unit)]
    if step.kind in ("branch", "flag"):
        label = f"Flag: {step.label}" if step.kind == "flag" else step.label
        return [label, "", "YES" if step.applies else "no", ""]
    limit = f"{'>=' if step.kind == 'at least' else '<='} {_figure(step.limit)}"
    return [step.label, limit, "BINDS" if step.applies else "no", _figure(step.value)]


def _figure(value: object) -> str:
    if isinstance(value, list | tuple):
        return "; ".join(map(_figure, value))
    if value is None:
        return "not set"
    if not isinstance(value, float):
        return str(value)
    if math.isnan(value):
        return "none"
    return spaced(value, ".0f" if abs(value) >= 10_000 else ".6g")


def _with_unit(figure: str, unit: str) -> str:
    return (
        figure if unit in ("", "1", "any") or figure in ("not set", "none") else f"{figure} {unit}"
    )
