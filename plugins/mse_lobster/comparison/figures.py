"""Every published figure that the bundled models can be compared with."""

from collections.abc import Iterator

import numpy as np

from mse_core import Array, RandomStreams
from mse_lobster.areas import PUBLISHED_BIOMASS, PUBLISHED_CATCHABILITY, area_weights
from mse_lobster.comparison.forerunners import FORERUNNERS, against_forerunner
from mse_lobster.comparison.recovery import TARGET, recovery, tuned_delta
from mse_lobster.comparison.rows import Row, interval_row, listed, row
from mse_lobster.conditioning.problem import CPUE
from mse_lobster.conditioning.status import interval
from mse_lobster.model.dynamics import Dynamics
from mse_lobster.model.estimates import BUNDLED, read_estimates
from mse_lobster.model.three_area import LobsterThreeArea
from mse_lobster.procedure import LobsterOmp08

# Table 1 of the OMP paper.
MEAN_CPUE_2003_TO_2005, MEAN_CPUE_2006 = float(np.mean([1.274, 1.675, 1.402])), 1.075

# From Johnston's 2014 assessment, in the RAM Legacy Stock Assessment Database.
CATCH_2010, MEAN_CATCH_2010_TO_2013 = 328, 318.5
SPAWNING_OVER_2006 = {2010: 1.04, 2014: 1.03}

SIMS = 1000


def published_figures() -> list[Row]:
    """Return the rows of the table: the OMP paper, the later assessment, then the forerunners."""
    model = LobsterThreeArea()
    outcome = recovery(model)
    return [
        row(
            "Recovery with the published δ",
            f"{TARGET:.2f}",
            f"{outcome.ratio:.2f}",
            "Unknown. The assumed lengths or the scale of CPUE could each explain it.",
        ),
        row(
            f"δ for a recovery of {TARGET:.2f}",
            f"{LobsterOmp08().delta:.3f}",
            f"{tuned_delta(model):.3f}",
            "The same miss as above.",
        ),
        *_anchors(),
        row(
            "TAC for 2010 (t), against the real catch",
            f"{CATCH_2010}",
            f"{outcome.first_tac:.0f}",
            "None, but this is a weak check: it is the largest cut allowed.",
        ),
        *_recent_seasons(model),
        *(each for variant in FORERUNNERS for each in against_forerunner(variant)),
    ]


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
        yield row(figure, listed(theirs, style), listed(ours, style), "None.", "Yes")


def _recent_seasons(model: LobsterThreeArea) -> Iterator[Row]:
    random = RandomStreams(1, np.arange(SIMS), range(2010, 2014))
    state, past = model.start(random)
    cpue = dict(
        enumerate(np.mean([past[name] for name in CPUE], axis=0), 2010 - len(past["cpue_1"]))
    )
    reference = np.mean([cpue[year] for year in (2003, 2004, 2005)], axis=0)
    yield row(
        "Mean CPUE of the areas, 2003-2005 (kg/trap)",
        f"{MEAN_CPUE_2003_TO_2005:.2f}",
        f"{np.median(reference):.2f}",
        "The paper's Table 1 is on another scale than the series that we fit.",
    )
    yield interval_row(
        "Mean CPUE in 2006 over that of 2003-2005",
        MEAN_CPUE_2006 / MEAN_CPUE_2003_TO_2005,
        interval(cpue[2006] / reference),
        ".2f",
        "Unknown.",
    )
    catch = np.outer(model.layout.catch_shares or (), np.full(SIMS, MEAN_CATCH_2010_TO_2013))
    later = [model.advance(state, year, catch, {})["spawning_biomass"] for year in random.years]
    # The assessment counts at a season's start. Our nearest count is after the catch of the last.
    spawning: Array = np.concatenate([past["spawning_biomass"], later]).sum(axis=1)
    opening = dict(enumerate(spawning, start=2015 - len(spawning)))
    for year, theirs in SPAWNING_OVER_2006.items():
        yield interval_row(
            f"Spawning biomass in {year} over that in 2006",
            theirs,
            interval(opening[year] / opening[2006]),
            ".2f",
            "Unknown.",
            "Its earlier seasons",
        )
