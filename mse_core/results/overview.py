"""How results show themselves at a prompt and in a notebook."""

import textwrap
from collections.abc import Sequence
from html import escape

import pandas as pd

from mse_core.results.formatting import with_error
from mse_core.results.records import Records

_MOST_NAMES = 8
_MOST_ROWS = 30
_WIDTH = 100
_NEXT = (
    "Use .performance for every statistic, .trajectories() for a tidy table by year, and "
    "[trial] for a trial's arrays."
)


def as_text(results: Records) -> str:
    caption, table = _headline(results)
    shown = table.to_string(max_rows=_MOST_ROWS, line_width=_WIDTH)
    facts, notes = (
        [textwrap.fill(line, _WIDTH) for line in lines]
        for lines in (_facts(results), _notes(results))
    )
    return "\n".join([f"Results: {results.title}", *facts, "", caption, shown, "", *notes])


def as_html(results: Records) -> str:
    caption, table = _headline(results)
    facts, notes = ("<br>".join(map(escape, lines)) for lines in (_facts(results), _notes(results)))
    # These classes stop a notebook from reading a name with dollar signs as mathematics.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(results.title)}</b><br>{facts}'
        f"</p><p>{escape(caption)}</p>{table.to_html(max_rows=_MOST_ROWS, border=0)}"
        f"<p><small>{notes}</small></p></div>"
    )


def kept_in_words(kept: int) -> str:
    return f"Trajectories are kept for {f'only the first {kept:,}' if kept else 'none'}."


def _facts(results: Records) -> list[str]:
    scenario = results.scenario
    scope = f"Simulations: {results.sims:,}. Years: {scenario['years']}. Seed: {scenario['seed']}."
    if results.kept < results.sims:
        scope += f" {kept_in_words(results.kept)}"
    return [scope, _names("Trials", results.trials), _names("Procedures", results.procedures)]


def _notes(results: Records) -> list[str]:
    return [*results.notes[:_MOST_NAMES], *_more(results.notes, "See .notes for {} more."), _NEXT]


def _names(heading: str, names: Sequence[str]) -> str:
    return f"{heading}: " + ", ".join([*names[:_MOST_NAMES], *_more(names, "and {} more")])


def _more(items: Sequence[str], wording: str) -> list[str]:
    return [wording.format(len(items) - _MOST_NAMES)] if len(items) > _MOST_NAMES else []


def _headline(results: Records) -> tuple[str, pd.DataFrame]:
    """Return the headline statistics by procedure, and a caption that says where they are from."""
    weights, rows, place = results.reference_weights, results.reference_set, "the reference set"
    if len(weights) < 2 or not rows.statistic.isin(results.headline).any():
        trial, rows = next(iter(weights or results)), results.performance
        rows, place = rows[rows.trial == trial], f"trial {trial}"
    columns: dict[str, dict[str, str]] = {}
    for name in results.headline:
        for row in rows[rows.statistic == name].to_dict("records"):
            heading = name if row["units"] == "1" else f"{name} ({row['units']})"
            error = row.get("se_with_draws", row["se"])  # Format 1 lacks the whole error.
            columns.setdefault(heading, {})[row["procedure"]] = with_error(
                row["value"], error, row["units"]
            )
    table = pd.DataFrame(columns, index=results.procedures).fillna("–")
    return f"Headline statistics in {place}, ± one standard error:", table
