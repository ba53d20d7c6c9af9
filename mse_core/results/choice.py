"""Which candidates meet the objectives, which are beaten, and which is left to choose."""

from collections.abc import Sequence
from functools import cached_property, partial
from itertools import takewhile

import attrs
import numpy as np

from mse_core.analysis.comparison import Row
from mse_core.analysis.verdicts import MET, NOT_MET, TOO_CLOSE
from mse_core.results.study import Study

# A gap of less than this share of a value is too small to count as a gain or a cost.
SLIGHT = 0.02


@attrs.frozen(eq=False)
class Choice:
    """The candidates, weighed in one trial or in the reference set."""

    study: Study
    trial: str

    @cached_property
    def statistics(self) -> list[str]:
        """The headline statistics that have a better direction."""
        study = self.study
        return [name for name in study.headline(self.trial) if study.direction(self.trial, name)]

    @cached_property
    def aim(self) -> str | None:
        """What decides among those that meet the objectives: the first headline statistic."""
        return next(iter(self.statistics), None)

    @cached_property
    def objectives(self) -> list[str]:
        """The statistics whose objectives can be judged here."""
        rows = (row for name in self.study.fishing for row in self.rows(name))
        return list(dict.fromkeys(row["statistic"] for row in rows))

    @cached_property
    def held_equal(self) -> str | None:
        """The statistic, other than the aim, to one target of which every candidate was tuned."""
        if any(row.get("doubt") for row in self.study.tuned.values()):
            return None
        tunings = (self.study.scenario["tuning"].get(name, {}) for name in self.study.fishing)
        keys = ("statistic", "target", "relative_to_no_catch", "trial")
        asked = {tuple(map(tuning.get, keys)) for tuning in tunings}
        statistic, *_, trial = asked.pop() if len(asked) == 1 else (None, None)
        return (
            statistic if self.aim not in (None, statistic) and trial in (None, self.trial) else None
        )

    def rows(self, procedure: str, *verdicts: str) -> list[Row]:
        """Return a procedure's objectives, or only those with one of these verdicts."""
        rows = self.study.objectives.get((self.trial, procedure), [])
        return [row for row in rows if not verdicts or row["verdict"] in verdicts]

    def standing(self, procedure: str) -> str:
        """Return the verdict over all objectives. One that has no value is not taken as met."""
        if self.rows(procedure, NOT_MET):
            return NOT_MET
        unjudged = set(self.objectives) - {row["statistic"] for row in self.rows(procedure)}
        return TOO_CLOSE if unjudged or self.rows(procedure, TOO_CLOSE) else MET

    def out_of_reach(self) -> list[str]:
        """Return the objectives that even no catch fails, though it does best on them."""
        study = self.study
        failed = (row["statistic"] for row in self.rows(study.no_catch or "", NOT_MET))
        best = partial(study.ranked, self.trial, procedures=[study.no_catch or "", *study.fishing])
        return [name for name in failed if best(name)[0] == study.no_catch]

    def having(self, standing: str) -> list[str]:
        return [name for name in self.study.fishing if self.standing(name) == standing]

    def changes(self, procedure: str, against: str) -> tuple[list[str], list[str]]:
        """Return the statistics on which it is better, and worse, clearly and not slightly."""
        signs = {
            name: self.study.advantage(self.trial, name, procedure, against)
            for name in self.statistics
            if self.gap(name, procedure, against) >= SLIGHT
        }
        return [n for n in signs if signs[n] > 0], [n for n in signs if signs[n] < 0]

    def gap(self, statistic: str, one: str, other: str) -> float:
        """Return the gap between two values as a share of the larger, or 1 if it has none."""
        scores = self.study.scores(self.trial, statistic)
        if one not in scores or other not in scores:
            return float(one in scores or other in scores)
        first, second = scores[one].value, scores[other].value
        size = max(abs(first), abs(second))
        return abs(first - second) / size if 0 < size < np.inf else float(first != second)

    def beats(self, one: str, other: str) -> bool:
        """Whether one gains on some headline statistic, and the other has no edge on any."""
        return bool(self.changes(one, other)[0]) and not any(
            self.seems_worse(name, one, other, SLIGHT)
            or self.study.advantage(self.trial, name, one, other) < 0
            for name in self.statistics
        )

    def seems_worse(self, statistic: str, one: str, other: str, share: float) -> bool:
        """Whether a value is worse by this share. Noise must not hide that, if it is large."""
        scores = self.study.scores(self.trial, statistic)
        if one not in scores or other not in scores:
            return other in scores
        first, second = scores[one].value, scores[other].value
        behind = self.study.direction(self.trial, statistic) * (second - first)
        return behind > share * min(abs(first), abs(second))

    @cached_property
    def beaten(self) -> dict[str, str]:
        """Each candidate that is beaten, with one that beats it: a leader, if possible."""
        order = list(dict.fromkeys([*self.leaders, *self.by_aim(self.study.fishing)]))
        winners = {
            name: next((other for other in order if self.beats(other, name)), None)
            for name in self.study.fishing
        }
        return {name: winner for name, winner in winners.items() if winner is not None}

    def at_the_top(self, statistic: str, procedures: Sequence[str]) -> list[str]:
        """Return the best in a statistic, and those next in rank that are not clearly behind."""
        ranked = self.study.ranked(self.trial, statistic, procedures)
        gap = partial(self.study.advantage, self.trial, statistic)
        return list(takewhile(lambda name: not gap(name, ranked[0]), ranked))

    def leads_in(self, procedure: str) -> list[str]:
        """Return the statistics in which a candidate is at the top."""
        return [name for name, top in self.tops.items() if procedure in top]

    @cached_property
    def tops(self) -> dict[str, list[str]]:
        return {name: self.at_the_top(name, self.study.fishing) for name in self.statistics}

    @cached_property
    def leaders(self) -> list[str]:
        """Those to choose from, which the simulations cannot put in order.

        With objectives, they meet them all and are at the top in the aim. With none, it is the
        candidate that beats every other, if there is one.
        """
        if not self.objectives:
            names = self.study.fishing
            return [a for a in names if all(self.beats(a, b) for b in names if b != a)][:1]
        meeting = self.having(MET)
        level = (self.at_the_top(self.aim, meeting) if self.aim else []) or meeting
        return [n for n in level if not any(self.beats(other, n) for other in level)] or level

    @cached_property
    def focus(self) -> str | None:
        """The candidate that findings follow: the choice, or else the nearest to being one."""
        ranked = self.by_aim(self.study.fishing)
        if self.leaders or not ranked:
            return next(iter(self.leaders), None)
        if self.objectives:
            return min(ranked, key=self._shortfall)
        if self.held_equal or 2 * len(self.leads_in(ranked[0])) > len(self.statistics):
            return ranked[0]
        return self.study.baseline if self.study.baseline in ranked else ranked[0]

    def shortlist(self, most: int) -> list[str]:
        """Return the procedures to show where not all fit: the chief ones, and an even spread."""
        names = self.study.procedures
        chief = {self.focus, self.study.baseline, self.study.no_catch}
        others = [name for name in names if name not in chief]
        room = min(most - (len(names) - len(others)), len(others))
        spread = {others[round(place)] for place in np.linspace(0, len(others) - 1, room)}
        return [name for name in names if name in chief | spread]

    def by_aim(self, procedures: Sequence[str]) -> list[str]:
        ranked = self.study.ranked(self.trial, self.aim, procedures) if self.aim else []
        return list(dict.fromkeys([*ranked, *procedures]))

    def _shortfall(self, procedure: str) -> tuple[int, float]:
        missed = self.rows(procedure, NOT_MET)
        return len(missed), sum(-row["margin"] / (abs(row["limit"]) or 1) for row in missed)
