"""A stock with no assessment, built from life-history parameters and a depletion."""

from typing import Any

import attrs
import numpy as np

from mse_core import Array, InputError, assumed, parameter
from mse_stock.ages.equilibrium import Equilibria
from mse_stock.ages.forecast import forecast
from mse_stock.ages.recruitment import Curve, Form
from mse_stock.ages.stock import Stock

NATURAL_MORTALITY = 0.2
STEEPNESS = 0.7
_HIGHEST_PAST_F = 3.0


def _made_up(default: Any, description: str, unit: str = "", **bounds: Any) -> Any:
    text = f"With no stock file: {description}"
    return parameter(default, text, unit=unit, origin=assumed("a made-up stock"), **bounds)


@attrs.frozen
class LifeHistory:
    """One sex, one fleet and one season, with von Bertalanffy growth and logistic ogives."""

    unfished_ssb: float = _made_up(100_000.0, "unfished spawning biomass", "t", above=0)
    depletion: float = _made_up(
        0.25, "spawning biomass in the last past year, over unfished", "1", above=0, at_most=1
    )
    max_age: int = _made_up(20, "the age of the plus group", "years", at_least=2, at_most=200)
    l_inf: float = _made_up(80.0, "von Bertalanffy's asymptotic length", "cm", above=0)
    growth_rate: float = _made_up(0.2, "von Bertalanffy's k", "1/year", above=0)
    t0: float = _made_up(-0.5, "the age at a length of zero", "years", below=1)
    weight_a: float = _made_up(1e-5, "a in weight = a × length^b, for kg and cm", above=0)
    weight_b: float = _made_up(3.0, "b in weight = a × length^b", "1", above=0, at_most=5)
    maturity_ages: tuple[float, float] = _made_up(
        (4.0, 6.0), "the ages at which 50% and 95% are mature", "years", at_least=0
    )
    selection_ages: tuple[float, float] = _made_up(
        (3.0, 5.0), "the ages of 50% and 95% selection by the fleet", "years", at_least=0
    )
    spawning_time: float = _made_up(
        0.0, "the share of the year that passes before spawning", "1", at_least=0, below=1
    )
    recruitment_curve: Form = _made_up("beverton-holt", "the form of mean recruitment")
    first_year: int = _made_up(2027, "the year of the first simulated TAC", "year")
    past_years: int = _made_up(
        40, "the length of the history, which starts unfished", "years", at_least=2, at_most=500
    )
    past_effort: tuple[float, ...] = _made_up(
        (0.1, 0.6, 1.0, 0.8), "relative F at evenly spaced times in the history", "1", at_least=0
    )

    def built(self, natural_mortality: float, steepness: float) -> Stock:
        """Return the stock after a history of fishing that ends at its depletion."""
        unfished = self._unfished(natural_mortality, steepness)
        if not any(self.past_effort):
            raise InputError("past_effort needs a value above zero.")
        times = np.linspace(0, len(self.past_effort) - 1, self.past_years)
        effort = np.interp(times, range(len(self.past_effort)), self.past_effort)
        effort /= max(self.past_effort)
        past = forecast(unfished, effort * self._peak_f(unfished, effort))
        history: dict[str, Any] = {f"past_{n}": past[n] for n in past if n != "numbers"}
        return attrs.evolve(unfished, numbers=past["numbers"], **history)

    def _peak_f(self, unfished: Stock, effort: Array) -> float:
        """Narrow a grid of F about the depletion. A whole grid costs about as much as one F."""
        low, high = 0.0, _HIGHEST_PAST_F
        for _ in range(4):
            grid = np.linspace(low, high, 33)
            left = forecast(unfished, np.outer(effort, grid))["spawning"][-1] / self.unfished_ssb
            if left.min() > self.depletion:
                raise InputError(
                    f"no past F up to {_HIGHEST_PAST_F:g} depletes this stock below "
                    f"{left.min():.2g}. Raise depletion or past_years, or select younger fish."
                )
            first = max(int(np.argmax(left <= self.depletion)), 1)
            low, high = grid[first - 1], grid[first]
        return float(np.interp(self.depletion, left[[first, first - 1]], [high, low]))

    def _unfished(self, natural_mortality: float, steepness: float) -> Stock:
        ages = np.arange(1.0, self.max_age + 1)[:, None, None]
        one, fleet = np.ones(1), (None, None)

        def length(time: float) -> Array:
            return np.asarray(self.l_inf * -np.expm1(-self.growth_rate * (ages + time - self.t0)))

        def weight(time: float) -> Array:
            return np.asarray(self.weight_a * length(time) ** self.weight_b)

        def ogive(name: str) -> Array:
            half, most = getattr(self, name)
            if not half < most or half > self.max_age:
                raise InputError(f"{name} must be two rising ages, the first at most max_age.")
            return np.asarray((1 + np.tanh(np.log(19) / 2 * (ages - half) / (most - half))) / 2)

        selectivity = ogive("selection_ages")
        history: dict[str, Any] = {
            name: np.array([[self.unfished_ssb]])
            for name in attrs.fields_dict(Stock)
            if name.startswith("past_")
        }
        stock = Stock(
            name="the made-up stock",
            first_year=self.first_year,
            first_age=1,
            fleets=("all",),
            tac_is="dead catch",
            f_is="the fishing mortality of the most selected age",
            recruitment_curve=self.recruitment_curve,
            curve_is="mean",
            recruit_lag=1,
            caveats=("The stock is built from assumed life-history parameters, not from data.",),
            natural_mortality=np.full_like(ages, natural_mortality)[None],
            selectivity=(selectivity / selectivity.max())[fleet],
            dead_weight=weight(0.5)[fleet],
            landed_weight=weight(0.5)[fleet],
            length=length(0.5)[fleet],
            weight=weight(0),
            fecundity=weight(self.spawning_time) * ogive("maturity_ages"),
            m_before_spawning=np.full_like(ages, self.spawning_time),
            f_before_spawning=np.full_like(ages, self.spawning_time),
            recruit_share=one[None],
            alpha=one,
            beta=one,
            recruitment_sd=0.6 * one,
            recruitment_correlation=0.3 * one,
            last_deviation=0 * one,
            numbers=ages,
            **history,
        )
        equilibria = Equilibria(stock)
        recruits = self.unfished_ssb / equilibria.unfished_per_recruit
        curve = Curve.from_steepness(
            self.recruitment_curve, steepness, self.unfished_ssb * one, recruits
        )
        numbers = recruits * equilibria.numbers_per_recruit(0 * one)
        return attrs.evolve(stock, alpha=curve.alpha, beta=curve.beta, numbers=numbers)
