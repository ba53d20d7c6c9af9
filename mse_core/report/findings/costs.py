"""What one candidate gains over the baseline, and what it costs."""

import math
from collections.abc import Iterator

from mse_core.analysis.verdicts import NOT_MET
from mse_core.report.wording import amount, counted, listed, named, to_settle
from mse_core.results.choice import Choice
from mse_core.results.formatting import format_estimate, format_number

_MOST_GAINS = 2
_LARGE_LOSS = 0.1


def gains_and_costs(choice: Choice, focus: str) -> Iterator[str]:
    """Give the size of the chief gains, and of every loss."""
    study, base = choice.study, choice.study.baseline
    gains, losses = choice.changes(focus, base)
    gains.sort(key=lambda name: name != choice.aim and name not in choice.objectives)
    if failed := [row["statistic"] for row in choice.rows(base, NOT_MET)]:
        yield f"The baseline, {base}, fails on {named(study, *dict.fromkeys(failed))}."
    against = f"Against {base}" if failed else f"Against the baseline ({base})"
    if not gains and not losses:
        yield f"{against}, {focus} makes no clear difference."
        yield from _unsettled(choice, focus)
        return
    chief = [_change(choice, name, focus) for name in gains[:_MOST_GAINS]]
    yield f"{against}, {focus} {listed(chief) if gains else 'gains nothing that is clear'}."
    if more := len(gains) - len(chief):
        yield f"It is also better on {counted(more, 'other headline statistic')}."
    yield from _unsettled(choice, focus)
    if losses:
        yield f"The cost is that it {listed([_change(choice, name, focus) for name in losses])}."
    else:
        yield "No headline statistic gets clearly worse."


def _change(choice: Choice, statistic: str, procedure: str) -> str:
    study, trial = choice.study, choice.trial
    unit, scores = study.meaning(trial, statistic).unit, study.scores(trial, statistic)
    before, after = scores[study.baseline], scores[procedure]
    gap = study.difference(statistic, (trial, procedure), (trial, study.baseline))
    assert gap is not None
    opening = f"{'raises' if gap.value > 0 else 'lowers'} {named(study, statistic)}"
    if unit != "1" and math.isfinite(gap.value):
        share = (
            f" ({format_number(100 * abs(gap.value) / before.value, 2)}%)" if before.value else ""
        )
        return f"{opening} by {amount(abs(gap.value), gap.se, unit)}{share}"
    # Each is rounded as finely as it takes to show the gap.
    rounding = min(abs(gap.value) / 3, max(before.se, after.se))
    start, end = (format_estimate(each.value, rounding, unit)[0] for each in (before, after))
    return f"{opening} from {start} to {end}"


def _unsettled(choice: Choice, focus: str) -> Iterator[str]:
    """Give a change that is within noise if it is in the aim, or may be a large loss."""
    study, trial, base = choice.study, choice.trial, choice.study.baseline
    for name in choice.statistics:
        gap = study.difference(name, (trial, focus), (trial, base))
        matters = name == choice.aim or choice.seems_worse(name, focus, base, _LARGE_LOSS)
        if not (matters and gap and gap.value) or gap.is_clear:
            continue
        if math.isnan(gap.se):
            yield f"It {_change(choice, name, focus)}, but the error of that is unknown."
        else:
            size = amount(abs(gap.value), gap.se, study.meaning(trial, name).unit)
            yield (
                f"Its {'rise' if gap.value > 0 else 'fall'} in {named(study, name)}, {size}, is "
                f"within noise, and {to_settle(gap, study.results.sims)} to settle."
            )
