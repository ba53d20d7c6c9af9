"""Every published figure that the bundled models can be compared with."""

from collections.abc import Iterable, Iterator, Mapping

import attrs
import numpy as np

from mse_core import Array, RandomStreams
from mse_lobster.areas import PUBLISHED_BIOMASS, PUBLISHED_CATCHABILITY, area_weights
from mse_lobster.comparison.recovery import TARGET, recovery, tuned_delta
from mse_lobster.conditioning.problem import CPUE
from mse_lobster.conditioning.status import in_words, interval, stock_status
from mse_lobster.model.dynamics import Dynamics
from mse_lobster.model.estimates import BUNDLED, read_estimates
from mse_lobster.model.three_area import LobsterThreeArea
from mse_lobster.procedure import LobsterOmp08

Row = dict[str, str]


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

# Table 1 of the OMP paper.
MEAN_CPUE_2003_TO_2005, MEAN_CPUE_2006 = float(np.mean([1.274, 1.675, 1.402])), 1.075

# From Johnston's 2014 assessment, in the RAM Legacy Stock Assessment Database.
CATCH_2010, MEAN_CATCH_2010_TO_2013 = 328, 318.5
SPAWNING_OVER_2006 = {2010: 1.04, 2014: 1.03}

SIMS = 1000
WITHIN = "None: it is within our interval."


def published_figures() -> list[Row]:
    """Return the rows of the table: the OMP paper, the later assessment, then the forerunners."""
    model = LobsterThreeArea()
    outcome = recovery(model)
    return [
        _row(
            "Recovery with the published δ",
            f"{TARGET:.2f}",
            f"{outcome.ratio:.2f}",
            "Unknown. The assumed lengths or the scale of CPUE could each explain it.",
        ),
        _row(
            f"δ for a recovery of {TARGET:.2f}",
            f"{LobsterOmp08().delta:.3f}",
            f"{tuned_delta(model):.3f}",
            "The same miss as above.",
        ),
        *_anchors(),
        _row(
            "TAC for 2010 (t), against the real catch",
            f"{CATCH_2010}",
            f"{outcome.first_tac:.0f}",
            "None, but this is a weak check: it is the largest cut allowed.",
        ),
        *_recent_seasons(model),
        *(row for variant in FORERUNNERS for row in _against_forerunner(variant)),
    ]


def listed(values: Iterable[float], style: str) -> str:
    """Return one value for each area."""
    return ", ".join(f"{value:{style}}" for value in values)


def _anchors() -> Iterator[Row]:
    fit = read_estimates(BUNDLED, "model-3")
    assert fit.catchability is not None
    biomass = np.median(Dynamics(fit.assumptions).exploitable(fit.numbers), axis=1)
    catchability = np.median(fit.catchability, axis=1)
    weights = area_weights(catchability.tolist(), biomass.tolist())
    for figure, theirs, ours, style in [
        ("Exploitable biomass in 2010 (t)", PUBLISHED_BIOMASS, biomass, ".0f"),
        ("1000 q", 1000 * np.array(PUBLISHED_CATCHABILITY), 1000 * catchability, ".2f"),
        ("Area weights λ", LobsterOmp08().area_weights, weights, ".2f"),
    ]:
        yield _row(figure, listed(theirs, style), listed(ours, style), "None.", "Yes")


def _recent_seasons(model: LobsterThreeArea) -> Iterator[Row]:
    random = RandomStreams(1, np.arange(SIMS), range(2010, 2014))
    state, past = model.start(random)
    cpue = dict(
        enumerate(np.mean([past[name] for name in CPUE], axis=0), 2010 - len(past["cpue_1"]))
    )
    reference = np.mean([cpue[year] for year in (2003, 2004, 2005)], axis=0)
    yield _row(
        "Mean CPUE of the areas, 2003-2005 (kg/trap)",
        f"{MEAN_CPUE_2003_TO_2005:.2f}",
        f"{np.median(reference):.2f}",
        "The paper's Table 1 is on another scale than the series that we fit.",
    )
    yield _interval_row(
        "Mean CPUE in 2006 over that of 2003-2005",
        MEAN_CPUE_2006 / MEAN_CPUE_2003_TO_2005,
        interval(cpue[2006] / reference),
        ".2f",
        "Unknown.",
    )
    catch = np.outer(model.layout.catch_shares or (), np.full(SIMS, MEAN_CATCH_2010_TO_2013))
    later = [model.advance(state, year, catch, {})["spawning_biomass"] for year in random.years]
    # The assessment counts at the start of a season, and we count after the catch of the last.
    spawning: Array = np.concatenate([past["spawning_biomass"], later]).sum(axis=1)
    opening = dict(enumerate(spawning, start=2015 - len(spawning)))
    for year, theirs in SPAWNING_OVER_2006.items():
        yield _interval_row(
            f"Spawning biomass in {year} over that in 2006",
            theirs,
            interval(opening[year] / opening[2006]),
            ".2f",
            "Unknown.",
            "Its earlier seasons",
        )


def _against_forerunner(variant: str) -> Iterator[Row]:
    theirs, fit = FORERUNNERS[variant], read_estimates(BUNDLED, variant)
    ours = stock_status(fit)
    yield _interval_row(
        f"`{variant}`: depletion in 2006",
        theirs.depletion,
        ours["depletion"],
        ".2f",
        theirs.peculiarity or "Partly the spawning biomass index, which falls further.",
    )
    yield _interval_row(
        f"`{variant}`: replacement yield (t)",
        theirs.replacement_yield,
        ours["replacement_yield_t"],
        ".0f",
        theirs.peculiarity or "Unknown.",
    )
    yield _row(
        f"`{variant}`: shares of recruits",
        listed(theirs.recruit_shares, ".2f"),
        listed(ours["recruit_share"].values(), ".2f"),
        theirs.peculiarity or "Unknown. Ours stay near the constant shares of the catch.",
    )
    yield _row(
        f"`{variant}`: σ of CPUE residuals",
        listed(fit.assumptions.cpue_sd, ".2f"),
        listed((fit.residual_sd[name] for name in CPUE), ".2f"),
        "Unknown. They also had lengths to fit.",
        "Used as weights",
    )


def _interval_row(
    figure: str, theirs: float, ours: Mapping[str, float], style: str, miss: str, fitted: str = "No"
) -> Row:
    cause = WITHIN if ours["low"] <= theirs <= ours["high"] else miss
    return _row(figure, f"{theirs:{style}}", in_words(ours, style), cause, fitted)


def _row(figure: str, theirs: str, ours: str, cause: str, fitted: str = "No") -> Row:
    return {
        "Figure": figure,
        "Published": theirs,
        "Ours": ours,
        "Fitted to?": fitted,
        "Cause of any miss": cause,
    }
