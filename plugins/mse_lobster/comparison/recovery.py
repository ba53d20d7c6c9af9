"""The recovery that the OMP gives on a model, with the default seed and number of simulations."""

import attrs

from mse_core import Scenario, Trial, Tuning
from mse_lobster.areas import TARGET_YEAR
from mse_lobster.model.three_area import LobsterThreeArea
from mse_lobster.procedure import LobsterOmp08

TARGET = 1.2

# With so high a δ the rule always asks for more than the largest cut that it is allowed.
ALWAYS_CUT = LobsterOmp08(delta=1)


@attrs.frozen
class Recovery:
    """Medians over simulations. A ratio is spawning biomass in 2025 over that in 2006."""

    ratio: float
    ratio_with_cuts: float
    first_tac: float


def recovery(model: LobsterThreeArea) -> Recovery:
    """Run the published rule, and the rule at its most cautious."""
    from mse_core import run

    results = run(_scenario(model))
    ratios = results.performance.set_index(["statistic", "procedure"])["value"]["biomass_ratio"]
    first_tac = results["model"].tac.sel(procedure="omp").isel(year=0).median()
    return Recovery(ratios["omp"], ratios["cuts"], float(first_tac))


def tuned_delta(model: LobsterThreeArea) -> float:
    """Return the δ that gives the paper's ratio."""
    from mse_core import tune

    tuning = Tuning(
        parameter="delta", between=(-0.1, 0.2), statistic="biomass_ratio", target=TARGET
    )
    return tune(_scenario(model), "omp", tuning).value


def _scenario(model: LobsterThreeArea) -> Scenario:
    return Scenario(
        trials={"model": Trial(model, "fixed-shares")},
        procedures={"omp": LobsterOmp08(), "cuts": ALWAYS_CUT},
        years=TARGET_YEAR - model.layout.first_year + 1,
    )
