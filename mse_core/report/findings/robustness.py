"""In which trials the objectives are met, and how badly they fail in the others."""

from collections.abc import Iterator, Sequence

from mse_core.analysis.verdicts import MET, NOT_MET, TOO_CLOSE, TUNED
from mse_core.interfaces.record import level_in_words
from mse_core.report.wording import against_limit, listed, named, some, which_trials, worst_of
from mse_core.results.choice import Choice


def trials_met(choice: Choice, focus: str) -> str:
    """Count the trials in which the choice clearly meets the objectives, beside the baseline."""
    study = choice.study
    judged = [one for trial in study.trials if (one := Choice(study, trial)).objectives]
    # A procedure that is tuned to sit at a limit is not meant to be clearly within it.
    if len(judged) < 2 or choice.rows(focus, TUNED):
        return ""
    own, base = (sum(one.standing(n) == MET for one in judged) for n in (focus, study.baseline))
    every = "both" if len(judged) == 2 else f"all {len(judged)}"
    few = f"{'only ' * (2 * own < len(judged))}{own}" if own else "none"
    count = every if own == len(judged) else f"{few} of the {len(judged)}"
    compared = focus != study.baseline and not choice.rows(study.baseline, TUNED)
    beside = f", and {study.baseline} in {base or 'none'}" * compared
    return f"Trial by trial, {focus} clearly meets the objectives in {count} trials{beside}."


def objectives_in_trials(choice: Choice, each: Sequence[Choice], focus: str) -> Iterator[str]:
    study, base = choice.study, choice.study.baseline
    judged = [one for one in each if one.objectives]
    if failing := [one for one in judged if one.standing(focus) == NOT_MET]:
        yield from _failures(choice, judged, focus)
        yield from _ways_out(judged, failing)
    elif close := [one for one in judged if one.standing(focus) == TOO_CLOSE]:
        tuned = ", since it is tuned to sit at a limit" * bool(choice.rows(focus, TUNED))
        yield (
            f"Under {focus} no objective clearly fails in any trial, but it is too close to call "
            f"in {which_trials(close, judged)}{tuned}."
        )
    if focus != base and (not failing or _hidden(choice, judged, base)):
        yield from _failures(choice, judged, base)
    for name in choice.objectives:
        if lacking := [one for one in each if name not in one.objectives]:
            where = which_trials(lacking, each)
            yield f"The objective on {named(study, name)} cannot be judged in {where}."


def _hidden(choice: Choice, each: Sequence[Choice], procedure: str) -> bool:
    """Whether the weighted reference set meets the objectives, though a trial of it fails."""
    reference = choice.study.results.reference_weights
    return choice.standing(procedure) == MET and any(
        one.trial in reference and one.standing(procedure) == NOT_MET for one in each
    )


def _failures(choice: Choice, each: Sequence[Choice], procedure: str) -> Iterator[str]:
    study = choice.study
    failing = [one for one in each if one.standing(procedure) == NOT_MET]
    if not failing:
        return
    opening = f"Under {procedure}"
    if _hidden(choice, each, procedure):
        opening = f"{procedure} meets the objectives only on average over the reference set:"
    yield f"{opening} an objective fails in {which_trials(failing, each)}{_in_common(failing)}."
    worst = worst_of(row for one in failing for row in one.rows(procedure, NOT_MET))
    where = f"At worst, in {worst['trial']}," if len(failing) > 1 else "There,"
    yield f"{where} {named(study, worst['statistic'])} is {against_limit(study, worst)}."


def _ways_out(each: Sequence[Choice], failing: Sequence[Choice]) -> Iterator[str]:
    fishing = each[0].study.fishing
    if safe := [name for name in fishing if all(one.standing(name) == MET for one in each)]:
        yield f"The objectives are met in every trial by {some(each[0].by_aim(safe))}."
    elif hopeless := [one for one in failing if one.out_of_reach()]:
        where = "there" if hopeless == list(failing) else f"in {which_trials(hopeless, each)}"
        yield f"Even no catch fails {where}."
    elif len(fishing) > 1:
        yield "No candidate clearly meets the objectives in every trial."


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
