"""Tables of statistics, with the best and the worst marked."""

from collections.abc import Iterator, Sequence

import attrs

from mse_core.plots.view import View
from mse_core.report.figures import MOST_TRIALS_DRAWN
from mse_core.report.tables import UNDEFINED, Entry, Table, procedure_entry, statistic_entry
from mse_core.report.wording import looks_certain, not_certain, options_in_words
from mse_core.results.study import Study, place_in_words
from mse_core.scenario.objects import REFERENCE_SET

BEST, WORST, NOT_CERTAIN = "★", "▽", "†"


@attrs.frozen
class PerformanceTables:
    view: View

    @property
    def study(self) -> Study:
        return self.view.study

    def of_basis(self) -> Iterator[Table]:
        """Yield the headline statistics where procedures are compared, then the others."""
        study, trial = self.study, self.study.basis
        headline, place = study.headline(trial), place_in_words(trial)
        others = [name for name in study.statistics(trial) if name not in headline]
        if headline:
            yield self._by_statistic(f"Headline statistics in {place}", trial, headline)
        if headline and len(self.view.shown) < len(study.procedures):
            columns = [self._entries(trial, name, study.procedures) for name in headline]
            rows = [
                [Entry(name), *row] for name, *row in zip(study.procedures, *columns, strict=True)
            ]
            headings = [Entry("Procedure"), *(statistic_entry(study, trial, n) for n in headline)]
            caption = f"Headline statistics of all {len(rows)} procedures"
            yield Table(caption, headings, rows, self._notes(rows), folded=True)
        if others:
            table = self._by_statistic(f"Other statistics in {place}", trial, others)
            yield attrs.evolve(table, folded=bool(headline))

    def of_trials(self) -> Iterator[Table]:
        """Yield each headline statistic by trial, then each trial whole if there are few."""
        study, reference = self.study, self.study.results.reference_weights
        others = [trial for trial in study.trials if trial != study.basis]
        for name in study.featured if others else ():
            # Two models may mean different things by one name.
            headings = {t: self._heading(t, name) for t in study.trials if study.scores(t, name)}
            rows = []
            for heading in dict.fromkeys(headings.values()):
                rows.append([heading])
                rows += [
                    [
                        Entry(trial, note="outside the reference set" * (trial not in reference)),
                        *self._entries(trial, name, self.view.shown),
                    ]
                    for trial in headings
                    if headings[trial] == heading
                ]
            if rows:
                table = self._table(f"By trial: {study.label(name)}", "Trial", rows)
                yield attrs.evolve(table, folded=True)
        for trial in others if len(study.trials) <= MOST_TRIALS_DRAWN else ():
            caption = f"All statistics in trial {trial}"
            table = self._by_statistic(caption, trial, study.statistics(trial))
            yield attrs.evolve(table, folded=True)

    def _by_statistic(self, caption: str, trial: str, statistics: Sequence[str]) -> Table:
        shown = self.view.shown
        rows = [[self._heading(trial, n), *self._entries(trial, n, shown)] for n in statistics]
        if trial != REFERENCE_SET:
            every = self.study.options(trial)
            options = [every[name] for name in shown]
            heading = Entry("Allocation option", note=options_in_words(options))
            rows.append([heading, *map(Entry, options)])
        return self._table(caption, "Statistic", rows)

    def _heading(self, trial: str, statistic: str) -> Entry:
        meaning = self.study.meaning(trial, statistic)
        better = f" {meaning.better.capitalize()} is better." if meaning.better else ""
        note = f"{statistic}: {meaning.definition}{better}"
        return statistic_entry(self.study, trial, statistic, note=note)

    def _table(self, caption: str, corner: str, rows: Sequence[Sequence[Entry]]) -> Table:
        columns = [procedure_entry(self.view, name) for name in self.view.shown]
        return Table(caption, [Entry(corner), *columns], rows, self._notes(rows))

    def _notes(self, rows: Sequence[Sequence[Entry]]) -> list[str]:
        entries = [entry for row in rows for entry in row]
        marks = "".join(entry.mark for entry in entries)
        notes = []
        if BEST in marks or WORST in marks:
            notes.append(
                f"{BEST} Best of the procedures that fish, or within noise of the best. "
                f"{WORST} Worst, or within noise of the worst, and clearly behind the best. "
                "A clear difference may still be too small to matter."
            )
        if NOT_CERTAIN in marks:
            notes.append(f"{NOT_CERTAIN} {not_certain(self.study.results.sims)}")
        if any(entry is UNDEFINED for entry in entries):
            notes.append("– Not defined for this procedure.")
        return notes

    def _entries(self, trial: str, statistic: str, procedures: Sequence[str]) -> Iterator[Entry]:
        study = self.study
        scores, meaning = study.scores(trial, statistic), study.meaning(trial, statistic)
        ranked = study.ranked(trial, statistic, study.fishing)
        differ = bool(ranked and study.advantage(trial, statistic, ranked[0], ranked[-1]))
        for name in procedures:
            if name not in scores:
                yield UNDEFINED
                continue
            mark, tone = "", ""
            if differ and name in ranked:
                if not study.advantage(trial, statistic, name, ranked[0]):
                    mark, tone = BEST, "good"
                elif not study.advantage(trial, statistic, name, ranked[-1]):
                    mark, tone = WORST, "bad"
            if looks_certain(scores[name], meaning, fishes=name != study.no_catch):
                mark += NOT_CERTAIN
            yield Entry.of(*scores[name], meaning.unit, mark=mark, tone=tone)
