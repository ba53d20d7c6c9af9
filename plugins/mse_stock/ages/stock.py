"""A stock: its life table, fishery, recruitment, present numbers and history, by draw."""

from collections.abc import Sequence
from typing import Any, Literal

import attrs
import numpy as np

from mse_core import Array, InputError
from mse_stock.ages.recruitment import Curve, Form

TacBasis = Literal["dead catch", "landings"]

_FISH = ("age", "group")
_FLEET = ("fleet", "season", *_FISH)


def _array(
    axes: Sequence[str], unit: str, meaning: str, optional: bool = False, signed: bool = False
) -> Any:
    return attrs.field(
        default=None if optional else attrs.NOTHING,
        repr=False,
        converter=attrs.converters.optional(np.ascontiguousarray),
        metadata={"axes": (*axes, "draw"), "unit": unit, "meaning": meaning, "signed": signed},
    )


def _at_start(axes: Sequence[str], unit: str, meaning: str) -> Any:
    return _array(axes, unit, f"{meaning} in the first projected year", optional=True)


@attrs.frozen(eq=False, kw_only=True)
class Stock:
    """All that the age-structured model needs. Each array ends in an axis of draws, or of 1.

    A group is a set of fish that grow and die alike, such as one sex. Numbers are in thousands and
    weights in kg, so their product is in tonnes. Mortalities are totals for a season, not yearly
    rates. Recruits that settle late in the year are present from its start, with no mortality.
    """

    name: str
    first_year: int
    first_age: int
    fleets: tuple[str, ...]
    tac_is: TacBasis
    f_is: str
    """What F means, in words."""
    spawning_unit: str = "t"
    spawning_season: int = 0
    recruitment_curve: Form
    curve_is: Literal["mean", "median"]
    recruit_lag: int
    """The years from spawning to the start of the year in which the recruits are first counted."""
    recruits_known: bool = False
    """Whether `numbers` holds the recruits of the first year. If not, the curve gives them."""
    from_iterations: bool = False
    """Whether the draws are the iterations of an assessment, and not best fits."""
    caveats: tuple[str, ...] = ()

    natural_mortality: Array = _array(("season", *_FISH), "1", "Natural mortality in the season")
    bycatch_mortality: Array | None = _array(
        ("season", *_FISH), "1", "Fishing mortality that no TAC controls", optional=True
    )
    selectivity: Array = _array(_FLEET, "1", "Fishing mortality in the season when F is 1")
    dead_weight: Array = _array(_FLEET, "kg", "Mean weight of a fish that is killed")
    landed_weight: Array = _array(_FLEET, "kg", "Weight landed for each fish that is killed")
    length: Array | None = _array(_FLEET, "cm", "Mean length in the catch", optional=True)
    weight: Array = _array(_FISH, "kg", "Weight at the start of the year")
    fecundity: Array = _array(_FISH, "spawning", "Spawning output of a thousand fish")
    m_before_spawning: Array = _array(_FISH, "1", "Share of that season's M before spawning")
    f_before_spawning: Array = _array(_FISH, "1", "Share of that season's F before spawning")
    start_natural_mortality: Array | None = _at_start(("season", *_FISH), "1", "Natural mortality")
    start_fecundity: Array | None = _at_start(_FISH, "spawning", "Spawning output")
    start_m_before_spawning: Array | None = _at_start(_FISH, "1", "Share of M before spawning")
    start_f_before_spawning: Array | None = _at_start(_FISH, "1", "Share of F before spawning")
    recruit_share: Array = _array(("group",), "1", "Fish in the group for each recruit")
    alpha: Array = _array((), "1000/spawning", "The recruitment curve's slope at the origin")
    beta: Array = _array((), "1/spawning", "The recruitment curve's density dependence")
    recruitment_sd: Array = _array((), "1", "Standard deviation of log recruitment")
    recruitment_correlation: Array = _array((), "1", "Its serial correlation", signed=True)
    last_deviation: Array = _array((), "1", "The last deviation, in SDs", signed=True)
    proxy_spr: Array | None = _array((), "1", "The SPR that stands in for MSY", optional=True)
    numbers: Array = _array(_FISH, "1000", "Numbers at the start of the first projected year")
    past_biomass: Array = _array(("year",), "t", "Biomass of the year's survivors")
    past_spawning: Array = _array(("year",), "spawning", "Spawning biomass or output")
    past_dead_catch: Array = _array(("year",), "t", "Landings and dead discards")
    past_landings: Array = _array(("year",), "t", "Landings")
    past_f: Array = _array(("year",), "1/year", "Fishing mortality, F")
    past_recruits: Array = _array(("year",), "1000", "Recruits")
    past_mean_length: Array | None = _array(("year",), "cm", "Mean length of catch", optional=True)

    def __attrs_post_init__(self) -> None:
        sizes = {"fleet": len(self.fleets)}
        for name, values in self.arrays().items():
            about = attrs.fields_dict(Stock)[name].metadata
            if values.ndim != len(about["axes"]) or not values.size:
                raise InputError(f"{name} must have the axes {', '.join(about['axes'])}.")
            for axis, size in zip(about["axes"], values.shape, strict=True):
                if (axis, size) != ("draw", 1) and sizes.setdefault(axis, size) != size:
                    raise InputError(f"{name} has {size} values by {axis}, not {sizes[axis]}.")
            if not np.isfinite(values).all() or (values.min() < 0 and not about["signed"]):
                raise InputError(f"{name} has a value that is missing or negative.")
        faults = {
            "a stock needs at least two ages.": sizes["age"] < 2,
            "spawning_season is not a season.": not 0 <= self.spawning_season < sizes["season"],
            "recruit_lag must lie within the history.": not 0 <= self.recruit_lag <= sizes["year"],
            "alpha and beta must be above zero.": min(self.alpha.min(), self.beta.min()) <= 0,
            "a correlation must be below 1.": np.abs(self.recruitment_correlation).max() >= 1,
            "the oldest age must have an M above zero.": self.natural_mortality[:, -1].min() <= 0,
            "no age is fished.": self.selectivity.max(axis=(0, 1, 2, 3)).min() <= 0,
            "no age is mature.": self.fecundity[1:].max(axis=(0, 1)).min() <= 0,
            "recruits cannot spawn themselves.": not self.recruit_lag and self.fecundity[0].any(),
            "length needs its past.": (self.length is None) != (self.past_mean_length is None),
        }
        for problem, wrong in faults.items():
            if wrong:
                raise InputError(problem)

    def arrays(self) -> dict[str, Array]:
        """Return the arrays that it has, by name."""
        named = {f.name: getattr(self, f.name) for f in attrs.fields(Stock) if f.metadata}
        return {name: values for name, values in named.items() if values is not None}

    def in_first_year(self) -> "Stock":
        """Return it with the first projected year's own biology in place of the averages."""
        own: dict[str, Any] = {
            name.removeprefix("start_"): values
            for name, values in self.arrays().items()
            if name.startswith("start_")
        }
        return attrs.evolve(self, **own) if own else self

    @property
    def draws(self) -> int:
        return max(int(values.shape[-1]) for values in self.arrays().values())

    @property
    def past_years(self) -> range:
        return range(self.first_year - len(self.past_biomass), self.first_year)

    @property
    def past_catch(self) -> Array:
        """The past catch of the kind that the TAC counts."""
        return self.past_landings if self.tac_is == "landings" else self.past_dead_catch

    @property
    def has_discards(self) -> bool:
        discarded = self.selectivity * (self.dead_weight - self.landed_weight)
        return bool(discarded.max() > 1e-5 * (self.selectivity * self.dead_weight).max())

    @property
    def curve(self) -> Curve:
        return Curve(self.recruitment_curve, self.alpha, self.beta)
