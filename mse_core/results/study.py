"""What findings, tables and figures need to know of a study, read once from its results."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from operator import itemgetter
from typing import Any

import attrs

from mse_core.analysis.comparison import Cell, Row
from mse_core.analysis.verdicts import NOT_MET, TOO_CLOSE
from mse_core.interfaces.statistic import Meaning
from mse_core.results.records import Records
from mse_core.results.scores import Difference, Score, Scores, rows_of
from mse_core.scenario.objects import REFERENCE_SET, require_known


@attrs.frozen(eq=False)
class Study:
    """Results, arranged for look-up."""

    results: Records

    @cached_property
    def scenario(self) -> dict[str, Any]:
        return self.results.scenario

    @cached_property
    def trials(self) -> list[str]:
        """The reference trials, then the others."""
        weights = self.results.reference_weights
        return sorted(self.results.trials, key=lambda trial: trial not in weights)

    @cached_property
    def basis(self) -> str:
        """Where procedures are compared: the reference set, unless one trial must stand for it."""
        shared = len(self.results.reference_weights) > 1 and self.headline(REFERENCE_SET)
        return REFERENCE_SET if shared else self.trials[0]

    @cached_property
    def procedures(self) -> list[str]:
        return self.results.procedures

    @cached_property
    def no_catch(self) -> str | None:
        return self.results.no_catch(self.trials[0])

    @cached_property
    def fishing(self) -> list[str]:
        """The candidates."""
        kinds = {name: each["kind"] for name, each in self.scenario["procedures"].items()}
        return [n for n, kind in kinds.items() if n != self.no_catch and kind != "no-catch"]

    @cached_property
    def baseline(self) -> str:
        return self.results.baseline

    @cached_property
    def featured(self) -> list[str]:
        """The headline statistics, and any other that has an objective."""
        return list(dict.fromkeys([*self.results.headline, *self.scenario.get("objectives", ())]))

    @cached_property
    def objectives(self) -> dict[Cell, list[Row]]:
        """Each cell's rows of the table of objectives, in the scenario's order.

        An objective that the reference trials cannot pool is judged in the worst of them.
        """
        order, found = list(self.scenario.get("objectives", ())), dict[Cell, list[Row]]()
        rows = rows_of(self.results.objectives)
        key, reference = (
            itemgetter("procedure", "statistic", "side"),
            self.results.reference_weights,
        )
        pooled = {key(row) for row in rows if row["trial"] == REFERENCE_SET}
        apart = [row for row in rows if row["trial"] in reference and key(row) not in pooled]
        apart.sort(
            key=lambda row: (row["verdict"] == NOT_MET, row["verdict"] == TOO_CLOSE, -row["margin"])
        )
        placed = [(row["trial"], row) for row in rows]
        placed += [(REFERENCE_SET, row) for row in {key(row): row for row in apart}.values()]
        for trial, row in sorted(placed, key=lambda pair: order.index(pair[1]["statistic"])):
            found.setdefault((trial, row["procedure"]), []).append(row)
        return found

    @cached_property
    def tuned(self) -> dict[str, Row]:
        """Each tuned procedure's row. Its statistic is that of the target or limit that binds."""
        return {row["procedure"]: row for row in rows_of(self.results.tuning)}

    def trial_or_first(self, trial: str | None) -> str:
        if trial is None:
            return self.trials[0]
        require_known("trial", trial, self.scenario["trials"])
        return trial

    def scores(self, trial: str, statistic: str) -> dict[str, Score]:
        """Return a statistic for each procedure under which it is defined."""
        return self._scores.values.get(trial, {}).get(statistic, {})

    def difference(self, statistic: str, cell: Cell, minus: Cell) -> Difference | None:
        """Return one cell less another, if the statistic means the same in both."""
        if any(
            procedure not in self.scores(trial, statistic) for trial, procedure in (cell, minus)
        ):
            return None
        if cell[0] != minus[0] and self.meaning(cell[0], statistic) != self.meaning(
            minus[0], statistic
        ):
            return None
        return self._scores.difference(statistic, cell, minus)

    def advantage(self, trial: str, statistic: str, procedure: str, over: str) -> int:
        """Return 1 if a procedure is clearly better than another, -1 if clearly worse, else 0."""
        difference = self.difference(statistic, (trial, procedure), (trial, over))
        if difference is None or not difference.is_clear:
            return 0
        return self.direction(trial, statistic) * (1 if difference.value > 0 else -1)

    def direction(self, trial: str, statistic: str) -> int:
        """Return 1 if higher is better, -1 if lower is, and 0 if neither."""
        return {"higher": 1, "lower": -1, None: 0}[self.meaning(trial, statistic).better]

    def statistics(self, trial: str) -> list[str]:
        """Return those defined in a trial or the reference set, with the headline first."""
        return list(dict.fromkeys([*self.headline(trial), *self._scores.values.get(trial, ())]))

    def headline(self, trial: str) -> list[str]:
        return [name for name in self.featured if self.scores(trial, name)]

    def axes(self, trial: str) -> list[str]:
        """Return the two statistics of the trade-off, or as many as there are."""
        return self.statistics(trial)[:2]

    def descriptive(self, trial: str) -> list[str]:
        """Return the headline statistics in which neither way is better, such as a share."""
        return [name for name in self.headline(trial) if not self.direction(trial, name)]

    def meaning(self, trial: str, statistic: str) -> Meaning:
        return self._meanings[self.trials[0] if trial == REFERENCE_SET else trial][statistic]

    def label(self, statistic: str, trial: str | None = None) -> str:
        """Return a statistic's readable name, which no other statistic of the trial has."""
        trials = [trial, *self.trials] if trial in self._meanings else self.trials
        found = (self._meanings[each].get(statistic) for each in filter(None, trials))
        return next((meaning.label for meaning in found if meaning), _capitalised(statistic))

    def components(self, trial: str) -> list[str]:
        return [str(name) for name in self.results[trial].component.to_numpy()]

    def options(self, trial: str) -> dict[str, str]:
        """Return each procedure's allocation option."""
        options = self.results[trial].allocation_option.to_numpy().tolist()
        return dict(zip(self.procedures, options, strict=True))

    def caveats(self, trials: Iterable[str]) -> dict[str, list[str]]:
        """Return the caveats of these trials' models, each sentence once, with its trials."""
        having: dict[str, list[str]] = {}
        for trial in trials:
            for sentence in dict.fromkeys(re.split(r"(?<=\.) (?=[A-Z])", self.caveat_of[trial])):
                having.setdefault(sentence, []).append(trial)
        together: dict[tuple[str, ...], list[str]] = {}
        for sentence in filter(None, having):
            together.setdefault(tuple(having[sentence]), []).append(sentence)
        return {" ".join(sentences): list(own) for own, sentences in together.items()}

    def grids(self, section: str) -> dict[str, dict[str, dict[str, Any]]]:
        """Return the levels of each member of each grid of "trials" or of "procedures"."""
        grids: dict[str, dict[str, dict[str, Any]]] = {}
        for name, record in self.scenario.get("factors", {}).get(section, {}).items():
            if name in self.scenario[section]:
                grids.setdefault(record["grid"], {})[name] = record["levels"]
        return grids

    def ranked(self, trial: str, statistic: str, procedures: Iterable[str]) -> list[str]:
        """Return those of these procedures that have the statistic, the best first."""
        scores, sign = self.scores(trial, statistic), self.direction(trial, statistic) or 1
        having = (name for name in procedures if name in scores)
        return sorted(having, key=lambda name: -sign * scores[name].value)

    @cached_property
    def caveat_of(self) -> dict[str, str]:
        return {trial: self.results[trial].attrs["caveat"] for trial in self.trials}

    @cached_property
    def _meanings(self) -> dict[str, dict[str, Meaning]]:
        return {trial: _labelled(self.results.meanings(trial)) for trial in self.trials}

    @cached_property
    def _scores(self) -> Scores:
        return Scores(self.results)


def _labelled(meanings: dict[str, Meaning]) -> dict[str, Meaning]:
    uses = Counter(meaning.label for meaning in meanings.values())
    return {
        name: meaning
        if meaning.label and uses[meaning.label] == 1
        else attrs.evolve(
            meaning, label=f"{meaning.label} [{name}]" if meaning.label else _capitalised(name)
        )
        for name, meaning in meanings.items()
    }


def _capitalised(name: str) -> str:
    """Return a statistic's or a variable's name as words that can start a line."""
    words = re.sub(r"(?<=[^\W_])_(?=[^\W_])", " ", name)
    return words[:1].upper() + words[1:]


def place_in_words(trial: str) -> str:
    return "the weighted reference set" if trial == REFERENCE_SET else f"trial {trial}"
