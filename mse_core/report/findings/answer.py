"""Which candidate to choose, and at what cost."""

import math
from collections.abc import Iterator
from functools import partial

from mse_core.analysis.verdicts import MET, NOT_MET, TOO_CLOSE
from mse_core.report.findings.catches import untaken_tac
from mse_core.report.findings.costs import gains_and_costs
from mse_core.report.findings.robustness import trials_met
from mse_core.report.findings.runner_up import runner_up
from mse_core.report.wording import against_limit, agreeing, listed, named, some, value_of
from mse_core.results.choice import SLIGHT, Choice


def the_answer(choice: Choice) -> Iterator[str]:
    study, focus = choice.study, choice.focus
    if focus is None or not study.headline(choice.trial):
        return
    if choice.objectives:
        yield from _by_objectives(choice, focus) if choice.leaders else _none_meets(choice, focus)
    elif len(study.fishing) == 1:
        yield f"The only candidate is {focus}, and no objective applies to it."
    elif choice.leaders:
        yield f"The best choice is {focus}."
        yield (
            "Against each other candidate it is clearly better on some headline statistic, and "
            "clearly worse on none."
        )
    elif choice.held_equal and choice.aim:
        verb = agreeing(choice.tops[choice.aim], "has", "share")
        equal, aim = named(study, choice.held_equal), named(study, choice.aim)
        yield f"At equal {equal}, {verb} the best {aim}."
    else:
        yield from _trade_off(choice, focus)
    yield trials_met(choice, focus)
    yield from untaken_tac(choice, focus)
    if focus != study.baseline:
        yield from gains_and_costs(choice, focus)
    elif choice.objectives or choice.leaders:
        yield _in_brief(choice, focus)
    if choice.leaders or choice.held_equal or focus != study.baseline:
        yield from runner_up(choice, focus)
    if unjudged := [n for n in study.scenario.get("objectives", ()) if n not in choice.objectives]:
        yield f"The objective on {named(study, *unjudged)} cannot be judged here."


def _by_objectives(choice: Choice, focus: str) -> Iterator[str]:
    study, aim, meeting = choice.study, choice.aim, choice.having(MET)
    if len(study.fishing) == 1:
        yield f"The only candidate, {focus}, meets every objective."
    elif len(meeting) == 1:
        yield f"The choice is {focus}."
        yield "It is the only candidate that clearly meets every objective."
    elif aim is None or focus not in study.scores(choice.trial, aim):
        yield f"Every objective is met by {some(meeting)}."
    else:
        yield from _best_of_several(choice, focus, aim)
    if aim is not None:
        close = choice.by_aim(choice.having(TOO_CLOSE))
        if rivals := [n for n in close if study.advantage(choice.trial, aim, n, focus) > 0]:
            yield (
                f"There is a better {named(study, aim)} under {some(rivals)}, but whether the "
                "objectives are met there is too close to call."
            )


def _best_of_several(choice: Choice, focus: str, aim: str) -> Iterator[str]:
    study, leaders = choice.study, choice.leaders
    meeting = study.ranked(choice.trial, aim, choice.having(MET))
    best = "highest" if study.direction(choice.trial, aim) > 0 else "lowest"
    top = (
        f"the {best} {named(study, aim)} of the {len(meeting)} candidates that meet every objective"
    )
    others = [name for name in meeting if name not in leaders]
    ahead = partial(study.advantage, choice.trial, aim)
    level = [name for name in others if all(ahead(one, name) <= 0 for one in meeting)]
    open_still = [n for n in level if not any(choice.beats(one, n) for one in meeting)]
    # Paired simulations can make a lead clear that is too small to matter.
    close = [n for n in others if n not in level and choice.gap(aim, n, focus) < SLIGHT]
    twins = [n for n in close if all(choice.gap(s, n, focus) < SLIGHT for s in choice.statistics)]
    if len(leaders) > 1:
        yield f"The choice lies between {some(leaders)}."
        yield f"They are level within noise, and have {top}."
    elif tied := [name for name in level if name not in open_still]:
        yield f"The choice is {focus}."
        yield f"With {some(tied)} it shares {top}, and it is better on another headline statistic."
    else:
        yield f"The choice is {focus}."
        yield f"It has {top}."
    if close:
        on = "every headline statistic" if twins == close else named(study, aim)
        yield f"But {agreeing(close, 'is', 'are')} practically level on {on}."
    if open_still:
        if nearer := [n for n in others[: others.index(open_still[0])] if n not in level + close]:
            yield f"{agreeing(nearer, 'is', 'are')} clearly behind in that."
        yield (
            f"{agreeing(open_still, 'seems', 'seem')} {'further ' * bool(nearer)}behind, but that "
            "gap is less certain, and may be noise."
        )


def _none_meets(choice: Choice, focus: str) -> Iterator[str]:
    study, alone = choice.study, len(choice.study.fishing) == 1
    failed = choice.rows(focus, NOT_MET)
    if alone:
        verb = "fails the objectives" if failed else "does not clearly meet the objectives"
        yield f"The only candidate, {focus}, {verb}."
    else:
        yield f"No candidate {'' if failed else 'clearly '}meets every objective."
        yield f"The nearest is {focus}." if failed else f"The best that may do so is {focus}."
    for row in choice.rows(focus, NOT_MET, TOO_CLOSE):
        doubt = ", which is too close to call" * (row["verdict"] == TOO_CLOSE)
        if math.isnan(row["se"]):
            doubt = ", but its error is unknown"
        yield f"Its {named(study, row['statistic'])} is {against_limit(study, row)}{doubt}."
    if hopeless := choice.out_of_reach():
        yield f"Even with no catch the objective on {named(study, *hopeless)} is not met."


def _trade_off(choice: Choice, focus: str) -> Iterator[str]:
    study = choice.study
    winners: dict[tuple[str, ...], list[str]] = {}
    for name, top in choice.tops.items():
        if len(top) < len(study.ranked(choice.trial, name, study.fishing)):
            winners.setdefault(tuple(n for n in study.fishing if n in top), []).append(name)
    leads, count = len(choice.leads_in(focus)), len(choice.statistics)
    if not winners:
        yield "These simulations cannot tell the candidates apart on any headline statistic."
    elif leads == count:
        level = [name for name in study.fishing if len(choice.leads_in(name)) == count]
        yield f"{agreeing(level, 'is', 'are')} at the top on every headline statistic."
    elif 2 * leads > count and choice.aim in choice.leads_in(focus):
        yield f"No candidate is best on everything, but {focus} comes nearest."
        yield f"It is best, or level with the best, on {leads} of the {count} headline statistics."
    else:
        yield "No candidate is best on everything, so the choice is a trade-off."
        for names, statistics in winners.items():
            verb = agreeing(names, "is best", "are level at the top")
            many = f"{len(statistics)} of the {count}, among them " * (len(statistics) > 2)
            yield f"{verb} on {many}{named(study, *statistics[:2])}."
        if not study.scenario.get("objectives"):
            yield "Objectives in the scenario would settle it."


def _in_brief(choice: Choice, procedure: str) -> str:
    study, trial = choice.study, choice.trial
    said = {row["statistic"] for row in choice.rows(procedure, NOT_MET, TOO_CLOSE)}
    parts = [
        f"{named(study, name)} is {value_of(study, trial, name, procedure)}"
        for name in dict.fromkeys([*study.axes(trial), *study.descriptive(trial)])
        if procedure in study.scores(trial, name) and name not in said
    ]
    return f"Under {procedure}, {listed(parts)}." if parts else ""
