"""The past of sardine and anchovy, from the dynamics that also project them."""

from collections.abc import Mapping

import attrs
import numpy as np

from mse_allocation import BinomialNormal, expected_west_share
from mse_core import Array
from mse_core.population import safe_ratio, weighted_total
from mse_sardine.conditioning.assessment import Assessment
from mse_sardine.conditioning.estimation import Hindcast, Term
from mse_sardine.conditioning.options import FitOptions
from mse_sardine.models.dynamics import AnchovyDynamics, SardineDynamics, move_south
from mse_sardine.models.future import log_sd, share_from_odds

# Of a log or a logit. For a share it is close to a uniform prior.
VAGUE_SD = 1.5

PUBLISHED_CURVE = BinomialNormal()


@attrs.frozen(eq=False)
class SardineHindcast(Hindcast):
    """Sardine as two components or, from the sums of the same data, as one."""

    assessment: Assessment
    options: FitOptions
    components: int

    def priors(self) -> Mapping[str, Term]:
        recruits = self._by_component(self.assessment.recruits)
        priors = {
            "recruits": Term(np.log(recruits), self.options.recruits_sd),
            "first_numbers": _first_numbers_prior(recruits),
            "maturity": _vague(np.zeros((2, self.components))),
        }
        if self.components > 1:
            priors["usual_movement"] = _vague(np.zeros(()))
            priors["yearly_movement"] = Term(np.zeros(len(recruits)), 1.0, observed=False)
            priors["movement_ratio"] = _vague(np.zeros(()))
        return priors

    def data(self) -> Mapping[str, Term]:
        assessment, options = self.assessment, self.options
        is_anchor = np.equal(assessment.years, options.anchor_year)[:, None]
        anchor = self._by_component(np.where(is_anchor, options.anchor_biomass, np.nan))
        spawning = self._by_component(assessment.spawning_biomass).copy()
        if self.components > 1:
            spawning[np.isin(assessment.years, options.unused_west_spawning_years), 0] = np.nan
        data = {
            "total_biomass": _series(assessment.biomass, options.biomass_sd),
            "biomass": Term(np.log(anchor), options.anchor_sd),
            "spawning_biomass": _series(spawning, options.spawning_sd),
        }
        if self.components > 1:
            data["west_survey"] = _series(assessment.west_survey, log_sd(options.survey_cv))
        return data

    def simulate(self, parameters: Mapping[str, Array]) -> dict[str, Array]:
        dynamics = SardineDynamics.of(self.options)
        history = {
            "recruits": np.exp(parameters["recruits"]),
            # One scale for age 1 and one for all older fish.
            "maturity": share_from_odds(np.exp(parameters["maturity"]))[[0, 1, 1, 1, 1]],
        }
        if self.components > 1:
            yearly = self._movement_deviations(parameters["yearly_movement"])
            history["movement_logit"] = parameters["usual_movement"] + yearly
            history["movement"] = share_from_odds(np.exp(history["movement_logit"]))
            history["movement_ratio"] = share_from_odds(np.exp(parameters["movement_ratio"]))
        numbers = [_first_numbers(parameters["first_numbers"], dynamics.adult_survival, ages=5)]
        missed, harvest = [], []
        for step, recruits in enumerate(history["recruits"]):
            catch = self.assessment.catch[step + 1]
            juveniles = min(
                self.options.bycatch_ratio * self.assessment.anchovy_catch[step + 1],
                self.options.max_juvenile_share * catch,
            )
            recruits, bycatch = dynamics.catch_juveniles(recruits, juveniles)
            before = dynamics.biomass(numbers[-1])
            wanted = self._split(catch - bycatch, before, step + 1)
            left, shortfall = dynamics.catch_adults(numbers[-1], wanted)
            numbers.append(dynamics.next_november(left, recruits))
            if self.components > 1:
                move_south(numbers[-1], history["movement"][step], history["movement_ratio"])
            missed.append(shortfall.sum(axis=0) / max(catch, 1.0))
            harvest.append(safe_ratio(wanted - shortfall, before))
        by_age = np.stack(numbers, axis=1)
        biomass = dynamics.biomass(by_age)
        return history | {
            "numbers": numbers[-1],
            "biomass": biomass,
            "total_biomass": biomass.sum(axis=1),
            "spawning_biomass": weighted_total(by_age, history["maturity"] * dynamics.weight),
            "west_survey": self.options.survey_bias * biomass[:, 0],
            "harvest_proportion": np.array(harvest),
            "missed": np.array(missed),
        }

    def _by_component(self, series: Array) -> Array:
        return series if self.components > 1 else series.sum(axis=1, keepdims=True)

    def _movement_deviations(self, standard: Array) -> Array:
        """Turn standard normal numbers, (year, set), into a slow drift plus a yearly part."""
        options, years = self.options, np.arange(len(standard))
        drift = options.movement_drift_correlation ** np.abs(years[:, None] - years)
        covariance = options.movement_drift_sd**2 * drift
        covariance += options.movement_yearly_sd**2 * np.eye(len(years))
        return np.linalg.cholesky(covariance) @ standard

    def _split(self, catch: Array, biomass: Array, step: int) -> Array:
        """Share adult catch by de Moor and Butterworth's curve, with the catch as the TAC."""
        if self.components == 1:
            return catch[None]
        west = catch
        if self.assessment.years[step] >= self.options.south_fishery_from:
            g1, g2 = PUBLISHED_CURVE.g1, PUBLISHED_CURVE.g2
            west = catch * expected_west_share(biomass[0], catch, g1, g2)
        return np.stack([west, catch - west])


