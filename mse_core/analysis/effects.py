"""The effect of each factor of a grid, averaged over the levels of the others."""

from collections.abc import Iterator, Mapping, Sequence

from mse_core.analysis.comparison import Cell, Row
from mse_core.analysis.whole_error import Measured, combined, judged
from mse_core.interfaces.record import level_in_words
from mse_core.scenario.objects import REFERENCE_SET, Scenario


def effect_rows(scenario: Scenario, name: str, found: Mapping[Cell, Measured]) -> Iterator[Row]:
    """Yield a statistic's mean at each level, and its paired difference from the first level.

    A trial's factor has rows for each procedure. A procedure's has them for the reference set,
    or for the first trial if that set has no such statistic.
    """
    trials = dict.fromkeys(trial for trial, _ in found)
    basis = [REFERENCE_SET] if REFERENCE_SET in trials else list(trials)[:1]
    for section, others in {"trials": list(scenario.procedures), "procedures": basis}.items():
        for (grid, factor), levels in _levels(scenario, section).items():
            for other in others:
                means: dict[str, Measured] = {}
                for level, members in levels.items():
                    cells = [(m, other) if section == "trials" else (other, m) for m in members]
                    if all(cell in found for cell in cells):
                        means[level] = _mean([found[cell] for cell in cells])
                for level, mean in means.items() if len(means) > 1 else ():
                    change = judged(mean, next(iter(means.values())), scenario.sims)
                    yield {
                        "section": section,
                        "grid": grid,
                        "factor": factor,
                        "level": level,
                        "trial": grid if section == "trials" else other,
                        "procedure": other if section == "trials" else grid,
                        "statistic": name,
                        "value": mean.value,
                        "value_se": mean.errors[1],
                        "change": change["difference"],
                        "change_se": change["se_with_draws"],
                    }


def _levels(scenario: Scenario, section: str) -> dict[tuple[str, str], dict[str, list[str]]]:
    """Return the members that have each level, by grid and factor."""
    members: dict[tuple[str, str], dict[str, list[str]]] = {}
    for member, record in scenario.factors.get(section, {}).items():
        for factor, level in record["levels"].items():
            by_level = members.setdefault((record["grid"], factor), {})
            by_level.setdefault(level_in_words(level), []).append(member)
    return members


def _mean(parts: Sequence[Measured]) -> Measured:
    return combined(parts, [1 / len(parts)] * len(parts))
