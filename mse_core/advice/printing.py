"""Advice for the terminal: inputs, working, advice, and what it rests on."""

from collections.abc import Sequence

from mse_core.advice.advising import AdviceReport
from mse_core.advice.comparison import Comparison
from mse_core.advice.inputs import spaced
from mse_core.advice.recording import Step
from mse_core.console import print_table, say


def print_advice(report: AdviceReport, changed: Sequence[str] = ()) -> None:
    """Print a report. `changed` are the user's settings, as they were typed."""
    settings = f" with {', '.join(changed)}" if changed else ""
    say(f"{report.procedure['kind']}{settings}, applied for {report.year} to {report.table}\n")
    if report.inputs:
        print_table(
            ["Series", "Year", "Read from", "Value"],
            [
                [
                    used.series,
                    str(used.year),
                    f"row {used.row}, {used.column}",
                    _with_unit(spaced(used.value), used.unit),
                ]
                for used in report.inputs
            ],
            title="Inputs used",
            text_columns=3,
        )
    if steps := [step for step in report.steps if step.kind != "flag" or step.applies]:
        print_table(["Step", "Limit", "Applies", "Value"], map(_step, steps), title="Working")
    print_table(
        ["Name", "Tonnes"],
        [[name, spaced(tonnes, ".1f")] for name, tonnes in report.advice.items()],
        title=f"Advice for {report.year}",
    )
    _print_assumed(report)
    if report.against:
        _print_comparisons(report.against)
    for note in report.notes:
        say(note)


def _step(step: Step) -> list[str]:
    if step.kind == "value":
        return [step.label, "", "", _with_unit(_figure(step.value), step.unit)]
    if step.kind in ("branch", "flag"):
        label = f"Flag: {step.label}" if step.kind == "flag" else step.label
        return [label, "", "YES" if step.applies else "no", ""]
    limit = f"{'>=' if step.kind == 'at least' else '<='} {_figure(step.limit)}"
    return [step.label, limit, "BINDS" if step.applies else "no", _figure(step.value)]


def _print_assumed(report: AdviceReport) -> None:
    if not report.assumed:
        say("No assumed default affected this advice.\n")
        return
    print_table(
        ["Parameter", "Meaning", "Why assumed", "Value"],
        [
            [
                default.name,
                default.description,
                default.reason,
                _with_unit(_figure(default.value), default.unit),
            ]
            for default in report.assumed
        ],
        title="Assumed defaults that affected this advice (change them with --set)",
        text_columns=3,
    )


def _print_comparisons(comparisons: Sequence[Comparison]) -> None:
    for series in dict.fromkeys(each.series for each in comparisons):
        trials = [each for each in comparisons if each.series == series]
        new = trials[0]
        print_table(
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
            title=f"{series} of {new.year}, {_figure(new.value)}, "
            f"against the simulations of '{new.procedure}'",
        )
    if outside := dict.fromkeys(f"{c.series} of {c.year}" for c in comparisons if c.outside):
        say(
            f"Outside the central 95%: {', '.join(outside)}. "
            "Consider whether exceptional circumstances apply."
        )
    else:
        say("Every observation that was compared lies inside the central 95%.")


def _figure(value: object) -> str:
    if isinstance(value, list | tuple):
        return "; ".join(map(_figure, value))
    if not isinstance(value, float):
        return str(value)
    return spaced(value, ".0f" if abs(value) >= 10_000 else ".6g")


def _with_unit(figure: str, unit: str) -> str:
    return figure if unit in ("", "1") else f"{figure} {unit}"
