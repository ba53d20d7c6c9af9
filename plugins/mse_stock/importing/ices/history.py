"""An assessment's history, recomputed from its tables and set beside its own totals."""

import numpy as np

from mse_core import Array, InputError
from mse_core.population import grow_older, safe_ratio
from mse_stock.importing.ices.aligning import Aligned
from mse_stock.importing.ices.units import convert_units
from mse_stock.importing.ices.yearly import thousandfold
from mse_stock.importing.outcome import Check, Comparison
from mse_stock.importing.settings import ImportSettings

_SSB_CAUSE = (
    "Check the maturity, the stock weights and the shares of F and M before spawning. If the "
    "assessment smoothed its maturity, --set scale_maturity=true scales each year's to its SSB."
)
_UNIT_CAUSE = "Check the numbers, the weights and their units."
_M_CAUSE = "The natural mortality, or the F, is not that which the assessment used."


def _sum(values: Array) -> Array:
    summed: Array = values.sum(axis=(1, 2))
    return summed


class History:
    """Yearly values, (year, draw), over the years of the arrays in `data`."""

    def __init__(self, data: Aligned, settings: ImportSettings) -> None:
        self._data = data
        self.years = range(data.years.start, data.years.start + len(data.numbers))
        self._convert(settings)
        self._is_scaled = settings.scale_maturity
        if self._is_scaled:
            self._scale_maturity()
        self.spawning = self._spawning()
        self.dead, landed = self._catch(data.catch_weight), self._landings()
        self.own_catch = self._own_catch()
        # The reported catch is the better past, where there is one.
        self.past_catch = np.where(np.isnan(self.own_catch), self.dead, self.own_catch)
        self.past_landings = self.past_catch * safe_ratio(landed, self.dead, 1.0)
        if data.landed_share.min() < 1:
            reported = data.total("total_landings")
            self.past_landings = np.where(np.isnan(reported), self.past_landings, reported)
        lived = (data.numbers * np.exp(-data.f - data.m)).swapaxes(0, 1)
        self.survivors = grow_older(lived, 0).swapaxes(0, 1)

    def comparisons(self) -> tuple[Comparison, Comparison, list[Check]]:
        data, fished = self._data, slice(len(self._data.years))
        # SSB after the last catch is known only if no fishing precedes spawning.
        spawned = fished if data.f_before[-1].any() else slice(None)
        spawning = Comparison(
            "SSB", self.years[spawned], self.spawning[spawned], data.total("ssb")[spawned]
        )
        catch = Comparison("Catch", data.years, self.dead[fished], self.own_catch[fished])
        biomass = Comparison(
            "Total biomass",
            data.years,
            _sum(data.numbers * data.stock_weight)[fished],
            data.total("total_biomass")[fished],
        )
        survivors = Comparison(
            "Biomass of survivors",
            self.years[1:],
            _sum(self.survivors[:-1] * data.stock_weight[1:]),
            _sum((data.numbers * data.stock_weight)[1:, 1:]),
        )
        if not data.has("ssb"):
            data.found.caveats.append(
                "The files hold no SSB of their own, so the SSB here could not be checked."
            )
            if not data.has("f_before_spawning", "m_before_spawning"):
                data.found.caveats.append("Spawning is assumed to be at the start of the year.")
        checks = [
            *(spawning.worst_year(0.01, _SSB_CAUSE) if not self._is_scaled else ()),
            *catch.mean(0.1, _UNIT_CAUSE),
            *biomass.mean(0.05, _UNIT_CAUSE),
            *survivors.mean(0.03, _M_CAUSE),
        ]
        return spawning, catch, checks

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
        summed *= thousandfold(summed, self.dead) or 1.0
        both = np.isfinite(whole + summed)
        stated, added, modelled = (each[both].sum() for each in (whole, summed, self.dead))
        if abs(added - modelled) < 0.1 * modelled < abs(stated - modelled):
            data.found.caveats.append(
                f"The file's total catch is {stated / added:.2f} times its catch numbers × "
                "weights. The history uses the second, which agrees with its numbers and F."
            )
            return summed
        return np.where(np.isnan(whole), summed, whole)

    def _convert(self, settings: ImportSettings) -> None:
        data = self._data
        scales = (
            thousandfold(self._spawning(), data.total("ssb")),
            thousandfold(self._catch(data.catch_weight), self._own_total()),
            thousandfold(_sum(data.numbers * data.stock_weight), data.total("total_biomass")),
        )
        convert_units(data, settings, next(filter(None, scales), None))

    def _scale_maturity(self) -> None:
        data = self._data
        if not data.has("ssb"):
            raise InputError("scale_maturity needs the assessment's SSB. Add --set summary=FILE.")
        factors = np.nan_to_num(safe_ratio(data.total("ssb"), self._spawning(), 1.0), nan=1.0)
        data.maturity = data.maturity * factors[:, None, None]
        data.found.caveats.append(
            f"Each year's maturity was multiplied by {factors.min():.2f} to {factors.max():.2f} to "
            "give the assessment's SSB, so their agreement is no check."
        )
