"""Whether the answer holds in every trial."""

from collections.abc import Iterator, Sequence

from mse_core.analysis.verdicts import NOT_MET
from mse_core.report.findings.robustness import objectives_in_trials
from mse_core.report.wording import likeness, limit_of, named, value_of, which_trials
from mse_core.results.choice import Choice
from mse_core.results.study import place_in_words
from mse_core.scenario.objects import REFERENCE_SET

_NOTABLE, _LARGE = 0.1, 0.25


def across_trials(choice: Choice) -> Iterator[str]:
    study, focus = choice.study, choice.focus
    if focus is None or len(study.trials) < 2:
        return
    each = [Choice(study, trial) for trial in study.trials]
    yield from objectives_in_trials(choice, each, focus)
    yield from _off_target(choice, focus)
    failing = any(one.standing(focus) == NOT_MET for one in each)
    shown = [*study.axes(choice.trial) * (not failing), *study.descriptive(choice.trial)]
    yield from _ranges(choice, focus, list(dict.fromkeys(shown)))
    if focus != study.baseline:
        yield from _advantages(choice, each, focus)


def _off_target(choice: Choice, focus: str) -> Iterator[str]:
    """Give the trial in which the statistic that was tuned to a target is worst."""
    study, tuned = choice.study, choice.study.tuned.get(focus)
    if not tuned or tuned.get("bound_by", "target") != "target":
        return
    name, home = tuned["statistic"], tuned["trial"]
    sign, moves = study.direction(home, name), {}
    for trial in study.trials:
        gap = study.difference(name, (trial, focus), (home, focus))
        if gap and gap.is_clear:
            moves[trial] = -sign * gap.value if sign else abs(gap.value)
    worst = max(moves, key=moves.__getitem__, default="")
    if not worst or moves[worst] <= 0:
        return
    place = place_in_words(study.basis if home == REFERENCE_SET else home)
    yield f"The tuning holds in {place}, but not in trial {worst}."
    yield (
        f"There, {named(study, name)} is {value_of(study, worst, name, focus)} under {focus}, "
        f"against {value_of(study, home, name, focus)} as tuned."
    )
    ranked = study.ranked(worst, name, study.fishing)
    if choice.held_equal and study.advantage(worst, name, ranked[0], ranked[-1]):
        ends = [f"{value_of(study, worst, name, n)} under {n}" for n in (ranked[0], ranked[-1])]
        yield f"Nor are the candidates equal there: it runs from {' to '.join(ends)}."


def _advantages(choice: Choice, each: Sequence[Choice], focus: str) -> Iterator[str]:
    """Say where a gain over the baseline is lost, and where a new loss appears."""
    study, base = choice.study, choice.study.baseline
    gains, losses = choice.changes(focus, base)
    worse: dict[str, list[Choice]] = {}
    vanished = []
    for one in each:
        own_gains, own_losses = one.changes(focus, base)
        for name in (name for name in own_losses if name not in losses):
            worse.setdefault(name, []).append(one)
        if gains and not own_gains and not own_losses:
            vanished.append(one)
    places: dict[str, list[str]] = {}
    for name in (name for name in choice.statistics if name in worse):
        places.setdefault(which_trials(worse[name], each), []).append(name)
    for place, names in places.items():
        yield f"In {place}, {focus} is worse than {base} on {named(study, *names)}."
    if vanished:
        words = {likeness(one, focus, base) for one in vanished}
        alike = words.pop() if len(words) == 1 else "little different from"
        yield f"In {which_trials(vanished, each)}, {focus} is {alike} {base}."
    if gains:
        failed = [row["statistic"] for row in choice.rows(base, NOT_MET)]
        chief = next((name for name in gains if name in failed), gains[0])
        having = [one for one in each if chief in one.statistics]
        held = [one for one in having if chief in one.changes(focus, base)[0]]
        if len(held) == len(having) > 1 or len(held) + len(vanished) < len(having):
            only = "only " * (0 < 2 * len(held) <= len(having))
            where = which_trials(held, having) if held else "no single trial"
            yield f"The gain over {base} in {named(study, chief)} holds {only}in {where}."


def _ranges(choice: Choice, focus: str, statistics: Sequence[str]) -> Iterator[str]:
    """Give the trial in which each of these statistics is worst. Verdicts can hide it."""
    study, said = choice.study, False
    for name in statistics:
        sign, alike = study.direction(choice.trial, name), (study.trials[0], focus)
        values = {
            trial: (sign or -1) * study.scores(trial, name)[focus].value
            for trial in study.trials
            if study.difference(name, (trial, focus), alike)
        }
        ends = [pick(values, key=values.__getitem__, default="") for pick in (max, min)]
        gap = study.difference(name, (ends[0], focus), (ends[1], focus))
        # Beside verdicts or a tuning, only a large gap is worth a sentence.
        least = _LARGE if sign and (study.objectives or study.tuned) else _NOTABLE
        if gap and gap.is_clear and abs(gap.value) > least * abs(values[ends[0]]):
            best, worst = (value_of(study, trial, name, focus) for trial in ends)
            whose = "Its" if said else f"Under {focus},"
            yield (
                f"{whose} {named(study, name)} is {'worst' if sign else 'highest'} in trial "
                f"{ends[1]}: {worst}, against {best} in trial {ends[0]}."
            )
            said = True
            yield from _moving_limit(Choice(study, ends[1]), name, focus)


def _moving_limit(choice: Choice, statistic: str, focus: str) -> Iterator[str]:
    asked = choice.study.scenario.get("objectives", {}).get(statistic, {})
    for row in choice.rows(focus) if asked.get("relative_to_no_catch") else ():
        if row["statistic"] == statistic:
            yield f"The limit there is {limit_of(row)}, since it follows no catch."
