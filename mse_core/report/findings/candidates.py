"""What each candidate gains and loses against the baseline, and which are beaten."""

from collections.abc import Iterator, Sequence

from mse_core.report.wording import MOST_NAMED, agreeing, named, some
from mse_core.results.choice import Choice


def against_baseline(choice: Choice) -> Iterator[str]:
    """Yield a sentence for each set of candidates that gain and lose alike."""
    study = choice.study
    alike: dict[tuple[tuple[str, ...], tuple[str, ...]], list[str]] = {}
    for name in study.fishing if choice.statistics else ():
        if name != study.baseline:
            gains, losses = choice.changes(name, study.baseline)
            alike.setdefault((tuple(gains), tuple(losses)), []).append(name)
    if len(alike) > MOST_NAMED:
        yield from _by_statistic(choice, sum(map(len, alike.values())))
        return
    for (better, worse), names in alike.items():
        subject, base = agreeing(names, "is", "are"), study.baseline
        sides = [side for side in (("better", better), ("worse", worse)) if side[1]]
        if not sides:
            yield f"{subject} not clearly different from {base}."
        elif len(sides) == 1:
            word, statistics = sides[0]
            opposite = "worse" if better else "better"
            rest = f", and clearly {opposite} on none" * (len(statistics) < len(choice.statistics))
            yield f"{subject} {word} than {base} on {_which(choice, statistics)}{rest}."
        else:
            (word, few), (opposite, many) = sorted(sides, key=lambda side: len(side[1]))
            others = len(many) > 2 and len(few + many) == len(choice.statistics)
            rest = "every other headline statistic" if others else named(study, *many)
            yield f"{subject} {word} than {base} on {named(study, *few)}, but {opposite} on {rest}."


def _by_statistic(choice: Choice, others: int) -> Iterator[str]:
    study = choice.study
    yield f"There are {others} candidates to compare with {study.baseline}."
    for name in choice.statistics:
        signs = [study.advantage(choice.trial, name, n, study.baseline) for n in study.fishing]
        yield f"On {named(study, name)}, {signs.count(1)} do better and {signs.count(-1)} worse."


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
