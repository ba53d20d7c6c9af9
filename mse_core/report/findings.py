"""The sentences that open the report. None claims a difference that is within Monte Carlo noise."""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from mse_core.analysis.comparison import ROUNDING
from mse_core.plots.study import Study, in_words
from mse_core.report.differences import Difference, Differences
from mse_core.report.tuning import regret_finding, tuning_finding
from mse_core.report.wording import amount, listed, looks_certain, not_certain
from mse_core.results.formatting import format_number

_STATISTICS_DISCUSSED = 2


class Finding(NamedTuple):
    topic: str
    text: str
    definition: str = ""


def findings(study: Study, differences: Differences) -> Iterator[Finding]:
    for statistic in study.statistics(study.basis)[:_STATISTICS_DISCUSSED]:
        words = in_words(statistic)
        yield Finding(
            words[0].upper() + words[1:],
            " ".join(_on_statistic(study, differences, statistic)),
            study.meaning(study.basis, statistic).definition,
        )
    for topic, text in {
        "Hypotheses": _on_hypotheses(study, differences),
        "Tuning": tuning_finding(study),
        "Regret": regret_finding(study),
    }.items():
        if text:
            yield Finding(topic, text)


def _on_statistic(study: Study, differences: Differences, statistic: str) -> Iterator[str]:
    trial = study.basis
    scores, meaning = study.scores(trial, statistic), study.meaning(trial, statistic)
    shown = {name: amount(*score, meaning.unit) for name, score in scores.items()}
    sign = 1 if meaning.better == "lower" else -1
    ranked = sorted(
        (name for name in study.fishing if name in scores), key=lambda n: sign * scores[n].value
    )
    if ranked:
        first, last = ranked[0], ranked[-1]
        gap = differences.between(statistic, (trial, first), (trial, last))
        if math.isclose(scores[first].value, scores[last].value, rel_tol=ROUNDING):
            roughest = max(ranked, key=lambda name: scores[name].se)
            yield f"It is {shown[roughest]} under {listed(ranked)}."
        elif gap is None or not gap.is_clear:
            yield f"It runs from {shown[first]} under {first} to {shown[last]} under {last}."
            yield _unsettled(study, gap)
        else:
            size = amount(abs(gap.value), gap.se, meaning.unit)
            if meaning.unit != "1" and scores[last].value > 0:
                size += f", or {format_number(100 * abs(gap.value) / scores[last].value, 2)}%"
            yield (
                f"It is {'lower' if sign > 0 else 'higher'} under {first} ({shown[first]}) than "
                f"under {last} ({shown[last]}), by {size}."
            )
            if between := ranked[1:-1]:
                level = [
                    name
                    for name in between
                    if not differences.is_clear(statistic, (trial, first), (trial, name))
                ]
                yield (
                    f"These simulations cannot tell {first} from {listed(level, 'or')}."
                    if level
                    else f"The gap from {first} to each of the others is also clear of noise."
                )
    closed = study.no_catch
    if closed in scores and (scores[closed].value != 0 or meaning.unit != "t" or not ranked):
        yield f"With no catch it is {shown[closed]}."
    if any(looks_certain(score, meaning, fishes=name != closed) for name, score in scores.items()):
        yield not_certain(study.scenario["sims"])


def _unsettled(study: Study, gap: Difference | None) -> str:
    if gap is None or study.scenario["sims"] == 1:
        return "The error of that gap is unknown, so it may be chance."
    needed = f"; {gap.sims_to_settle} simulations would settle it" if gap.sims_to_settle else ""
    return f"That gap is within Monte Carlo noise{needed}."


def _on_hypotheses(study: Study, differences: Differences) -> str:
    """Describe the widest clear gap between trials, in the second headline if they share it."""
    headline = study.results.headline
    for statistic in [*headline[1:], *headline[:1]] if study.scenario["sims"] > 1 else []:
        gaps = {
            (procedure, *pair): gap
            for procedure in study.fishing
            for pair in combinations(study.trials, 2)
            if (gap := differences.between(statistic, *((trial, procedure) for trial in pair)))
        }
        if not gaps:
            continue
        clear = [key for key, gap in gaps.items() if gap.is_clear]
        if not clear:
            return f"No difference in {in_words(statistic)} between trials is clear of noise."
        procedure, *pair = widest = max(clear, key=lambda key: abs(gaps[key].value))
        unit = study.meaning(pair[0], statistic).unit
        one, other = (
            f"{amount(*study.scores(trial, statistic)[procedure], unit)} in trial {trial}"
            + ("" if trial in study.results.reference_weights else " (outside the reference set)")
            for trial in pair
        )
        return (
            f"Under {procedure}, {in_words(statistic)} is {one} and {other}. That gap, "
            f"{amount(abs(gaps[widest].value), gaps[widest].se, unit)}, is the widest clear one "
            "between trials in this statistic."
        )
    return ""
