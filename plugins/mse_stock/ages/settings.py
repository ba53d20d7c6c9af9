"""The parameters of the age-structured model, and the stock that they describe."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

import attrs
import numpy as np

from mse_core import InputError, assumed, parameter
from mse_stock.ages.departures import departures, oldest_m
from mse_stock.ages.equilibrium import Equilibria
from mse_stock.ages.life_history import NATURAL_MORTALITY, STEEPNESS, LifeHistory
from mse_stock.ages.recruitment import Curve
from mse_stock.ages.space import Components, Movement
from mse_stock.ages.stock import Stock, TacBasis
from mse_stock.ages.stock_file import read_stock
from mse_stock.ages.uncertainty import START_CV
from mse_stock.observing import Observing
from mse_stock.status import Limit


def _own(description: str, made_up: object, unit: str = "1", **bounds: Any) -> Any:
    origin = assumed(f"that of `stock`, or else {made_up}")
    return parameter(None, description, unit=unit, origin=origin, **bounds)


def _setting(default: Any, description: str, why: str, unit: str = "1", **bounds: Any) -> Any:
    return parameter(default, description, unit=unit, origin=assumed(why), **bounds)


@attrs.frozen
class Settings(LifeHistory, Observing, Limit):
    """Everything that a scenario can say about the age-structured model."""

    stock: Path | None = _setting(
        None, "A file written by `mse stock import`", "life-history parameters instead", ""
    )
    natural_mortality: float | None = _own(
        "M of the oldest age. Other ages keep their ratio to it",
        NATURAL_MORTALITY,
        "1/year",
        at_least=0.001,
        at_most=10,
    )
    natural_mortality_multiplier: float = _setting(
        1.0, "Multiplies M in the projection", "no change", at_least=0.01, at_most=100
    )
    steepness: float | None = _own(
        "Share of unfished recruitment at a fifth of unfished SSB. A Ricker curve's can exceed 1",
        STEEPNESS,
        above=0.2,
        at_most=100,
    )
    recruitment_sd: float | None = _own("SD of log recruitment", 0.6, at_least=0, at_most=5)
    recruitment_correlation: float | None = _own(
        "Serial correlation of log recruitment", 0.3, above=-1, below=1
    )
    recruitment_multiplier: float | Mapping[int, float] = _setting(
        1.0, "Multiplies recruitment: a number, or one from each year on", "no change", at_least=0
    )
    tac_is: TacBasis | None = _own("What the TAC and MSY count", "dead catch", "")
    max_f: float = _setting(
        3.0,
        "The highest F of the most selected age. Catch beyond it is shortfall",
        "the fleet's capacity",
        "1/year",
        above=0,
        at_most=50,
    )
    start_cv: float | None = _setting(
        None,
        "CV of abundance at the start of the projection",
        f"{START_CV} for best fits, and 0 for an assessment's many iterations",
        at_least=0,
        at_most=2,
    )
    catchability: float | None = _setting(
        None,
        "The survey index for each tonne of biomass. If it is set, the index is not in tonnes",
        "the index is the biomass, in tonnes",
        "1/t",
        above=0,
    )
    length_cv: float = _setting(0.03, "CV of the observed mean length", "fair sampling", at_least=0)
    components: Components = _setting(
        ("all",),
        "Each component's share of recruits, or names for equal shares",
        "one area",
        above=0,
    )
    movement: Movement = _setting(
        0.0,
        "Share of each component that leaves each year, or { from = { to = share } }",
        "no movement",
        at_least=0,
        at_most=1,
    )
    spawning_pool: Literal["shared", "local"] = _setting(
        "shared",
        "Whether a component's recruits come from all spawners or its own",
        "larvae mix",
        "",
    )
    share_sd: float = _setting(
        0.0,
        "SD of yearly log noise in each component's share of recruits",
        "fixed shares",
        at_least=0,
    )

    @property
    def unused_parameters(self) -> tuple[str, ...]:
        """The parameters that have no effect, which reports need not list."""
        return tuple(attrs.fields_dict(LifeHistory)) if self.stock is not None else ()

    def described_stock(self) -> Stock:
        """Return the stock with every change that the parameters make, and a caveat for each."""
        if self.stock is None:
            stock = self.built(
                self.natural_mortality or NATURAL_MORTALITY,
                self._steepness(self.recruitment_curve) or STEEPNESS,
            )
            return self._changed(stock, self.natural_mortality_multiplier, None)
        for name in self.unused_parameters:
            if getattr(self, name) != attrs.fields_dict(LifeHistory)[name].default:
                raise InputError(f"{name} has no effect with `stock`. Remove one of them.")
        own = read_stock(self.stock)
        own = attrs.evolve(own, tac_is=self.tac_is or own.tac_is)
        scale = self.natural_mortality / oldest_m(own) if self.natural_mortality else 1.0
        steepness = self._steepness(own.recruitment_curve)
        stock = self._changed(own, scale * self.natural_mortality_multiplier, steepness)
        changes = departures(own, stock, self.recruitment_multiplier)
        return attrs.evolve(stock, caveats=(*stock.caveats, *changes))

    def _steepness(self, form: str) -> float | None:
        if self.steepness is not None and self.steepness > 1 and form != "ricker":
            raise InputError(f"steepness must be at most 1 for a {form} curve.")
        return self.steepness

    def _changed(self, stock: Stock, m_factor: Any, steepness: float | None) -> Stock:
        changes: dict[str, Any] = {
            name: np.array([value])
            for name in ("recruitment_sd", "recruitment_correlation")
            if (value := getattr(self, name)) is not None
        }
        changes |= {n: m_factor * m for n, m in stock.arrays().items() if "natural_mortality" in n}
        stock = attrs.evolve(stock, tac_is=self.tac_is or stock.tac_is, **changes)
        if steepness is None:
            return stock
        unfished = Equilibria(stock).unfished
        if not unfished.recruits.all():
            raise InputError("with this natural mortality the stock dies out even unfished.")
        curve = Curve.from_steepness(
            stock.recruitment_curve, steepness, unfished.spawning, unfished.recruits
        )
        return attrs.evolve(stock, alpha=curve.alpha, beta=curve.beta)
