"""The paper's equations: two pulses of catch, either side of the June survey."""

import math
from typing import Literal

import attrs
import numpy as np

from mse_core import Array, InputError, suggest
from mse_core.population import grow_older, pulse_catch, survival
from mse_sardine.projection.inputs import ByAge, ProjectionInputs

Approach = Literal["assessment", "surveys"]
APPROACHES: tuple[Approach, ...] = ("assessment", "surveys")

# Months after 1 November.
FIRST_PULSE, JUNE, SECOND_PULSE, NOVEMBER = 3.5, 7.0, 9.5, 12.0

# Numbers are held in millions, which with weights in grams give tonnes.
MILLIONS_IN_A_BILLION = 1000


@attrs.frozen(kw_only=True)
class ProjectedYear:
    """One row of the paper's tables."""

    remaining_catch_t: float
    start_numbers_billions: float

    start_biomass_t: float
    """Ages 1+, in the first November."""

    june_biomass_t: float

    end_biomass_t: float
    """Ages 2+, in the next November."""

    biomass_ratio: float

    f1: float
    """F¹: the first pulse takes F¹ × selectivity of each age."""

    f2: float

    exploitation_rate: float
    """ER, the catch from November to October over the first November's biomass."""

    fishing_mortality: float
    """F, the instantaneous rate that would leave the same numbers."""

    calendar_exploitation_rate: float
    """ER (2016), with the catch from January only."""


def project_west_coast(
    inputs: ProjectionInputs | None = None, approach: Approach = "assessment"
) -> list[ProjectedYear]:
    """Project one year for each of the remaining catches.

    The approach "assessment" starts from the numbers given. "surveys" keeps their proportions at
    age and fits their total to the November and June surveys.
    """
    if approach not in APPROACHES:
        raise InputError(f"there is no approach '{approach}'. {suggest(approach, APPROACHES)}")
    inputs = inputs or ProjectionInputs()
    start = MILLIONS_IN_A_BILLION * _column(inputs.numbers)
    if approach == "surveys":
        start = start * _fit_to_surveys(inputs, start)
    start_biomass = _biomass(inputs, start, 0).item()

    june, caught, f1 = _to_june(inputs, start)
    if caught.item() < inputs.first_catch:
        raise InputError(
            f"the stock cannot supply a first_catch of {inputs.first_catch:,.0f} t. Starting from "
            f"the {approach}, {math.floor(caught.item()):,} t takes all of the most selected age."
        )

    def finish(remaining: float) -> ProjectedYear:
        wanted = inputs.second_catch + remaining
        survivors, caught, f2 = _fish(
            inputs, june, inputs.second_selectivity, wanted, JUNE, SECOND_PULSE
        )
        if caught.item() < wanted:
            raise InputError(_too_much(inputs, approach, remaining, caught.item()))
        end = grow_older(survivors, 0.0)
        end_biomass = float((end * _column(inputs.end_weight)).sum())
        surviving = float(end.sum() / start.sum())
        total_mortality = -math.log(surviving) if surviving > 0 else math.inf
        return ProjectedYear(
            remaining_catch_t=remaining,
            start_numbers_billions=float(start.sum()) / MILLIONS_IN_A_BILLION,
            start_biomass_t=start_biomass,
            june_biomass_t=_biomass(inputs, june, JUNE).item(),
            end_biomass_t=end_biomass,
            biomass_ratio=end_biomass / start_biomass,
            f1=f1.item(),
            f2=f2.item(),
            exploitation_rate=(inputs.first_catch + wanted) / start_biomass,
            fishing_mortality=total_mortality - inputs.natural_mortality,
            calendar_exploitation_rate=(inputs.catch_since_january + remaining) / start_biomass,
        )

    return [finish(remaining) for remaining in inputs.remaining_catches]


def _fit_to_surveys(inputs: ProjectionInputs, start: Array) -> float:
    """Return the factor on `start` that minimises -ln L2, with the catch taken exactly."""
    november = _biomass(inputs, start, 0).item()
    sizes = np.array([inputs.november_survey, inputs.june_survey]) / inputs.survey_bias / november
    # The likelihood can have two minima when the surveys disagree, so a grid narrows on the best.
    factors = np.geomspace(sizes.min() / 1e3, sizes.max() * 1e6, 2001)
    for _ in range(4):
        june = _biomass(inputs, _to_june(inputs, start * factors)[0], JUNE)
        loss = _misfit(
            inputs.survey_bias * november * factors, inputs.november_survey, inputs.november_cv
        ) + _misfit(inputs.survey_bias * june, inputs.june_survey, inputs.june_cv)
        best = int(loss.argmin())
        factor = float(factors[best])
        around = factors[max(best - 1, 0) : best + 2]
        factors = np.geomspace(around[0], around[-1], 201)
    return factor


def _misfit(predicted: Array, observed: float, cv: float) -> Array:
    with np.errstate(divide="ignore"):
        return np.square(np.log(predicted / observed) / cv) / 2


def _to_june(inputs: ProjectionInputs, start: Array) -> tuple[Array, Array, Array]:
    return _fish(inputs, start, inputs.first_selectivity, inputs.first_catch, 0, FIRST_PULSE)


def _fish(
    inputs: ProjectionInputs,
    numbers: Array,
    selectivity: ByAge,
    wanted: float,
    month: float,
    pulse: float,
) -> tuple[Array, Array, Array]:
    """Go through a period that starts in `month` and has a `pulse` of catch at its middle."""
    half = survival(inputs.natural_mortality, (pulse - month) / NOVEMBER)
    left, caught, harvest = pulse_catch(
        numbers * half, _column(selectivity), _weight(inputs, pulse), wanted, max_harvest=1.0
    )
    return left * half, caught, harvest


def _biomass(inputs: ProjectionInputs, numbers: Array, month: float) -> Array:
    biomass: Array = (numbers * _weight(inputs, month)).sum(axis=0)
    return biomass


def _weight(inputs: ProjectionInputs, month: float) -> Array:
    """Fish grow in a straight line to next November's weight of the next age."""
    grown = _column((*inputs.end_weight[1:], inputs.end_weight[-1]))
    return ((NOVEMBER - month) * _column(inputs.start_weight) + month * grown) / NOVEMBER


def _column(values: ByAge) -> Array:
    return np.array(values)[:, np.newaxis]


def _too_much(inputs: ProjectionInputs, approach: Approach, remaining: float, most: float) -> str:
    if most < inputs.second_catch:
        name, asked = "second_catch", inputs.second_catch
    else:
        name, asked, most = "remaining catch", remaining, most - inputs.second_catch
    return (
        f"the stock cannot supply a {name} of {asked:,.0f} t. Starting from the {approach}, "
        f"{math.floor(most):,} t takes all of the most selected age."
    )
