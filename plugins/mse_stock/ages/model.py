"""The operating model `age-structured`."""

from collections.abc import Mapping
from typing import Any

import attrs

from mse_core import Array, Layout, OperatingModel, Output, RandomStreams, Series
from mse_stock.ages.population import Population
from mse_stock.ages.projection import Projection
from mse_stock.ages.settings import Settings
from mse_stock.ages.setup import Setup
from mse_stock.status import HEADLINE, status_outputs, status_statistics

State = tuple[Projection, Population]


@attrs.frozen
class AgeStructured(Settings, OperatingModel[State]):
    """Any stock with ages, from an imported assessment or from life-history parameters.

    The catch follows Baranov's equation, with F solved for the TAC in each component.
    """

    kind = "age-structured"

    _setup: Setup = attrs.field(init=False, eq=False, repr=False)

    def __attrs_post_init__(self) -> None:
        object.__setattr__(self, "_setup", Setup(self))

    @property
    def layout(self) -> Layout:
        setup = self._setup
        stock, names = setup.stock, setup.space.names
        observed = self.series(names)
        if self.catchability is not None:
            # A rule that takes a share of a biomass must not mistake such an index for tonnes.
            observed = [attrs.evolve(s, unit="1") if "index" in s.name else s for s in observed]
        if stock.length is not None:
            observed.append(Series("mean_length", "cm", description="Mean length of the catch"))
        local_risks = [f"{name}_risk_3" for name in names if names[1:]]
        return Layout(
            first_year=stock.first_year,
            components=names,
            observed=observed,
            outputs=[
                *status_outputs(names),
                Output("fishing_mortality", "1/year", f"F, {stock.f_is}"),
                Output("recruits", "1e3", f"Recruits at age {stock.first_age}, in thousands"),
                *(Output(name, "t", meaning) for name, meaning in setup.catch_meanings.items()),
            ],
            spawning_unit=stock.spawning_unit,
            draws=stock.draws if stock.draws > 1 else None,
            catch_shares=setup.past_shares["catch"].mean(axis=1).tolist(),
            headline=(*HEADLINE[:2], *local_risks, *HEADLINE[2:]),
            caveat=setup.caveat,
        )

    def start(self, random: RandomStreams) -> tuple[State, Mapping[str, Array]]:
        projection = Projection(self, self._setup, random)
        population, past = projection.begin()
        return (projection, population), past

    def advance(
        self, state: State, year: int, allocated: Array, limits: Mapping[str, Array]
    ) -> Mapping[str, Array]:
        projection, population = state
        return projection.advance(population, year - self._setup.stock.first_year, allocated)

    def default_statistics(self, years: range) -> Mapping[str, Mapping[str, Any]]:
        return status_statistics(years, self._setup.space.names)
