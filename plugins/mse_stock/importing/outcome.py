"""An imported stock, with the evidence that it is the assessment's."""

import attrs
import numpy as np

from mse_core import Array
from mse_stock.ages.stock import Stock


@attrs.frozen
class Check:
    """One value, recomputed from the stock and as the assessment gives it."""

    name: str
    ours: float
    theirs: float
    tolerance: float
    cause: str
    """What a large difference usually means, and how to mend it."""

    @property
    def difference(self) -> float:
        if self.ours == self.theirs:
            return 0.0
        return self.ours / self.theirs - 1 if self.theirs else np.inf

    @property
    def agrees(self) -> bool:
        return abs(self.difference) <= self.tolerance

    @property
    def is_thousandfold(self) -> bool:
        """Whether the two are so far apart that their units must differ."""
        return min(self.ours, self.theirs) > 0 and not 0.01 < self.ours / self.theirs < 100

    @property
    def finding(self) -> str:
        if self.is_thousandfold:
            return f"{self.name} is {self.ours / self.theirs:.4g} times the assessment's."
        return f"{self.name} differs from the assessment's by {self.difference:+.1%}."


@attrs.frozen(eq=False)
class Comparison:
    """A yearly series, (year, draw), recomputed and as the assessment gives it, or NaN."""

    name: str
    years: range
    ours: Array
    theirs: Array

    def worst_year(self, tolerance: float, cause: str, last: int = 0) -> list[Check]:
        """Check the year that differs most, of all or of the `last` few."""
        ours, theirs = np.broadcast_arrays(self.ours[-last:], self.theirs[-last:])
        if not (theirs > 0).any():
            return []
        gaps = np.abs(ours / np.where(theirs > 0, theirs, np.nan) - 1)
        at = np.unravel_index(np.nanargmax(gaps), gaps.shape)
        among = f"the last {len(ours)} years" if last else "all years"
        name = f"{self.name} in {self.years[-last:][at[0]]} (the worst of {among})"
        return [Check(name, float(ours[at]), float(theirs[at]), tolerance, cause)]

    def mean(self, tolerance: float, cause: str) -> list[Check]:
        """Check the mean over years, for a series that the assessment itself fits with error."""
        ours, theirs = np.broadcast_arrays(self.ours, self.theirs)
        if not (known := theirs > 0).any():
            return []
        means = float(ours[known].mean()), float(theirs[known].mean())
        return [Check(f"{self.name} (the mean of all years)", *means, tolerance, cause)]


@attrs.frozen(eq=False, kw_only=True)
class Imported:
    """A stock, its checks, and notes on every choice that was made in reading it."""

    stock: Stock
    spawning: Comparison
    catch: Comparison
    checks: list[Check]
    notes: list[str]
    warnings: tuple[str, ...] = ()
    """The caveats that stand beside the verdict, on mistakes that no check could show."""
    bycatch_in_msy: float = 0.0
    """The tonnes outside the TAC that the assessment counts in its MSY."""

    @property
    def failed(self) -> list[Check]:
        return [check for check in self.checks if not check.agrees]

    def with_caveats(self, *caveats: str) -> "Imported":
        stock = attrs.evolve(self.stock, caveats=(*self.stock.caveats, *caveats))
        return attrs.evolve(self, stock=stock)
