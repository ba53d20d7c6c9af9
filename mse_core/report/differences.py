"""Tables of paired differences: between procedures, between trials, and between factors' levels."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import attrs

from mse_core.analysis.comparison import Cell, Row
from mse_core.plots.view import View
from mse_core.report.tables import UNDEFINED, Entry, Table, statistic_entry
from mse_core.report.wording import beyond_noise, to_settle
from mse_core.results.scores import Difference, rows_of
from mse_core.results.study import Study, place_in_words

_MOST_PAIRS = 15


def difference_tables(view: View) -> Iterator[Table]:
    study, trial = view.study, view.study.basis
    names = view.fishing if len(view.fishing) > 1 else view.shown
    pairs = list(combinations(names, 2))
    if len(pairs) > _MOST_PAIRS:
        pairs = [(study.baseline, name) for name in names if name != study.baseline]
    yield from _compared(
        study,
        f"Between procedures, in {place_in_words(trial)}",
        [(f"{other} − {base}", (trial, other), (trial, base)) for base, other in pairs],
    )
    # With many trials, only the scenario's first is paired with the others.
    first, *others = study.results.trials
    for name in view.fishing:
        rows = [(other, (other, name), (first, name)) for other in others]
        for table in _compared(study, f"Each trial less trial {first}, under {name}", rows):
            yield attrs.evolve(table, folded=True)


def _compared(
    study: Study, caption: str, pairs: Sequence[tuple[str, Cell, Cell]]
) -> Iterator[Table]:
    columns: dict[Entry, list[Entry]] = {}
    for name in study.featured:
        found = [study.difference(name, cell, minus) for _, cell, minus in pairs]
        if any(found):
            heading = statistic_entry(study, pairs[0][2][0], name)
            columns[heading] = [_entry(each, study.results.sims) for each in found]
    if columns:
        cells = zip(pairs, *columns.values(), strict=True)
        rows = [[Entry(label), *entries] for (label, _, _), *entries in cells]
        yield Table(caption, [Entry("Difference"), *columns], rows)


def _entry(difference: Difference | None, sims: int) -> Entry:
    if difference is None:
        return UNDEFINED
    if difference.is_clear:
        return Entry.of(difference.value, difference.se)
    note = "within noise" if difference.value or difference.se else "no difference seen"
    if abs(difference.value) > 1e-9 * difference.se:
        note += f"; {to_settle(difference, sims)}"
    return Entry.of(difference.value, difference.se, note=note, tone="faint")


def effect_tables(study: Study, focus: str | None) -> Iterator[Table]:
    """Yield a table for each grid. One of trials is shown under a single procedure."""
    grids: dict[str, dict[str, dict[str, dict[str, Row]]]] = {}
    for row in rows_of(study.results.effects):
        caption = f"Factors of {row['grid']}, in {place_in_words(row['trial'])}"
        if row["section"] == "trials":
            caption = f"Factors of {row['grid']}, under {row['procedure']}"
        if row["section"] == "procedures" or row["procedure"] == focus:
            by_level = grids.setdefault(caption, {}).setdefault(row["factor"], {})
            by_level.setdefault(row["level"], {})[row["statistic"]] = row
    for caption, factors in grids.items():
        having = {n for levels in factors.values() for each in levels.values() for n in each}
        trials = {n: next(t for t in study.trials if study.scores(t, n)) for n in having}
        names = [name for name in study.featured if name in having]
        rows = []
        for factor, levels in factors.items():
            rows.append([Entry(factor)])
            for place, (level, own) in enumerate(levels.items()):
                cells = (_effect(own[n], place == 0) if n in own else UNDEFINED for n in names)
                rows.append([Entry(level), *cells])
        columns = [Entry("Level"), *(statistic_entry(study, trials[n], n) for n in names)]
        note = (
            "Each factor's first level has the mean over the other factors. Its other levels have "
            "the paired change from that, which is in italics if it is within noise."
        )
        yield Table(caption, columns, rows, [note], folded=len(rows) > 24)


def _effect(row: Row, is_first: bool) -> Entry:
    if is_first:
        return Entry.of(row["value"], row["value_se"])
    clear = beyond_noise(row["change"], row["change_se"])
    return Entry.of_change(row["change"], row["change_se"], tone="" if clear else "faint")
