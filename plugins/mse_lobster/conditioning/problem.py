"""The least-squares problem that conditioning solves."""

from collections.abc import Mapping

import attrs
import numpy as np

from mse_core import Array
from mse_lobster.areas import AREAS, CPUE_SERIES, PUBLISHED_CATCHABILITY
from mse_lobster.conditioning.history import History, first_guess, replay
from mse_lobster.conditioning.records import Records
from mse_lobster.model.dynamics import Dynamics

# The anchor and the catches are taken as known. These weights hold the fit to them.
ANCHOR_SD = 0.005
SHORTFALL_SD = 0.005
LARGEST_MISS = 0.02

CPUE = tuple(series.name for series in CPUE_SERIES)

Noise = Mapping[str, Array]
"""Standard normal numbers, (value, set), that move each index and the `deviations`' prior means."""


@attrs.frozen(eq=False)
class Problem:
    """Catches, indices and an anchor, to be explained by one variant's dynamics."""

    dynamics: Dynamics
    records: Records

    anchor: Array
    """Exploitable biomass at the start of the season after the records, (area, 1)."""

    @property
    def catch(self) -> Array:
        """The catch to be taken, (season, area, 1)."""
        shares = self.dynamics.assumptions.catch_shares
        return np.multiply.outer(self.records.catch, shares)[..., np.newaxis]

    @property
    def spreads(self) -> dict[str, float]:
        """The assumed standard deviation of each index's log errors."""
        given = self.dynamics.assumptions
        return dict(
            zip(CPUE, given.cpue_sd, strict=True),
            biomass=given.index_sd,
            spawning_biomass=given.spawning_index_sd,
        )

    @property
    def held_scales(self) -> dict[str, float]:
        """Observed over true biomass, in the table's own unit, where it is not estimated."""
        given = self.dynamics.assumptions
        if given.cpue_scale is None:
            return {}
        # The paper's q is of a model with no saturation. With it, a larger q gives about the
        # same CPUE at the anchor and the last catch.
        catch = self.catch[-1]
        crowding = self.dynamics.crowding(catch, self.anchor - catch / 2)[:, 0]
        return dict(zip(CPUE, crowding * PUBLISHED_CATCHABILITY / given.cpue_scale, strict=True))

    def start(self) -> Array:
        """Return a stock that could give the whole catch with no growth, so cannot crash."""
        per_recruit = self.dynamics.exploitable(self.dynamics.unfished(np.ones((1, 1))).numbers)
        roomy = np.log((self.anchor + self.catch.sum(axis=0)) / per_recruit)
        return first_guess(roomy[:, 0], len(self.records.years))

    def noise(self, generator: np.random.Generator | None) -> Noise:
        """Return one set's noise, which is zero without a generator."""
        counts = {name: np.isfinite(values).sum() for name, values in self.records.indices.items()}
        counts["deviations"] = len(self.start()) - len(AREAS)
        sample = generator.standard_normal if generator else np.zeros
        return {name: sample((count, 1)) for name, count in counts.items()}

    def history(self, vectors: Array) -> History:
        """Return the past of each parameter vector, (parameter, set)."""
        return replay(self.dynamics, vectors, self.catch)

    def compare(self, history: History, noise: Noise) -> dict[str, tuple[Array, Array]]:
        """Return each index's log scale, (set,), and its log residuals, (value, set)."""
        modelled, held, compared = history.indices, self.held_scales, {}
        for name, observed in self.records.indices.items():
            ratios = np.log(observed[:, np.newaxis] / modelled[name])[np.isfinite(observed)]
            ratios += self.spreads[name] * noise[name]
            scale = ratios.mean(axis=0)
            if name in held:
                scale[:] = np.log(held[name])
            compared[name] = scale, ratios - scale
        return compared

    def residuals(self, vectors: Array, noise: Noise) -> Array:
        """Return standardised residuals, (residual, set). Their sum of squares is minimised."""
        history = self.history(vectors)
        compared = self.compare(history, noise)
        off_anchor, shortfall = self._misses(history)
        return np.vstack(
            [
                vectors[len(AREAS) :] - noise["deviations"],
                *(errors / self.spreads[name] for name, (_, errors) in compared.items()),
                off_anchor / ANCHOR_SD,
                shortfall / SHORTFALL_SD,
            ]
        )

    def possible(self, vectors: Array) -> Array:
        """Return whether each set yields the catches and ends at the anchor."""
        misses = np.vstack(self._misses(self.history(vectors)))
        return np.asarray(np.abs(misses).max(axis=0) <= LARGEST_MISS)

    def _misses(self, history: History) -> tuple[Array, Array]:
        """Return the log distance from the anchor, and the catch not taken in mean seasons."""
        off_anchor = np.log(self.dynamics.exploitable(history.stock.numbers) / self.anchor)
        shortfall = (self.catch - history.seasons.catch).sum(axis=0)
        return off_anchor, shortfall / self.catch.mean(axis=0)
