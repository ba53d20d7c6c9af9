"""What conditioning and projection both take as known."""

import attrs

from mse_core import InputError, assumed, parameter, published

ByAge = tuple[float, float, float, float, float]
AnchovyByAge = tuple[float, float, float, float]

_PROJECTION = published(
    "de Moor, A simple age-based projection model to explore the impact of alternative sardine "
    "catches on the west coast of South Africa during 2016"
)
ASSESSMENT = published(
    "de Moor and Butterworth 2016, Assessment of the South African sardine resource using data "
    "from 1984-2015"
)


def check_period(name: str, years: tuple[int, int]) -> None:
    """Refuse a first year that comes after the last."""
    if years[0] > years[1]:
        raise InputError(f"{name} must be [first, last], not {list(years)}.")


@attrs.frozen(kw_only=True)
class Biology:
    """The fixed quantities of the sardine and anchovy models. The draws depend on all of them."""

    juvenile_mortality: float = parameter(
        1.0,
        "Sardine natural mortality at age 0",
        unit="1/year",
        origin=ASSESSMENT,
        at_least=0,
        at_most=5,
    )
    adult_mortality: float = parameter(
        0.8,
        "Sardine natural mortality from age 1, M",
        unit="1/year",
        origin=_PROJECTION,
        above=0,
        at_most=5,
    )
    weights: ByAge = parameter(
        (36.79, 84.44, 97.41, 100.07, 100.58),
        "November weight of sardine aged 1 to 5+: the west's 1984-2015 means, used on both coasts",
        unit="g",
        origin=_PROJECTION,
        above=0,
    )
    early_selectivity: ByAge = parameter(
        (0.36, 0.80, 0.86, 0.87, 0.87),
        "Selectivity of sardine aged 1 to 5+ from November to May, S¹",
        origin=_PROJECTION,
        at_least=0,
        at_most=1,
    )
    late_selectivity: ByAge = parameter(
        (0.83, 0.93, 0.94, 0.95, 0.95),
        "Selectivity of sardine aged 1 to 5+ from June to October, S²",
        origin=_PROJECTION,
        at_least=0,
        at_most=1,
    )
    early_catch_share: float = parameter(
        7 / 12,
        "Share of the adult sardine catch that is sought from November to May",
        origin=assumed("the same catch in every month"),
        at_least=0,
        at_most=1,
    )
    max_harvest: float = parameter(
        0.95,
        "Largest share of the most selected age that can be caught in a year",
        origin=assumed(),
        above=0,
        at_most=0.999,
    )
    survey_bias: float = parameter(
        0.749,
        "Median of the sardine survey over true biomass, k",
        origin=_PROJECTION,
        above=0,
        at_most=10,
    )
    survey_cv: float = parameter(
        0.3,
        "Coefficient of variation of the sardine survey in each area",
        origin=assumed("rounded from the 0.31 of the November 2015 west survey"),
        at_least=0,
        at_most=5,
    )
    south_contribution: float = parameter(
        0.08,
        "Share of south spawning biomass that adds to west recruitment, p",
        origin=published(
            "de Moor, Baseline assessment of the South African sardine resource using data from "
            "1984-2019 (implied by its west effective spawner biomass of 21.5 kt)"
        ),
        at_least=0,
        at_most=1,
    )
    peak_years: tuple[int, int] = parameter(
        (2000, 2002),
        "First and last year of the west's peak recruitment, left out of its curve",
        unit="year",
        origin=assumed(
            "the three years of highest west recruitment; the abstract of de Moor and "
            "Butterworth's 2016 assessment sets peak years apart but does not name them"
        ),
    )
    movement_years: tuple[int, int] = parameter(
        (2006, 2015),
        "First and last year of the movement that the future resembles",
        unit="year",
        origin=assumed("the last ten years of the history"),
    )
    bycatch_ratio: float = parameter(
        0.05,
        "Juvenile sardine caught with each tonne of anchovy",
        origin=assumed("half of the allowance that OMP-08 calls conservative"),
        at_least=0,
        at_most=1,
    )
    anchovy_mortality: float = parameter(
        1.2,
        "Anchovy natural mortality",
        unit="1/year",
        origin=assumed("reported as the published value, but not traced to a paper"),
        above=0,
        at_most=5,
    )
    anchovy_weights: AnchovyByAge = parameter(
        (10.0, 14.0, 16.0, 18.0),
        "November weight of anchovy aged 1 to 4+",
        unit="g",
        origin=assumed("to give the assessment's biomass from its recruits"),
        above=0,
    )
    anchovy_selectivity: ByAge = parameter(
        (1.0, 0.2, 0.2, 0.2, 0.2),
        "Selectivity of anchovy aged 0 to 4+",
        origin=assumed("the catch is mostly of age 0"),
        at_least=0,
        at_most=1,
    )

    def __attrs_post_init__(self) -> None:
        for name in ("early_selectivity", "late_selectivity", "anchovy_selectivity"):
            if not any(getattr(self, name)):
                raise InputError(f"{name} must be above 0 at one age at least.")
        for name in ("peak_years", "movement_years"):
            check_period(name, getattr(self, name))
