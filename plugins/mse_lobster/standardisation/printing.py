"""The index and the counts of sets, for the terminal."""

import math

from mse_core.console import print_table, say
from mse_lobster.standardisation.names import area_name
from mse_lobster.standardisation.result import Standardisation

_AREAS_ACROSS = 4


def print_standardisation(result: Standardisation) -> None:
    """Print the index, a few areas to a table, and then what went into it."""
    index, sets = result.index, result.sets
    se = index.cpue * index.log_se
    for first in range(0, len(index.areas), _AREAS_ACROSS):
        shown = range(len(index.areas))[first : first + _AREAS_ACROSS]
        print_table(
            ["Season", *(text for at in shown for text in (area_name(index.areas[at]), "se"))],
            (
                [str(year), *(_figure(x[row, at]) for at in shown for x in (index.cpue, se))]
                for row, year in enumerate(index.years)
            ),
            title=f"Standardised CPUE, {sets.cpue_unit}",
        )
    counts = {
        "Read": sets.read,
        **{f"Excluded: {why.replace('_', ' ')}": count for why, count in sets.excluded.items()},
        "Used": len(sets.year),
    }
    print_table(
        ["Sets", "Number"],
        ([label, "not applied" if n is None else f"{n:,}"] for label, n in counts.items()),
    )
    fit = result.fit
    say(f"Residual σ is {fit.residual_sd:.3f}, on {fit.degrees_of_freedom:,} degrees of freedom.")


def _figure(value: float) -> str:
    return "-" if math.isnan(value) else f"{value:{'.3f' if value >= 0.001 else '.2g'}}"
