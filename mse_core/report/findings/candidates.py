"""What each candidate gains and loses against the baseline, and which are beaten."""

from collections.abc import Iterator, Sequence

from mse_core.report.wording import (
    MOST_NAMED,
    agreeing,
    likeness,
    named,
    some,
    value_of,
    which_trials,
)
from mse_core.results.choice import Choice


def against_baseline(choice: Choice) -> Iterator[str]:
    """Group those that gain and lose alike. Other topics cover the choice and the beaten."""
    study = choice.study
    alike: dict[tuple[tuple[str, ...], tuple[str, ...], str], list[str]] = {}
    for name in study.fishing if choice.statistics else ():
        if name not in (study.baseline, choice.focus, *choice.beaten):
            gains, losses = choice.changes(name, study.baseline)
            level = "" if gains or losses else likeness(choice, name, study.baseline)
            alike.setdefault((tuple(gains), tuple(losses), level), []).append(name)
    if len(alike) > MOST_NAMED:
        yield from _by_statistic(choice)
        return
    for (better, worse, level), names in alike.items():
        subject, base = agreeing(names, "is", "are"), study.baseline
        sides = [side for side in (("better", better), ("worse", worse)) if side[1]]
        if not sides:
            yield f"{subject} {level} {base}."
        elif len(sides) == 1:
            word, statistics = sides[0]
            yield f"{subject} {word} than {base} on {_which(choice, statistics)}."
        else:
            (word, few), (opposite, many) = sorted(sides, key=lambda side: len(side[1]))
            others = len(many) > 2 and len(few + many) == len(choice.statistics)
            rest = "every other headline statistic" if others else named(study, *many)
            yield f"{subject} {word} than {base} on {named(study, *few)}, but {opposite} on {rest}."


def _by_statistic(choice: Choice) -> Iterator[str]:
    study = choice.study
    changes = [choice.changes(n, study.baseline) for n in study.fishing if n != study.baseline]
    yield f"There are {len(changes)} candidates to compare with {study.baseline}."
    for name in choice.statistics:
        better, worse = (sum(name in each for each in side) for side in zip(*changes, strict=True))
        yield f"On {named(study, name)}, {better} do better and {worse} worse."


def _which(choice: Choice, statistics: Sequence[str]) -> str:
    rest = [name for name in choice.statistics if name not in statistics]
    if len(statistics) > 1 and not rest:
        return "every headline statistic"
    if len(statistics) > 2 and len(rest) == 1:
        return f"every headline statistic but {named(choice.study, *rest)}"
    return named(choice.study, *statistics)


def beaten(choice: Choice) -> Iterator[str]:
    if len(choice.study.fishing) < 2 or not choice.statistics:
        return
    losers: dict[str, list[str]] = {}
    for name, winner in choice.beaten.items():
        losers.setdefault(winner, []).append(name)
    meaning = "clearly better on some headline statistic, and clearly worse on none"
    if not losers:
        yield "No candidate is beaten on everything by another."
    elif len(losers) > MOST_NAMED:
        yield f"For {some(choice.beaten)}, another candidate is {meaning}."
    else:
        for place, (winner, names) in enumerate(losers.items()):
            yield f"{winner} beats {some(names)}{f': it is {meaning}' * (place == 0)}."
            yield from _exceptions(choice, winner, names)


def _exceptions(choice: Choice, winner: str, losers: Sequence[str]) -> Iterator[str]:
    """Say in which trials a beaten candidate has an edge, and give the widest."""
    study = choice.study
    each = [Choice(study, trial) for trial in study.trials]
    upsets = [(one, s, n) for one in each for n in losers for s in one.changes(winner, n)[1]]
    if upsets:
        trials = list(dict.fromkeys(one for one, *_ in upsets))
        one, name, loser = max(upsets, key=lambda upset: upset[0].gap(*upset[1:], winner))
        values = [f"{value_of(study, one.trial, name, n)} under {n}" for n in (winner, loser)]
        where = f"In {one.trial}," if trials[1:] else "There,"
        yield f"That does not hold in {which_trials(trials, each)}."
        yield f"{where} {named(study, name)} is {' and '.join(values)}."
