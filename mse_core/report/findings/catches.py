"""What the mean catch hides: where it falls, and how much of the TAC is not taken."""

from collections.abc import Iterator

from mse_core.report.wording import amount, beyond_noise, from_to, named
from mse_core.results.choice import SLIGHT, Choice
from mse_core.results.formatting import format_number
from mse_core.scenario.objects import REFERENCE_SET

# A share of a component's catch, or of the TAC, that is worth a sentence.
_NOTABLE = 0.1


def moved_catch(choice: Choice, focus: str) -> str:
    """Name the component that loses most, if it fares notably worse than the whole fishery."""
    study, trial, base = choice.study, choice.trial, choice.study.baseline
    parts = _means(choice, "catch")
    parts.pop(None, None)
    before, after, clear = {}, {}, []
    for name in parts.values():
        if gap := study.difference(name, (trial, focus), (trial, base)):
            before[name], after[name] = (study.scores(trial, name)[n].value for n in (base, focus))
            clear += [name] * (gap.is_clear and choice.gap(name, focus, base) >= SLIGHT)
    falls = [name for name in clear if after[name] < before[name]]
    if not falls:
        return ""
    loser = min(falls, key=lambda name: after[name] / before[name])
    kept = after[loser] / before[loser]
    if kept > sum(after.values()) / sum(before.values()) - _NOTABLE:
        return ""
    changes = [
        f"{named(study, loser)} falls by {1 - kept:.0%}, {from_to(choice, loser, base, focus)}"
    ]
    if rises := [name for name in clear if name not in falls]:
        winner = max(rises, key=lambda name: after[name] - before[name])
        changes.append(f"{named(study, winner)} rises {from_to(choice, winner, base, focus)}")
    opening = "Catch moves between components" if rises else "One component loses most"
    return f"{opening}: {', while '.join(changes)}."


def untaken_tac(choice: Choice, focus: str) -> Iterator[str]:
    """Say if the baseline or the choice sets TACs that the stock cannot yield."""
    study, trial = choice.study, choice.trial
    catch, shortfall = (_means(choice, name).get(None, "") for name in ("catch", "shortfall"))
    caught, missed = study.scores(trial, catch), study.scores(trial, shortfall)
    for name in dict.fromkeys([study.baseline, focus]):
        if name in caught and name in missed and beyond_noise(*missed[name]):
            sought = caught[name].value + missed[name].value
            if missed[name].value > _NOTABLE * sought:
                unit = study.meaning(trial, catch).unit
                yield (
                    f"Under {name} the TAC cannot all be taken: the fleet seeks "
                    f"{amount(sought, 0, unit)} a year, and catches "
                    f"{format_number(100 * caught[name].value / sought, 2)}% of it."
                )


def _means(choice: Choice, variable: str) -> dict[str | None, str]:
    """Return the statistics that are a variable's mean over all years, by component."""
    study = choice.study
    trial = study.trials[0] if choice.trial == REFERENCE_SET else choice.trial
    return {
        each.get("component"): name
        for name, each in study.results.statistic_settings(trial).items()
        if (each.get("kind"), each.get("variable"), each.get("years")) == ("mean", variable, None)
    }
