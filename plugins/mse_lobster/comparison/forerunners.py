"""Each variant against the 2008 assessment that it stands in for."""

from collections.abc import Iterator

import attrs

from mse_lobster.comparison.rows import Row, interval_row, listed, row
from mse_lobster.conditioning.problem import CPUE
from mse_lobster.conditioning.status import stock_status
from mse_lobster.model.estimates import BUNDLED, read_estimates


@attrs.frozen
class Forerunner:
    """Results of Johnston and Butterworth 2008, WG/05/08/SCRL17, and why ours differ."""

    depletion: float
    replacement_yield: float
    recruit_shares: tuple[float, float, float]
    peculiarity: str = ""


FORERUNNERS = {
    "model-3": Forerunner(0.34, 330, (0.37, 0.44, 0.19)),
    "model-4": Forerunner(
        0.47, 360, (0.30, 0.32, 0.38), "Ours has Model 3's anchor and indices, and no lengths."
    ),
    "model-3-es": Forerunner(0.35, 325, (0.37, 0.45, 0.18)),
    "model-3-cdw": Forerunner(0.32, 365, (0.38, 0.41, 0.21)),
}


def against_forerunner(variant: str) -> Iterator[Row]:
    """Yield the rows of one bundled variant."""
    theirs, fit = FORERUNNERS[variant], read_estimates(BUNDLED, variant)
    ours = stock_status(fit)
    yield interval_row(
        f"`{variant}`: depletion in 2006",
        theirs.depletion,
        ours["depletion"],
        ".2f",
        theirs.peculiarity or "Partly the spawning biomass index, which falls further.",
    )
    yield interval_row(
        f"`{variant}`: replacement yield (t)",
        theirs.replacement_yield,
        ours["replacement_yield_t"],
        ".0f",
        theirs.peculiarity or "Unknown.",
    )
    yield row(
        f"`{variant}`: shares of recruits",
        listed(theirs.recruit_shares, ".2f"),
        listed(ours["recruit_share"].values(), ".2f"),
        theirs.peculiarity or "Unknown. Ours stay near the constant shares of the catch.",
    )
    yield row(
        f"`{variant}`: σ of CPUE residuals",
        listed(fit.assumptions.cpue_sd, ".2f"),
        listed((fit.residual_sd[name] for name in CPUE), ".2f"),
        "Unknown. They also had lengths to fit.",
        "Used as weights",
    )
