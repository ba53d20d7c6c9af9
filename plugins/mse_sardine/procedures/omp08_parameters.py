"""The constants of OMP-08, each with the symbol that its paper uses."""

from typing import Any

import attrs

from mse_core import InputError, assumed, parameter, published

PAPER = published(
    "Cunningham and Butterworth, Initial Sardine and Anchovy TACs and Sardine TAB for 2008"
)
NOT_PRINTED = assumed("the paper prints only the branches that applied in 2008")


def _tonnes(default: float, description: str, origin: Any = PAPER) -> Any:
    return parameter(default, description, unit="t", origin=origin, at_least=0)


def _proportion(default: float, description: str) -> Any:
    return parameter(default, description, unit="1", origin=PAPER, at_least=0, at_most=1)


@attrs.frozen
class Omp08Parameters:
    """The rule of December 2007. A name with no species in it refers to directed sardine."""

    beta: float = _proportion(0.111257, "β, the directed TAC as a share of the survey (A.1)")
    scale: float = parameter(
        1.0,
        "Multiplies the directed sardine rule whole, its limits included; 1 is the published rule",
        unit="1",
        origin=published(f"{PAPER.source} (the rule as printed, which has no such factor)"),
        at_least=0,
    )
    min_tac: float = _tonnes(90_000.0, "c_mntac, the lowest directed TAC in normal circumstances")
    max_tac: float = _tonnes(500_000.0, "c_mxtac, the highest directed TAC")
    max_decrease: float = _proportion(0.2, "c_mxdn, the largest fall of the directed TAC in a year")
    two_tier_threshold: float = _tonnes(
        255_000.0, "c_tier: a fall from a higher directed TAC is measured from here", NOT_PRINTED
    )
    stability_threshold: float = _tonnes(
        800_000.0, "B*, the survey below which the directed TAC may fall by more than c_mxdn"
    )
    exceptional_threshold: float = parameter(
        250_000.0,
        "The sardine survey below which circumstances are exceptional",
        unit="t",
        origin=PAPER,
        above=0,
    )

    anchovy_alpha: float = parameter(
        0.12, "α_ns, which scales the anchovy TAC (A.3)", unit="1", origin=PAPER, at_least=0
    )
    anchovy_scale_down: float = _proportion(0.85, "δ, a buffer against poor anchovy recruitment")
    anchovy_average_tac: float = _tonnes(300_000.0, "q, the average TAC of OMP-99 at α_ns = 1")
    anchovy_recruit_weight: float = _proportion(0.7, "p, the weight of the recruit survey")
    anchovy_average_survey: float = parameter(
        1_380_280.0, "Mean anchovy survey, 1984-1999", unit="t", origin=PAPER, above=0
    )
    anchovy_min_tac: float = _tonnes(
        120_000.0, "The lowest anchovy TAC in normal circumstances", NOT_PRINTED
    )
    anchovy_max_tac: float = _tonnes(600_000.0, "c_mxtac, the highest anchovy TAC")
    anchovy_max_decrease: float = _proportion(
        0.25, "c_mxdn, the largest fall of the anchovy TAC in a year"
    )
    anchovy_two_tier_threshold: float = _tonnes(
        330_000.0,
        "c_tier: a fall from a higher anchovy TAC is measured from here",
        published(f"{PAPER.source} (247 500 t / 0.75)"),
    )
    anchovy_exceptional_threshold: float = parameter(
        400_000.0,
        "The anchovy survey below which circumstances are exceptional",
        unit="t",
        origin=assumed("not in the paper: the value that de Moor recorded in January 2009"),
        above=0,
    )

    closure_fraction: float = parameter(
        0.25,
        "The share of its exceptional threshold at which either fishery closes",
        unit="1",
        origin=NOT_PRINTED,
        at_least=0,
        below=1,
    )
    exceptional_power: float = parameter(
        2.0,
        "The power with which either TAC falls from the threshold to closure",
        unit="1",
        origin=NOT_PRINTED,
        above=0,
    )

    adult_bycatch: float = _tonnes(
        3_500.0,
        "TAB_rh, the allowance of adult sardine with round herring (A.5). What a simulation "
        "catches is the model's adult_bycatch",
    )
    bycatch_ratio_min: float = _proportion(0.1, "The lower limit of γ, sardine to anchovy catch")
    bycatch_ratio_rise: float = _proportion(0.1, "What γ gains at a very high sardine survey")
    bycatch_midpoint: float = _tonnes(2_000_000.0, "The sardine survey at which γ is half way up")
    bycatch_steepness: float = parameter(
        2.5e-6,
        "The logistic slope of γ: 0.00025 / 0.1 per kt",
        unit="1/t",
        origin=PAPER,
        at_least=0,
    )

    def __attrs_post_init__(self) -> None:
        if self.min_tac > self.max_tac:
            raise InputError("min_tac cannot be above max_tac.")
        if self.anchovy_min_tac > self.anchovy_max_tac:
            raise InputError("anchovy_min_tac cannot be above anchovy_max_tac.")
        if self.exceptional_threshold >= self.stability_threshold:
            raise InputError("exceptional_threshold must be below stability_threshold.")
