"""One tuning from start to end: the search, its error, and the check on a fresh seed."""

import math
import warnings

import attrs

from mse_core.analysis.estimates import Estimate, Estimator
from mse_core.analysis.limits import limits_of, statistics_of
from mse_core.analysis.maximising import most_catch
from mse_core.analysis.probe import Dial, Probe
from mse_core.analysis.sensitivity import Sensitivity, sensitivity_of
from mse_core.analysis.solving import Solution, solve
from mse_core.engine.plan import Plan
from mse_core.errors import DoubtfulInputWarning, InputError, located
from mse_core.execution.searches import Search
from mse_core.scenario.aims import Tuning
from mse_core.scenario.objects import REFERENCE_SET
from mse_core.streams import generator


@attrs.frozen(kw_only=True)
class Tuned:
    """The answer to a `Tuning`.

    `value_se` is how much the tuned value would vary from seed to seed.
    `achieved` is on the scenario's own seed, where tuning has made it look exact. `confirmed` is
    on a fresh seed, and `confirmed_excess` is its distance above that seed's target.

    `bound_by` says what decided the value: the "target", the "objective" on `statistic`, the end
    of the "range", or the catch's own "peak". For the last two, `statistic` is empty and its
    numbers are NaN. `catch` is the most that meets the objectives, and NaN for a plain target.
    `doubt` is empty unless the target lies just outside the range, whose end was then taken.
    """

    procedure: str
    parameter: str
    value: float
    value_se: float
    statistic: str
    trial: str
    target: float
    achieved: float
    se: float
    confirmation_seed: int
    confirmed: float
    confirmed_se: float
    confirmed_excess: float
    confirmed_excess_se: float
    runs: int
    bound_by: str = "target"
    doubt: str = ""
    # NaN would make two equal answers unequal.
    catch: float = attrs.field(default=math.nan, eq=False)
    catch_se: float = attrs.field(default=math.nan, eq=False)


def probe_for(plan: Plan, procedure: str, tuning: Tuning) -> Probe:
    """Return a tuning's probe, and refuse any mistake that shows without simulating."""
    scenario, place = plan.scenario, f"tuning.{procedure}"
    weights = {tuning.trial: 1.0} if tuning.trial is not None else scenario.reference_weights
    with located(place):
        if not weights:
            raise InputError("there is no reference trial to tune on. Name a trial.")
        estimator = Estimator(scenario.seed, scenario.sims)
        probe = Probe(plan, Dial(plan, procedure, tuning), weights, estimator, place)
        for name in statistics_of(plan, tuning):
            probe.require(name)
    return probe


def solved_by(probe: Probe, tuning: Tuning) -> Search[tuple[Solution, Sensitivity]]:
    """Find the value and its error."""
    with located(probe.place):
        limits = yield from limits_of(probe, tuning)
        if tuning.statistic is None:
            solution = yield from most_catch(probe, limits, tuning.catch)
        else:
            solution = yield from solve(probe, limits[0])
        if solution.doubt:
            warnings.warn(solution.doubt, DoubtfulInputWarning, stacklevel=1)
        return solution, (yield from sensitivity_of(probe, solution, tuning.catch))


def tuned_by(probe: Probe, tuning: Tuning) -> Search[tuple[Tuned, Sensitivity]]:
    """Find the value and its error, and confirm it on a fresh seed."""
    solution, sensitivity = yield from solved_by(probe, tuning)
    value, limit, scenario = solution.value, solution.limit, probe.plan.scenario
    (own,) = yield from probe.read([value], statistics_of(probe.plan, tuning))
    catch = None
    if tuning.statistic is None:
        (slope,) = yield from sensitivity.slopes(probe, [tuning.catch])
        catch = sensitivity.added_to(own.estimate(tuning.catch), slope)

    fresh_seed = int(generator(scenario.seed, "confirmation").integers(2**31))
    level = achieved = confirmed = excess = Estimate.exactly(0) * math.nan
    if limit is not None:
        fresh = attrs.evolve(probe, estimator=Estimator(fresh_seed, scenario.sims))
        name, level = limit.statistic, limit.level
        achieved = own.estimate(name)
        confirmed = (yield from fresh.read([value], [name]))[0].estimate(name)
        with located(probe.place):
            limits = yield from limits_of(fresh, tuning)
        excess = confirmed - next(
            each.level for each in limits if (each.statistic, each.side) == (name, limit.side)
        )
    answer = Tuned(
        procedure=probe.dial.procedure,
        parameter=tuning.parameter,
        value=value,
        value_se=sensitivity.parameter.se,
        statistic="" if limit is None else limit.statistic,
        trial=REFERENCE_SET if tuning.trial is None else tuning.trial,
        target=level.value,
        achieved=achieved.value,
        se=achieved.se,
        confirmation_seed=fresh_seed,
        confirmed=confirmed.value,
        confirmed_se=confirmed.se,
        confirmed_excess=excess.value,
        confirmed_excess_se=excess.se,
        runs=len(probe.tried),
        bound_by=solution.bound_by,
        doubt=solution.doubt,
        catch=math.nan if catch is None else catch.value,
        catch_se=math.nan if catch is None else catch.se,
    )
    return answer, sensitivity
