"""Advice for the terminal."""

from collections.abc import Sequence

from mse_core.advice.report import AdviceReport
from mse_core.console import print_table, say


def print_advice(report: AdviceReport, changed: Sequence[str] = ()) -> None:
    """Print a report. `changed` are the user's settings, as they were typed."""
    for part in report._sections(changed):
        if isinstance(part, str):
            say(f"{part}\n")
        else:
            print_table(part.headers, part.rows, title=part.title, text_columns=part.text_columns)
