"""The bundled draws against published figures for 1984-2015."""

from collections.abc import Iterator

import numpy as np

from mse_core import Array
from mse_sardine.comparison.rows import ASSESSMENT_2016, Row, number, spread
from mse_sardine.models.biology import Biology
from mse_sardine.models.draws import Draws
from mse_sardine.projection.inputs import ProjectionInputs

_EARLIER = "Theirs is from before the years of poor recruitment"


def history_rows(draws: Draws) -> Iterator[Row]:
    """Compare biomass, catches and recruitment."""
    yield from _biomass(draws)
    yield from _catches(draws)
    yield from _recruitment(draws)


def _biomass(draws: Draws) -> Iterator[Row]:
    west, south, whole = (draws[f"{stock}_biomass"] / 1000 for stock in ("west", "south", "all"))
    yield Row(f"West biomass in 2015, kt ({ASSESSMENT_2016})", "142", spread(west[:, -1]), "Yes")
    yield Row("South biomass in 2015, kt", "546", spread(south[:, -1]), "Yes")
    yield Row("Biomass in 2015 as one stock, kt", "688", spread(whole[:, -1]), "Yes")
    known = "No, but known when two values were left out of the fit"
    yield Row("Mean west biomass of 1984-2015, kt", "492", spread(west.mean(axis=1)), known)
    yield Row("Mean south biomass of 1984-2015, kt", "547", spread(south.mean(axis=1)), known)
    paper = ProjectionInputs()
    for ages, part in [("aged 1", np.s_[:1]), ("aged 2 and up", np.s_[1:])]:
        yield Row(
            f"West fish {ages} in 2015, billions (the 2016 projection paper)",
            f"{sum(paper.numbers[part]):.2f}",
            spread(draws["west_numbers"][:, part].sum(axis=1), 2),
        )
    surveyed = Biology().survey_bias * (west + south)[:, draws.years.index(2007)]
    yield Row(
        "Sardine survey of 2007, kt; ours has no survey error (the OMP-08 paper)",
        "261",
        spread(surveyed),
        "Only through the assessment",
        "It is within the survey's error",
    )
    anchovy = draws["anchovy_survey_bias"] * draws["anchovy_biomass"].T / 1000
    yield Row(
        "Anchovy survey of 2007, kt, likewise",
        "2 508",
        spread(anchovy[draws.years.index(2007)]),
        "Only through the assessment",
    )
    yield Row("Mean anchovy survey of 1984-1999, kt", "1 380", number(anchovy[:16].mean()), "Yes")


def _catches(draws: Draws) -> Iterator[Row]:
    def caught(coast: str, first: int, last: int) -> Array:
        biomass = draws.between(f"{coast}_biomass", first - 1, last - 1)
        return draws.between(f"{coast}_harvest_proportion", first, last) * biomass

    yield Row(
        "Mean west harvest proportion of 2010-2015 (the 2016 projection paper)",
        "0.15",
        spread(draws.between("west_harvest_proportion", 2010, 2015).mean(axis=0), 2),
        cause="Unknown. Our west biomass is 15% below the survey's, which explains only a part",
    )
    # The paper sets 2005-2007 apart as unusual.
    for first, last in [(2002, 2004), (2008, 2015)]:
        west, south = caught("west", first, last), caught("south", first, last)
        yield Row(
            f"Mean west share of the catch, {first}-{last} (de Moor and Coetzee)",
            "Roughly 0.6 to 0.75",
            spread((west / (west + south)).mean(axis=0), 2),
            "No, but the fit uses a published curve of shares",
            "We have no catches by coast, so our shares follow that curve",
        )


def _recruitment(draws: Draws) -> Iterator[Row]:
    recruits = draws.between("west_recruits", 1984, 2014)
    yield Row(
        f"Years of the last 12 with west recruits below their mean ({ASSESSMENT_2016})",
        "11",
        spread((recruits[-12:] < recruits.mean(axis=0)).sum(axis=0)),
        "Only through the later assessment",
    )
    for figure, published, name, scale, decimals, cause in [
        (
            "ceiling a, billions (Cunningham and Butterworth 2007)",
            "76.8",
            "maximum",
            1,
            1,
            f"{_EARLIER}, and ours leaves out the peak",
        ),
        (
            "break point b, kt",
            "828",
            "spawners",
            1000,
            0,
            f"{_EARLIER}, and counts all fish aged 2 and up as spawners",
        ),
        ("spread σR", "0.751", "sd", 1, 2, ""),
        ("serial correlation", "0.193", "correlation", 1, 1, ""),
    ]:
        ours = spread(draws[f"all_recruitment_{name}"] / scale, decimals)
        yield Row(f"One-stock recruitment: {figure}", published, ours, cause=cause)
