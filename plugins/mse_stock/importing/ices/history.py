"""An assessment's history, recomputed from its tables."""

import numpy as np

from mse_core import Array, InputError
from mse_core.population import grow_older, safe_ratio
from mse_stock.importing.ices.aligning import Aligned
from mse_stock.importing.ices.units import convert_units
from mse_stock.importing.ices.yearly import thousandfold
from mse_stock.importing.settings import ImportSettings

# A total catch that is further than this from numbers × weights is in another unit.
_MOST_MISREPORTED = 10


def _sum(values: Array) -> Array:
    summed: Array = values.sum(axis=(1, 2))
    return summed


class History:
    """Yearly values, (year, draw), over the years of the arrays in `data`."""

    def __init__(self, data: Aligned, settings: ImportSettings) -> None:
        self._data = data
        self.years = range(data.years.start, data.years.start + len(data.numbers))
        self._convert(settings)
        if settings.scale_maturity:
            self._scale_maturity()
        self.spawning = self._spawning()
        self.biomass = _sum(data.numbers * data.stock_weight)
        self.dead, self.landed = self._catch(data.catch_weight), self._landings()
        self.own_catch = self._own_catch()
        # The reported catch is the better past, where there is one.
        self.past_catch = np.where(np.isnan(self.own_catch), self.dead, self.own_catch)
        self.past_landings = self.past_catch * safe_ratio(self.landed, self.dead, 1.0)
        if data.landed_share.min() < 1:
            reported = data.total("total_landings")
            self.past_landings = np.where(np.isnan(reported), self.past_landings, reported)
        lived = (data.numbers * np.exp(-data.f - data.m)).swapaxes(0, 1)
        self.survivors = grow_older(lived, 0).swapaxes(0, 1)

    def _spawning(self) -> Array:
        data = self._data
        alive = data.numbers * np.exp(-data.f_before * data.f - data.m_before * data.m)
        return _sum(alive * data.stock_weight * data.maturity)

    def _catch(self, weight: Array) -> Array:
        data = self._data
        z = data.f + data.m
        return _sum(data.numbers * data.f * safe_ratio(-np.expm1(-z), z, 1.0) * weight)

    def _landings(self) -> Array:
        return self._catch(self._data.landed_share * self._data.landed_weight)

    def _own_total(self) -> Array:
        data = self._data
        whole = data.total("total_catch")
        if data.landed_share.min() < 1:
            return whole
        return np.where(np.isnan(whole), data.total("total_landings"), whole)

    def _own_catch(self) -> Array:
        """Return the reported total, or else the sum of reported numbers × weights."""
        data, whole = self._data, self._own_total()
        if not data.has("catch_numbers"):
            return whole
        numbers = data.raw("catch_numbers")
        summed = _sum(np.nan_to_num(numbers) * data.catch_weight)
        summed[np.isnan(numbers).all(axis=(1, 2))] = np.nan
        summed *= thousandfold(summed, self.dead) or 1.0  # Catch numbers have a unit of their own.
        both = np.isfinite(whole + summed)
        stated, added, modelled = (each[both].sum() for each in (whole, summed, self.dead))
        same_unit = added / _MOST_MISREPORTED < stated < added * _MOST_MISREPORTED
        if same_unit and abs(added - modelled) < 0.1 * modelled < abs(stated - modelled):
            data.found.caveats.append(
                f"The file's total catch is {stated / added:.2f} times its catch numbers × "
                "weights. The history uses the second, which agrees with its numbers and F."
            )
            return summed
        return np.where(np.isnan(whole), summed, whole)

    def _convert(self, settings: ImportSettings) -> None:
        data = self._data
        ours = {
            "ssb": self._spawning(),
            "total_catch": self._catch(data.catch_weight),
            "total_landings": self._landings(),
            "total_biomass": _sum(data.numbers * data.stock_weight),
        }
        scales = {name: thousandfold(ours[name], data.total(name)) for name in ours}
        convert_units(data, settings, {name: scale for name, scale in scales.items() if scale})

    def _scale_maturity(self) -> None:
        data = self._data
        if not data.has("ssb"):
            raise InputError("scale_maturity needs the assessment's SSB. Add --set summary=FILE.")
        if thousandfold(self._spawning(), data.total("ssb")) not in (1, None):
            raise InputError(
                "its SSB is in another unit than its numbers × weights, which scale_maturity would "
                "hide. Give that unit, as in --unit ssb=kt."
            )
        factors = np.nan_to_num(safe_ratio(data.total("ssb"), self._spawning(), 1.0), nan=1.0)
        data.maturity = data.maturity * factors[:, None, None]
        data.found.caveats.append(
            f"Each year's maturity was multiplied by {factors.min():.2f} to {factors.max():.2f} to "
            "give the assessment's SSB, so their agreement is no check."
        )
