"""Tables of statistics, and of paired differences."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import attrs

from mse_core.analysis.comparison import Cell
from mse_core.plots.study import Study, in_words, place_in_words
from mse_core.report.differences import Difference, Differences
from mse_core.report.tables import UNDEFINED, Entry, Table, with_unit
from mse_core.report.wording import listed, looks_certain, not_certain, options_in_words
from mse_core.scenario.objects import REFERENCE_SET

BEST, WORST, NOT_CERTAIN = "★", "▽", "†"
_MOST_PAIRS = 15
_STATISTICS_COMPARED = 4


@attrs.frozen
class PerformanceTables:
    study: Study
    differences: Differences

    def of_basis(self) -> Iterator[Table]:
        """Yield the headline statistics where procedures are compared, then the others."""
        trial = self.study.basis
        headline, place = self.study.headline(trial), place_in_words(trial)
        others = [name for name in self.study.statistics(trial) if name not in headline]
        if headline:
            yield self._by_statistic(f"Headline statistics in {place}", trial, headline)
        if others:
            table = self._by_statistic(f"Other statistics in {place}", trial, others)
            yield attrs.evolve(table, folded=bool(headline))

    def of_trials(self) -> Iterator[Table]:
        """Yield the headline by trial, with the reference trials apart, then each trial whole."""
        study = self.study
        reference = study.results.reference_weights
        others = [trial for trial in study.trials if trial != study.basis]
        for caption, trials in {
            "Reference trials": list(reference) if len(reference) > 1 else [],
            "Robustness trials, outside the reference set": [
                t for t in others if t not in reference
            ],
        }.items():
            if len(trials) == 1 and (headline := study.headline(trials[0])):
                yield self._by_statistic(f"{caption}: {trials[0]}", trials[0], headline)
                continue
            rows = []
            for name in study.results.headline:
                if having := [trial for trial in trials if study.scores(trial, name)]:
                    # Two models may mean different things by one name.
                    headings = {trial: self._heading(trial, name) for trial in having}
                    for heading in dict.fromkeys(headings.values()):
                        alike = [trial for trial in having if headings[trial] == heading]
                        rows.append([heading])
                        rows += [[Entry(trial), *self._entries(trial, name)] for trial in alike]
            if rows:
                yield self._table(caption, "Trial", rows)
        for trial in others:
            table = self._by_statistic(
                f"All statistics in trial {trial}", trial, study.statistics(trial)
            )
            yield attrs.evolve(table, folded=True)

    def of_differences(self) -> Iterator[Table]:
        """Yield differences between procedures, then between trials for each procedure."""
        study, trial = self.study, self.study.basis
        names = study.fishing if len(study.fishing) > 1 else list(study.looks)
        pairs = list(combinations(names, 2))
        if len(pairs) > _MOST_PAIRS:
            pairs = pairs[: len(names) - 1]
        yield from self._compared(
            f"Between procedures, in {place_in_words(trial)}",
            [(f"{other} − {base}", (trial, other), (trial, base)) for base, other in pairs],
        )
        # With many trials, only the scenario's first is paired with the others.
        first, *others = study.results.trials
        for index, name in enumerate(study.fishing):
            for table in self._compared(
                f"Between hypotheses, under {name}",
                [(f"{other} − {first}", (other, name), (first, name)) for other in others],
            ):
                yield attrs.evolve(table, folded=index > 0)

    def _compared(self, caption: str, pairs: Sequence[tuple[str, Cell, Cell]]) -> Iterator[Table]:
        columns: dict[str, list[Difference | None]] = {}
        left_out = []
        for name in self.study.results.headline:
            found = [self.differences.between(name, cell, minus) for _, cell, minus in pairs]
            if any(found) and len(columns) < _STATISTICS_COMPARED:
                unit = self.study.meaning(pairs[0][2][0], name).unit
                columns[with_unit(in_words(name), unit)] = found
            elif any(found):
                left_out.append(in_words(name))
        if columns:
            rows = [
                [Entry(label), *map(_difference_entry, found)]
                for (label, _, _), *found in zip(pairs, *columns.values(), strict=True)
            ]
            notes = [f"For {listed(left_out)}, see differences.csv."] if left_out else []
            yield Table(caption, [Entry("Difference"), *map(Entry, columns)], rows, notes)

    def _by_statistic(self, caption: str, trial: str, statistics: Sequence[str]) -> Table:
        rows = [[self._heading(trial, name), *self._entries(trial, name)] for name in statistics]
        if trial != REFERENCE_SET:
            options = self.study.options(trial).values()
            heading = Entry("Allocation option", note=options_in_words(options))
            rows.append([heading, *map(Entry, options)])
        return self._table(caption, "Statistic", rows)

    def _heading(self, trial: str, statistic: str) -> Entry:
        meaning = self.study.meaning(trial, statistic)
        better = f" {meaning.better.capitalize()} is better." if meaning.better else ""
        return Entry(with_unit(statistic, meaning.unit), note=meaning.definition + better)

    def _table(self, caption: str, corner: str, rows: Sequence[Sequence[Entry]]) -> Table:
        entries = [entry for row in rows for entry in row]
        marks = "".join(entry.mark for entry in entries)
        notes = []
        if BEST in marks:
            notes.append(
                f"{BEST} Best of the procedures that fish, or within noise of the best. "
                f"{WORST} Worst, or within noise of the worst, and clearly behind the best. "
                "A clear difference may still be too small to matter."
            )
        if NOT_CERTAIN in marks:
            notes.append(f"{NOT_CERTAIN} {not_certain(self.study.scenario['sims'])}")
        if UNDEFINED in entries:
            notes.append("– Not defined for this procedure.")
        columns = [Entry(name, colour=look.colour) for name, look in self.study.looks.items()]
        return Table(caption, [Entry(corner), *columns], rows, notes)

    def _entries(self, trial: str, statistic: str) -> Iterator[Entry]:
        study = self.study
        scores, meaning = study.scores(trial, statistic), study.meaning(trial, statistic)
        ranks = self._ranks(trial, statistic)
        for name in study.looks:
            if name not in scores:
                yield UNDEFINED
                continue
            mark = ranks.get(name, "")
            tone = {BEST: "good", WORST: "bad"}.get(mark, "")
            if looks_certain(scores[name], meaning, fishes=name != study.no_catch):
                mark += NOT_CERTAIN
            yield Entry.of(*scores[name], mark=mark, tone=tone)

    def _ranks(self, trial: str, statistic: str) -> dict[str, str]:
        """Mark the best and the worst, with those level with them, if the two clearly differ."""
        scores = self.study.scores(trial, statistic)
        better = self.study.meaning(trial, statistic).better
        names = [name for name in self.study.fishing if name in scores]
        if better is None or not names:
            return {}
        names.sort(key=lambda name: scores[name].value, reverse=better == "higher")

        def level_with(end: str) -> list[str]:
            is_clear = self.differences.is_clear
            return [name for name in names if not is_clear(statistic, (trial, name), (trial, end))]

        best = level_with(names[0])
        if names[-1] in best:
            return {}
        return dict.fromkeys(level_with(names[-1]), WORST) | dict.fromkeys(best, BEST)


def _difference_entry(difference: Difference | None) -> Entry:
    if difference is None:
        return UNDEFINED
    if difference.is_clear:
        return Entry.of(difference.value, difference.se)
    note = "within noise" if difference.within_noise else "no difference seen"
    if difference.sims_to_settle:
        note += f"; needs {difference.sims_to_settle} simulations"
    return Entry.of(difference.value, difference.se, note=note, tone="faint")
