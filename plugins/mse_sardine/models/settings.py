"""What follows from a model's parameters, and their agreement with the draws."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar

import attrs
import numpy as np

from mse_core import InputError
from mse_core.population import weighted_total
from mse_core.tables import TableFormat
from mse_sardine.models.biology import Biology, check_period
from mse_sardine.models.curve_fit import fit_curve
from mse_sardine.models.draws import Draws
from mse_sardine.models.draws_files import NETCDF_SUFFIXES, bundled_draws, read_draws
from mse_sardine.models.dynamics import AnchovyDynamics, SardineDynamics
from mse_sardine.models.parameters import Parameters
from mse_sardine.models.quantities import needed_by
from mse_sardine.models.recruitment import RecruitHistory, Recruitment

# How far numbers × weights may be from the history's last biomass: room for rounding only.
JOIN_TOLERANCE = 0.02


def _derived() -> Any:
    return attrs.field(init=False, repr=False, eq=False)


def _curve_name(stock: str) -> str:
    return "the recruitment curve" if stock == "all" else f"the {stock} recruitment curve"


@attrs.frozen(kw_only=True)
class Settings(Parameters):
    """A model's parameters, with the draws and curves that follow from them."""

    components: ClassVar[tuple[str, ...]]

    estimates: Draws = _derived()
    sardine: SardineDynamics = _derived()
    anchovy: AnchovyDynamics = _derived()
    curves: Recruitment = _derived()
    anchovy_curve: Recruitment = _derived()
    knows_past_harvest: bool = _derived()
    """Whether the draws hold the past harvest proportion of every component."""

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        object.__setattr__(self, "estimates", self._read_draws())
        known = (f"{each}_harvest_proportion" in self.estimates.values for each in self.components)
        object.__setattr__(self, "knows_past_harvest", all(known))
        object.__setattr__(self, "sardine", SardineDynamics.of(self))
        object.__setattr__(self, "anchovy", AnchovyDynamics.of(self))
        if self.recruitment_years:
            check_period("recruitment_years", self.recruitment_years)
        try:
            self._check_draws()
            curves = Recruitment.stacked([self._curve(stock) for stock in self.components])
        except InputError as error:
            place = f"{self.draws}: " if isinstance(self.draws, Path) else ""
            raise InputError(f"{place}{error}") from None
        object.__setattr__(self, "curves", curves)
        object.__setattr__(self, "anchovy_curve", Recruitment.stored(self.estimates, "anchovy"))

    def caveat(self) -> str:
        """Say what the model is, and name any parameter that departs from the fit."""
        text = "The sardine model is a reconstruction: not the official model, and not advice."
        # The history does not depend on these, and what does is worked out again.
        harmless = ("south_contribution", "peak_years", "movement_years")
        recorded = self.estimates.fitted_with
        changed = [
            name
            for name in attrs.fields_dict(Biology)
            if name in recorded and name not in harmless and not self._as_fitted(name)
        ]
        if changed:
            text += f" Its history was fitted with other values of {', '.join(changed)}."
        # The bundled curves come from the same fit as new ones would. A user's own do not.
        if self.draws is not None:
            for stock in self.components:
                if causes := self._curve_departures(stock):
                    text += (
                        f" In the draws, {_curve_name(stock)} was replaced by a new fit, because "
                        f"it was not fitted with this {' and '.join(causes)}."
                    )
        return text

    def _read_draws(self) -> Draws:
        is_table = isinstance(self.draws, Path) and self.draws.suffix.lower() not in NETCDF_SUFFIXES
        if self.reading is not None and not is_table:
            raise InputError("reading has no effect unless `draws` names a table. Remove it.")
        if isinstance(self.draws, Path):
            return read_draws(self.draws, reading=TableFormat.from_key(self.reading))
        return self.draws or bundled_draws()

    def _as_fitted(self, name: str) -> bool:
        """Draws that do not record a setting are taken to have its default."""
        default: Any = attrs.fields_dict(Biology)[name].default
        return np.array_equal(getattr(self, name), self.estimates.fitted_with.get(name, default))

    def _check_draws(self) -> None:
        """Refuse draws that are incomplete, or whose last November is not that of their history."""
        draws = self.estimates
        draws.require(needed_by(self.components))
        for stock in self.components if self.knows_past_harvest else ():
            draws.between(f"{stock}_harvest_proportion", draws.years[1], draws.years[-1])
        anchovy = draws["anchovy_numbers"].T
        implied = {"anchovy_biomass": (anchovy, self.anchovy.weight, "anchovy_weights")}
        for stock in self.components:
            numbers = draws[f"{stock}_numbers"].T
            mature = numbers * draws[f"{stock}_maturity"].T
            implied[f"{stock}_biomass"] = (numbers, self.sardine.weight, "weights")
            implied[f"{stock}_spawning_biomass"] = (mature, self.sardine.weight, "weights")
        for name, (numbers, weight, weights_name) in implied.items():
            start, end = weighted_total(numbers, weight[:, 0]), draws[name][:, -1]
            for draw in np.flatnonzero(~np.isclose(start, end, rtol=JOIN_TOLERANCE))[:1]:
                raise InputError(
                    f"{name} of draw {draw + 1} ends at {end[draw]:,.0f} t, but its numbers at age "
                    f"give {start[draw]:,.0f} t. Set {weights_name} to those of the fit, or fit "
                    "again with `mse sardine condition`. Numbers are in billions."
                )

    def _curve_departures(self, stock: str) -> list[str]:
        """Return the parameters that differ from those of the stored curve."""
        reasons = {
            "recruitment": self.recruitment != "hockey-stick",
            "peak_years": stock != "south" and not self._as_fitted("peak_years"),
            "south_contribution": stock == "west"
            and not np.allclose(self.estimates["south_contribution"], self.south_contribution),
        }
        return [name for name, differs in reasons.items() if differs]

    def _curve(self, stock: str) -> Recruitment:
        """Return the stored curve or, if it was fitted to other spawners or years, a new one."""
        draws = self.estimates
        curve = Recruitment.stored(draws, stock)
        if changed := self._curve_departures(stock):
            self._need_recruits(stock, changed[0])
            curve = fit_curve(draws, stock, self.recruitment, self)
        shift = self._mean_residual(stock, curve)
        # A table of factors by year is applied later, once the projected years are known.
        factor = self.recruitment_multiplier
        maximum = curve.maximum if isinstance(factor, Mapping) else curve.maximum * factor
        return attrs.evolve(curve, maximum=maximum * np.exp(shift), residual=curve.residual - shift)

    def _mean_residual(self, stock: str, curve: Recruitment) -> Any:
        if self.recruitment_years is None:
            return 0.0
        self._need_recruits(stock, "recruitment_years")
        first, last = self.recruitment_years
        history = RecruitHistory.of(self.estimates, stock, self)
        chosen = (first <= history.years) & (history.years <= last)
        if first < self.estimates.years.start or last > history.last_year:
            raise InputError(
                "recruitment_years names the past years that the future is to resemble, so they "
                f"must lie within {self.estimates.years.start} to {history.last_year}. To change "
                "recruitment in some future years, remove it and give factors by year, such as "
                "recruitment_multiplier = { 2020 = 0.5, 2023 = 1 }."
            )
        if not chosen.any():
            raise InputError(
                f"recruitment_years holds only years that {_curve_name(stock)} leaves out: the "
                "first year, peak_years, or years with next to no recruits. Choose others."
            )
        residuals = history.residuals(self.recruitment, curve.maximum, curve.spawners)
        return residuals[chosen].mean(axis=0)

    def _need_recruits(self, stock: str, name: str) -> None:
        if f"{stock}_recruits" not in self.estimates.values:
            raise InputError(
                f"{name} = {getattr(self, name)!r} is not what the draws' curve was fitted with, "
                f"and they have no {stock}_recruits from which to fit another."
            )
