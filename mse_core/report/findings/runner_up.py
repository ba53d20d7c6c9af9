"""The candidate that a meeting may prefer to the one with the most catch."""

from collections.abc import Iterator

from mse_core.analysis.verdicts import MET
from mse_core.report.findings.costs import MOST_GAINS, change_in_words
from mse_core.report.wording import listed, named
from mse_core.results.choice import SLIGHT, Choice

# A runner-up is behind by no more than this share in the first headline statistic.
_NEARLY = 0.05


def runner_up(choice: Choice, focus: str) -> Iterator[str]:
    """Name a candidate that gives up little of the aim, and is otherwise the better on balance."""
    study, aim = choice.study, choice.aim
    if aim is None:
        return
    rivals = {}
    for name in choice.having(MET):
        if name not in (focus, study.baseline) and choice.gap(aim, name, focus) <= _NEARLY:
            gains, losses = ([n for n in side if n != aim] for side in choice.changes(name, focus))
            if len(gains) > len(losses):
                rivals[name] = sorted(gains, key=lambda n: -choice.gap(n, name, focus)), losses

    def balance(name: str) -> float:
        won, lost = (sum(choice.gap(n, name, focus) for n in side) for side in rivals[name])
        return won - lost

    if rivals:
        best = max(rivals, key=balance)
        (gains, losses), gap = rivals[best], choice.gap(aim, best, focus)
        behind = gap >= SLIGHT and study.advantage(choice.trial, aim, best, focus)
        price = f"gives up only {gap:.0%} of" if behind else "is about level in"
        chief = listed([change_in_words(choice, name, best, focus) for name in gains[:MOST_GAINS]])
        yield f"Consider {best} too, which {price} {named(study, aim)}."
        yield f"Against {focus}, it {chief}."
        if losses:
            yield f"It is worse on {named(study, *losses)}."
