"""Whether the answer holds in every trial."""

from collections.abc import Iterator, Sequence

from mse_core.analysis.verdicts import MET, NOT_MET, TOO_CLOSE, TUNED
from mse_core.interfaces.record import level_in_words
from mse_core.report.wording import (
    against_limit,
    limit_of,
    listed,
    named,
    some,
    value_of,
)
from mse_core.results.choice import Choice

_LARGE = 0.25
_LONG_NAME = 30


def across_trials(choice: Choice) -> Iterator[str]:
    study, focus = choice.study, choice.focus
    if focus is None or len(study.trials) < 2:
        return
    each = [Choice(study, trial) for trial in study.trials]
    judged = [one for one in each if one.objectives]
    failing = [one for one in judged if one.standing(focus) == NOT_MET]
    if failing:
        yield from _failures(judged, failing, focus)
    elif close := [one for one in judged if one.standing(focus) == TOO_CLOSE]:
        tuned = ", since it is tuned to sit at a limit" * bool(choice.rows(focus, TUNED))
        yield (
            f"Under {focus} no objective clearly fails in any trial, but it is too close to call "
            f"in {_where(close, judged)}{tuned}."
        )
    elif judged:
        yield f"Under {focus} the objectives are met in {_where(judged, judged)}."
    if not failing and (lost := [one for one in judged if one.standing(study.baseline) == NOT_MET]):
        yield f"Under the baseline an objective fails in {_where(lost, judged)}."
    for name in choice.objectives:
        if lacking := [one for one in each if name not in one.objectives]:
            where = _where(lacking, each)
            yield f"The objective on {named(study, name)} cannot be judged in {where}."
    if not failing:
        yield from _ranges(choice, focus)
    if focus != study.baseline:
        yield from _advantages(choice, each, focus)


def _failures(each: Sequence[Choice], failing: Sequence[Choice], focus: str) -> Iterator[str]:
    study = each[0].study
    yield f"Under {focus} an objective fails in {_where(failing, each)}{_in_common(failing)}."
    missed = [row for one in failing for row in one.rows(focus, NOT_MET)]
    worst = min(missed, key=lambda row: row["margin"] / (abs(row["limit"]) or 1))
    where = f"At worst, in {worst['trial']}," if len(failing) > 1 else "There,"
    yield f"{where} {named(study, worst['statistic'])} is {against_limit(study, worst)}."
    others = [name for name in study.fishing if name != focus]
    if safe := [name for name in others if all(one.standing(name) == MET for one in each)]:
        yield f"The objectives are met in every trial by {some(each[0].by_aim(safe))}."
    elif hopeless := [one for one in failing if one.out_of_reach()]:
        where = "there" if hopeless == list(failing) else f"in {_where(hopeless, each)}"
        yield f"Even no catch fails {where}."
    elif others:
        yield "No candidate clearly meets the objectives in every trial."
    elif met := [one for one in each if one.standing(focus) == MET]:
        yield f"The objectives are clearly met in {_where(met, each)}."


def _in_common(chosen: Sequence[Choice]) -> str:
    """Name the levels of a grid's factors that several trials share."""
    grids = chosen[0].study.grids("trials").values()
    levels = [next((grid[one.trial] for grid in grids if one.trial in grid), {}) for one in chosen]
    shared = [
        f"{factor.rpartition('.')[2]} = {level_in_words(level)}"
        for factor, level in levels[0].items()
        if all(factor in own and own[factor] == level for own in levels)
    ]
    return f", all with {listed(shared)}" if shared and len(chosen) > 1 else ""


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
        places.setdefault(_where(worse[name], each), []).append(name)
    for place, names in places.items():
        yield f"In {place}, {focus} is worse than {base} on {named(study, *names)}."
    if vanished:
        yield f"In {_where(vanished, each)}, {focus} is not clearly different from {base}."
    if gains:
        chief = gains[0]
        having = [one for one in each if chief in one.statistics]
        held = [one for one in having if chief in one.changes(focus, base)[0]]
        if len(held) == len(having) or len(held) + len(vanished) < len(having):
            where = _where(held, having) if held else "no single trial"
            yield f"The gain over {base} in {named(study, chief)} is clear in {where}."


def _ranges(choice: Choice, focus: str) -> Iterator[str]:
    """Give the trial in which each statistic of the trade-off is worst. Verdicts can hide it."""
    study, said = choice.study, False
    for name in study.axes(choice.trial):
        sign, alike = study.direction(choice.trial, name), (study.trials[0], focus)
        values = {
            trial: (sign or -1) * study.scores(trial, name)[focus].value
            for trial in study.trials
            if study.difference(name, (trial, focus), alike)
        }
        ends = [pick(values, key=values.__getitem__, default="") for pick in (max, min)]
        gap = study.difference(name, (ends[0], focus), (ends[1], focus))
        # Beside the verdicts, only a large gap is worth a sentence.
        if (
            gap
            and gap.is_clear
            and (not study.objectives or abs(gap.value) > _LARGE * abs(values[ends[0]]))
        ):
            best, worst = (value_of(study, trial, name, focus) for trial in ends)
            whose = "Its" if said else f"Under {focus},"
            yield (
                f"{whose} {named(study, name)} is {'worst' if sign else 'highest'} in trial "
                f"{ends[1]}: {worst}, against {best} in trial {ends[0]}."
            )
            said = True
            yield from _moving_limit(Choice(study, ends[1]), name, focus)
    if not said and not study.objectives and study.axes(choice.trial):
        yield f"Under {focus}, no trial clearly changes {named(study, *study.axes(choice.trial))}."


def _moving_limit(choice: Choice, statistic: str, focus: str) -> Iterator[str]:
    asked = choice.study.scenario.get("objectives", {}).get(statistic, {})
    for row in choice.rows(focus) if asked.get("relative_to_no_catch") else ():
        if row["statistic"] == statistic:
            yield f"The limit there is {limit_of(row)}, since it follows no catch."


def _where(chosen: Sequence[Choice], every: Sequence[Choice]) -> str:
    trials = [one.trial for one in chosen]
    if len(trials) == len(every) > 1:
        return "both trials" if len(trials) == 2 else f"all {len(trials)} trials"
    if len(trials) == 1:
        return f"trial {trials[0]}"
    # The names that a grid gives can be too long to list.
    names = f" ({some(trials)})" * (len(trials) <= 2 or max(map(len, trials)) < _LONG_NAME)
    return f"{len(trials)} of the {len(every)} trials{names}"
