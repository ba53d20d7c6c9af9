"""Numbers, names and lists as they read in findings and tables."""

import math
from collections.abc import Collection, Iterable, Sequence

from mse_core.analysis.comparison import Row
from mse_core.analysis.verdicts import unseen_probability
from mse_core.analysis.whole_error import CRITICAL_VALUE
from mse_core.interfaces.statistic import Meaning
from mse_core.results.choice import SLIGHT, Choice
from mse_core.results.formatting import format_estimate, format_number
from mse_core.results.scores import Difference, Score
from mse_core.results.study import Study

NO_BREAK = "\N{NO-BREAK SPACE}"
MOST_NAMED = 4
_LONG_NAME = 30
_OPTIONS = {
    "i": "one TAC on one stock",
    "ii": "area TACs summed on one stock",
    "iii": "one TAC split between components by a hypothesis",
    "iv": "each area's TAC on its own component",
}


def amount(value: float, se: float, unit: str) -> str:
    """Return "value ±error unit", which stays on one line. An error of zero is left out."""
    shown, error = format_estimate(value, se, unit)
    parts = [
        shown,
        f"±{error}" * (error not in ("", "0")),
        unit * (unit != "1" and shown != "never"),
    ]
    return NO_BREAK.join(filter(None, parts))


def value_of(study: Study, trial: str, statistic: str, procedure: str) -> str:
    return amount(*study.scores(trial, statistic)[procedure], study.meaning(trial, statistic).unit)


def from_to(choice: Choice, statistic: str, first: str, second: str) -> str:
    """Return two procedures' values, each rounded as finely as it takes to show the gap."""
    unit = choice.study.meaning(choice.trial, statistic).unit
    before, after = (choice.study.scores(choice.trial, statistic)[n] for n in (first, second))
    rounding = min(abs(after.value - before.value) / 3, max(before.se, after.se))
    start, end = (format_estimate(each.value, rounding, unit)[0] for each in (before, after))
    return f"from {start} to {end}" + f"{NO_BREAK}{unit}" * (
        unit != "1" and "never" not in (start, end)
    )


def likeness(choice: Choice, one: str, other: str) -> str:
    """Return how two candidates compare when neither has a gain over the other."""
    if not any(choice.study.advantage(choice.trial, n, one, other) for n in choice.statistics):
        return "not clearly different from"
    if all(choice.gap(name, one, other) < SLIGHT for name in choice.statistics):
        return "practically level with"
    return f"within noise or {SLIGHT:.0%} of"


def which_trials(chosen: Sequence[Choice], every: Sequence[Choice]) -> str:
    trials = [one.trial for one in chosen]
    if len(trials) == len(every) > 1:
        return "both trials" if len(trials) == 2 else f"all {len(trials)} trials"
    if len(trials) == 1:
        return f"trial {trials[0]}"
    # The names that a grid gives can be too long to list.
    names = f" ({some(trials)})" * (len(trials) <= 2 or max(map(len, trials)) < _LONG_NAME)
    return f"{len(trials)} of the {len(every)} trials{names}"


def limit_of(row: Row) -> str:
    """Return an objective's limit: in full if it is short, as a user's own would be."""
    written = f"{row['limit']:,.10g}"
    return (
        written
        if len(written) <= 7 and math.isfinite(row["limit"])
        else format_number(row["limit"])
    )


def worst_of(rows: Iterable[Row]) -> Row:
    """Return the row of objectives that is furthest beyond its limit, for the limit's size."""
    return min(rows, key=lambda row: row["margin"] / (abs(row["limit"]) or 1))


def against_limit(study: Study, row: Row) -> str:
    """Return an objective's value beside its limit."""
    trial, statistic = row["trial"], row["statistic"]
    limit = "limit" if row["side"] == "at_most" else "minimum"
    value = value_of(study, trial, statistic, row["procedure"])
    return f"{value} against a {limit} of {limit_of(row)}"


def named(study: Study, *statistics: str) -> str:
    """Return statistics' labels as they read inside a sentence, where commas would mislead."""
    phrases = []
    for statistic in statistics:
        head, _, rest = study.label(statistic).partition(", ")
        head = head[0].lower() + head[1:] if head[1:2].islower() else head
        phrases.append(f"{head} ({rest})" if rest else head)
    return listed(phrases)


def listed(names: Sequence[str], joiner: str = "and") -> str:
    return f" {joiner} ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def some(names: Iterable[str], most: int = MOST_NAMED) -> str:
    """List names, or the first few of many."""
    every = list(names)
    if len(every) > most:
        every[most - 1 :] = [f"{len(every) - most + 1} others"]
    return listed(every)


def agreeing(names: Collection[str], one: str, several: str) -> str:
    """Return names as the subject of a verb."""
    return f"{some(names)} {one if len(names) == 1 else several}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def to_settle(difference: Difference, sims: int) -> str:
    """Return what it would take to show a difference of this size, rounded up to two digits."""
    needed = difference.sims_to_settle(sims)
    if math.isinf(needed):
        return "needs more parameter draws"
    if needed > 1e6:
        return "needs over a million simulations"
    step = 10 ** max(len(str(int(needed))) - 2, 0)
    return f"needs about {math.ceil(needed / step) * step:,} simulations"


def options_in_words(used: Collection[str]) -> str:
    """Return what each of these allocation options means."""
    return "; ".join(f"{name}, {words}" for name, words in _OPTIONS.items() if name in used) + "."


def beyond_noise(value: float, se: float) -> bool:
    """Whether a value is clearly not zero. It is not if its error is unknown."""
    return abs(value) > CRITICAL_VALUE * se


def looks_certain(score: Score, meaning: Meaning, *, fishes: bool = True) -> bool:
    """Whether this may be a proportion whose error is zero only because it is 0 or 1.

    With no catch most zeros and ones are exact, but not those of a risk.
    """
    extreme = score.se < 1e-12 and min(abs(score.value), abs(score.value - 1)) < 1e-12
    return extreme and meaning.unit == "1" and (fishes or meaning.threshold is not None)


def not_certain(sims: int) -> str:
    """Return the warning for such a proportion."""
    return (
        "A proportion of exactly 0 or 1 has a standard error of 0, which does not mean certainty: "
        f"an event that is not seen in {counted(sims, 'simulation')} may still have a probability "
        f"of up to {unseen_probability(sims):.2g} (95% bound)."
    )