@attrs.frozen(eq=False)
class AnchovyHindcast(Hindcast):
    """Anchovy, fitted to its biomass and recruits."""

    assessment: Assessment
    options: FitOptions

    def priors(self) -> Mapping[str, Term]:
        recruits = self.assessment.anchovy_recruits[:, None]
        return {
            "recruits": Term(np.log(recruits), self.options.recruits_sd),
            "first_numbers": _first_numbers_prior(recruits),
        }

    def data(self) -> Mapping[str, Term]:
        biomass = self.assessment.anchovy_biomass
        return {"total_biomass": _series(biomass, self.options.biomass_sd)}

    def simulate(self, parameters: Mapping[str, Array]) -> dict[str, Array]:
        dynamics = AnchovyDynamics.of(self.options)
        recruits = np.exp(parameters["recruits"])
        numbers = [_first_numbers(parameters["first_numbers"], dynamics.yearly_survival, ages=4)]
        missed = []
        for spawned, wanted in zip(recruits[:, 0], self.assessment.anchovy_catch[1:], strict=True):
            older, catch = dynamics.year(numbers[-1], spawned, wanted)
            numbers.append(older)
            missed.append((wanted - catch) / max(wanted, 1.0))
        biomass = np.array([dynamics.biomass(november) for november in numbers])
        return {
            "recruits": recruits,
            "numbers": numbers[-1],
            "biomass": biomass[:, None],
            "total_biomass": biomass,
            "missed": np.array(missed),
        }


def _series(values: Array, sd: float) -> Term:
    return Term(np.log(values), sd, heavy_tailed=True)


def _vague(centre: Array) -> Term:
    return Term(centre, VAGUE_SD, observed=False)


def _first_numbers_prior(recruits: Array) -> Term:
    """Centre ages 1 and 2 on a quarter and a sixteenth of the first ten years' mean recruits."""
    return _vague(np.log(np.outer([1 / 4, 1 / 16], recruits[:10].mean(axis=0))))


def _first_numbers(logs: Array, survival: float, ages: int) -> Array:
    """Return the first November from log numbers at ages 1 and 2. Older ages decay by M."""
    decay = survival ** np.arange(ages - 1.0)
    decay[-1] /= 1 - survival
    first, second = np.exp(logs)
    return np.concatenate([first[None], second * decay[:, None, None]])
