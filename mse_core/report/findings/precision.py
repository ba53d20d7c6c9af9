"""Whether more simulations would help, and the reader's warnings."""

from collections.abc import Iterator

from mse_core.report.wording import looks_certain, named, not_certain, some
from mse_core.results.choice import Choice
from mse_core.results.formatting import format_number
from mse_core.results.scores import rows_of
from mse_core.results.study import Study
from mse_core.scenario.objects import REFERENCE_SET

_FEW_SIMS = 100
# Where the whole error is twice that of the simulations, endless ones would remove only 13% of it.
_DRAWS_RULE = 2


def on_precision(choice: Choice) -> Iterator[str]:
    study, trial, focus = choice.study, choice.trial, choice.focus
    results = study.results
    table = results.reference_set if trial == REFERENCE_SET else results.performance
    table = table[(table.trial == trial) & (table.procedure == focus)]
    rows = {row["statistic"]: row for row in rows_of(table)}
    scores = {
        n: study.scores(trial, n)[focus] for n in study.headline(trial) if focus and n in rows
    }
    uncertain = [name for name, score in scores.items() if score.se > 0]
    limited = [name for name in uncertain if scores[name].se >= _DRAWS_RULE * rows[name]["se"]]
    if limited:
        which = "any headline statistic" if limited == uncertain else named(study, *limited)
        example = f"For {named(study, limited[0])} the" if len(limited) > 1 else "The"
        yield (
            f"More simulations can no longer help with {which}. {example} error is "
            f"±{format_number(scores[limited[0]].se, 2)}, of which the simulations give "
            f"±{format_number(rows[limited[0]]['se'], 2)}. The rest comes from the model's "
            "limited set of parameter draws, and only more draws would reduce it."
        )
    for name, score in scores.items():
        meaning = study.meaning(trial, name)
        if meaning.threshold and name not in choice.objectives and looks_certain(score, meaning):
            yield not_certain(results.sims)
            break


def error_in_words(study: Study) -> str:
    """Return what ± stands for in these results."""
    parts = ["the simulations"]
    if study.results.tree.attrs["format_version"] > 1:
        table = study.results.performance
        parts += ["the tuning"] * bool(study.scenario["tuning"])
        parts += ["the model's parameter draws"] * bool((table.se_with_draws > table.se).any())
    return f"± is the standard error from {some(parts)}."


def caveats(study: Study) -> Iterator[str]:
    """Yield the run's notes, each with its trials if it has only a few, then what the run lacks."""
    results = study.results
    for text, trials in study.caveats(study.trials).items():
        yield text if len(trials) == len(study.trials) else f"In {some(trials)}: {text}"
    yield from (note for note in results.notes if note not in study.caveat_of.values())
    if results.sims == 1:
        yield "With one simulation the errors are unknown, and any difference may be chance."
    elif results.sims < _FEW_SIMS:
        yield f"With only {results.sims} simulations the standard errors are themselves rough."
    if study.no_catch is None:
        yield (
            "There is no no-catch procedure, so the results do not show how much of the risk "
            "would remain with no fishing."
        )
    if not results.reference_weights:
        yield f"There is no reference trial, so procedures are compared in trial {study.basis}."
    elif len(results.reference_weights) > 1:
        shared = study.headline(REFERENCE_SET)
        if partial := [name for name in study.featured if name not in shared]:
            yield (
                f"The reference trials do not all define {named(study, *partial)} alike, so the "
                "weighted set has no such value: see each trial."
            )
