"""Solving a procedure's parameter for a target value of a statistic."""

import attrs

from mse_core.analysis.probe import Probe
from mse_core.analysis.sensitivity import Sensitivity, sensitivity_of
from mse_core.analysis.solving import search_range, solve, target_of, with_parameter
from mse_core.engine.plan import Plan, make_plan
from mse_core.errors import InputError
from mse_core.scenario.aims import Tuning
from mse_core.scenario.objects import REFERENCE_SET, Scenario, require_known
from mse_core.streams import generator


@attrs.frozen(kw_only=True)
class Tuned:
    """The answer to a `Tuning`.

    `value_se` is how much the tuned value would vary from seed to seed.
    `achieved` is on the scenario's own seed, where tuning has made it look exact. `confirmed` is
    on a fresh seed, and `confirmed_excess` is its distance above that seed's target.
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


def tune(scenario: Scenario, procedure: str, tuning: Tuning) -> Tuned:
    """Solve one parameter of the named procedure, and confirm the answer on a fresh seed.

    Every run meets the same random numbers. Where the statistic moves in steps, as a risk does,
    the answer is on its better side of the target. Raises `InputError`, with the statistic at
    both ends, if the range does not contain the target.
    """
    if not (isinstance(scenario, Scenario) and isinstance(tuning, Tuning)):
        raise InputError("tune needs a Scenario, as from load_scenario, a name and a Tuning.")
    require_known("procedure", procedure, scenario.procedures)
    if tuning.trial is not None:
        require_known("trial", tuning.trial, scenario.trials)
    return tune_planned(make_plan(scenario), procedure, tuning)[0]


def checked_weights(plan: Plan, procedure: str, tuning: Tuning) -> dict[str, float]:
    """Return the trials to tune on, and refuse any mistake that shows without simulating."""
    scenario = plan.scenario
    weights = {tuning.trial: 1.0} if tuning.trial is not None else scenario.reference_weights
    if not weights:
        raise InputError("there is no reference trial to tune on. Name a trial.")
    search_range(scenario.procedures[procedure], tuning)
    Probe(plan, procedure, weights, scenario.seed).statistic(tuning.statistic)
    return weights


def tune_planned(plan: Plan, procedure: str, tuning: Tuning) -> tuple[Tuned, Sensitivity]:
    """Tune within a plan that is already made."""
    scenario = plan.scenario
    weights = checked_weights(plan, procedure, tuning)
    probe = Probe(plan, procedure, weights, scenario.seed)
    value, runs = solve(plan, probe, procedure, tuning)
    tuned = with_parameter(scenario.procedures[procedure], tuning.parameter, value)
    (achieved,) = probe.estimates(tuned, tuning.statistic)
    sensitivity = sensitivity_of(probe, scenario.procedures[procedure], tuning, value)

    fresh_seed = int(generator(scenario.seed, "confirmation").integers(2**31))
    fresh = Probe(plan, procedure, weights, fresh_seed)
    (confirmed,) = fresh.estimates(tuned, tuning.statistic)
    excess = confirmed - target_of(fresh, tuning)
    answer = Tuned(
        procedure=procedure,
        parameter=tuning.parameter,
        value=getattr(tuned, tuning.parameter),
        value_se=sensitivity.parameter.se,
        statistic=tuning.statistic,
        trial=REFERENCE_SET if tuning.trial is None else tuning.trial,
        target=target_of(probe, tuning).value,
        achieved=achieved.value,
        se=achieved.se,
        confirmation_seed=fresh_seed,
        confirmed=confirmed.value,
        confirmed_se=confirmed.se,
        confirmed_excess=excess.value,
        confirmed_excess_se=excess.se,
        runs=runs,
    )
    return answer, sensitivity
