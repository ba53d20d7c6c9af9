"""What one candidate gains over the baseline, and what it costs."""

import math
from collections.abc import Iterator

from mse_core.analysis.verdicts import MET, NOT_MET
from mse_core.report.findings.catches import moved_catch
from mse_core.report.wording import (
    against_limit,
    amount,
    counted,
    from_to,
    likeness,
    listed,
    named,
    to_settle,
    worst_of,
)
from mse_core.results.choice import SLIGHT, Choice
from mse_core.results.formatting import format_estimate, format_number

MOST_GAINS = 2
_LARGE_LOSS = 0.1


def gains_and_costs(choice: Choice, focus: str) -> Iterator[str]:
    """Give the size of the chief gains, and of every loss."""
    study, base = choice.study, choice.study.baseline
    gains, losses = choice.changes(focus, base)
    gains.sort(key=lambda name: name != choice.aim and name not in choice.objectives)
    if failed := choice.rows(base, NOT_MET):
        worst, names = worst_of(failed), dict.fromkeys(row["statistic"] for row in failed)
        which = f"{named(study, worst['statistic'])} is " * (len(names) > 1)
        figure = which + against_limit(study, worst)
        yield f"The baseline, {base}, fails on {named(study, *names)}: {figure}."
    the_base = base if failed else f"the baseline ({base})"
    if gains or losses:
        chief = [change_in_words(choice, name, focus, base) for name in gains[:MOST_GAINS]]
        gained = listed(chief) if gains else "gains nothing that is both clear and sizeable"
        yield f"Against {the_base}, {focus} {gained}."
        if more := len(gains) - len(chief):
            yield f"It is also better on {counted(more, 'other headline statistic')}."
    else:
        yield f"{focus} is {likeness(choice, focus, base)} {the_base}."
    yield from _unsettled(choice, focus)
    moved = moved_catch(choice, focus)
    if losses:
        costs = [
            change_in_words(choice, n, focus, base) + _if_closed(choice, n, focus) for n in losses
        ]
        yield f"The cost is that it {listed(costs)}."
    elif gains and not moved:
        slight = any(study.advantage(choice.trial, n, focus, base) < 0 for n in choice.statistics)
        yield f"No headline statistic gets clearly worse{f' by {SLIGHT:.0%} or more' * slight}."
    yield moved


def change_in_words(choice: Choice, statistic: str, procedure: str, base: str) -> str:
    study, trial = choice.study, choice.trial
    unit, before = study.meaning(trial, statistic).unit, study.scores(trial, statistic)[base].value
    gap = study.difference(statistic, (trial, procedure), (trial, base))
    assert gap is not None
    opening = f"{'raises' if gap.value > 0 else 'lowers'} {named(study, statistic)}"
    if unit != "1" and math.isfinite(gap.value):
        share = f" ({format_number(100 * abs(gap.value / before), 2)}%)" if before else ""
        return f"{opening} by {amount(abs(gap.value), gap.se, unit)}{share}"
    return f"{opening} {from_to(choice, statistic, base, procedure)}"


def _if_closed(choice: Choice, statistic: str, focus: str) -> str:
    """Give a risk with no catch, if most of it would remain."""
    study, scores = choice.study, choice.study.scores(choice.trial, statistic)
    closed = scores.get(study.no_catch or "")
    is_risk = study.meaning(choice.trial, statistic).threshold is not None
    if is_risk and closed and 2 * closed.value > scores[focus].value:
        return f" (it is {format_estimate(*closed)[0]} even with no catch)"
    return ""


def _unsettled(choice: Choice, focus: str) -> Iterator[str]:
    """Give a change that is slight or within noise if it is in the aim, or may be a large loss."""
    study, trial, base = choice.study, choice.trial, choice.study.baseline
    for name in choice.statistics:
        gap = study.difference(name, (trial, focus), (trial, base))
        matters = name == choice.aim or choice.seems_worse(name, focus, base, _LARGE_LOSS)
        if not (matters and gap and gap.value):
            continue
        if gap.is_clear:
            # Where both meet the objectives, the reason for the choice has said this already.
            said = choice.objectives and choice.standing(base) == MET
            if (share := choice.gap(name, focus, base)) < SLIGHT and not said:
                size = f"{format_number(100 * share, 1)}% {'higher' if gap.value > 0 else 'lower'}"
                yield f"Its {named(study, name)} is practically the same ({size})."
        elif math.isnan(gap.se):
            change = change_in_words(choice, name, focus, base)
            yield f"It {change}, but the error of that is unknown."
        else:
            size = amount(abs(gap.value), gap.se, study.meaning(trial, name).unit)
            yield (
                f"Its {'rise' if gap.value > 0 else 'fall'} in {named(study, name)}, {size}, is "
                f"within noise, and {to_settle(gap, study.results.sims)} to settle."
            )
