"""The same rules in simulation."""

import attrs
import numpy as np
import pytest

from conformance import failures
from mse_core import InputError, Scenario, Trial, advise, load_scenario, run, tune
from mse_rules import (
    HockeyStick,
    IcesChr,
    IcesRb,
    IcesRfb,
    IcesTwoOverThree,
    IndexSlope,
    IndexSteps,
    IndexTarget,
    ProductionAssessment,
    ThresholdRule,
)
from mse_sardine import SardineOneComponent
from mse_stock import AgeStructured
from rule_advice import table
from toys import Pond, Rule

pytestmark = pytest.mark.filterwarnings("ignore::mse_core.DoubtfulInputWarning")

ON_SARDINE = [
    IcesTwoOverThree(index="survey"),
    IcesRb(index="survey"),
    # Sardine has no lengths, so another series stands in for them.
    IcesRfb(index="survey", length="survey_west", reference_length=(2008, 2012)),
    IcesChr(index="survey", harvest_rate=0.2),
    IndexSlope(index="survey"),
    IndexTarget(index="survey", reference_catch=90_000),
    IndexSteps(index="survey", reference_catch=90_000, reference_index=(2010, 2012)),
    ThresholdRule(index="survey", threshold=300_000, harvest_rate=0.1),
    HockeyStick(index="survey", reference=(2006, 2015), harvest_rate=0.1),
]


def simulate(model, rules, years=8, sims=12, batch=None, **world):
    trials = {"trial": Trial(model, **world)}
    scenario = Scenario(sims=sims, years=years, trials=trials, procedures=rules)
    return run(scenario, batch=batch)["trial"]


@pytest.mark.parametrize("kind", [rule.kind for rule in ON_SARDINE])
def test_conformance(kind):
    assert not failures(kind)


def test_conformance_with_levels_from_the_past():
    assert not failures(IcesChr(reference_length=(2000, 2010), start_from=(2010, 2020)))


def test_with_missed_surveys_every_rule_fishes_sardine_alike_in_any_batch():
    rules, world = {r.kind: r for r in ON_SARDINE}, {"series": {"survey*": {"missing": 0.4}}}
    whole = simulate(SardineOneComponent(), rules, **world)
    split = simulate(SardineOneComponent(), rules, batch=11, **world)
    assert np.array_equal(whole["tac"], split["tac"])
    assert (whole["tac"].max(["year", "sim"]) > 10_000).all()
    assert whole["index_missing"].any(["year", "sim"]).all()
    assert whole["tac_repeated"].sel(procedure="ices-2-over-3").any()


class Watched(Rule):
    flags = IndexTarget.flags


def test_each_simulation_keeps_its_own_level_from_before_the_first_decision():
    rule = IndexTarget(index="survey", reference_catch=90_000, index_years=1)
    seen = {}

    def watched(data):
        seen[data.year] = data.recent("survey", 10)
        return rule.advise(data)

    result = simulate(SardineOneComponent(), {"rule": Watched(watched, rule.needs)})
    ratio = seen[2023][-1] / seen[2016].mean(axis=0)
    share = np.where(ratio < 0.8, (ratio / 0.8) ** 2, 1 + (ratio - 0.8) / 0.7) / 2
    assert result["tac"].sel(procedure="rule", year=2023).values == pytest.approx(90_000 * share)


def test_the_start_and_the_buffer_are_timed_from_the_first_decision():
    rule = IcesTwoOverThree(
        index="survey",
        lag=1,
        start_from=50,
        buffer=True,
        buffer_interval=3,
        max_decrease=0,
        max_increase=0,
    )
    tac = simulate(Pond(), {"rule": rule}, years=5, sims=1)["tac"].sel(procedure="rule")
    assert tac.values.ravel() == pytest.approx([40, 40, 40, 32, 32])


ON_A_STOCK = [
    IcesTwoOverThree(start_from=(2022, 2024)),
    IcesRb(),
    IcesRfb(reference_length=(2020, 2026)),
    IcesChr(reference_length=50),
    IndexSlope(),
    IndexTarget(),
    IndexSteps(reference_index=(2025, 2027)),
    ThresholdRule(threshold=10_000, harvest_rate=0.1),
    HockeyStick(index="index", reference=40_000, harvest_rate=0.1),
    ProductionAssessment(r_prior=(0.3, 0.3)),
]


def test_after_a_decided_tac_the_first_simulated_tac_is_the_real_advice():
    random = np.random.default_rng(1)
    known = table(
        2027,
        index_t=np.linspace(90_000, 40_000, 41) * random.lognormal(0, 0.1, 41),
        catch=random.uniform(4000, 7000, 41),
        mean_length=random.uniform(45, 55, 41),
        tac=[5000],
    )
    rules = {rule.kind: rule for rule in ON_A_STOCK}
    tac = simulate(AgeStructured(), rules, years=2, sims=2, observed=known)["tac"]
    for kind, rule in rules.items():
        report = advise(rule, known, 2028)
        assert report.advice["tac"] != 5000
        assert (tac.sel(procedure=kind, year=2028) == report.advice["tac"]).all(), kind


def test_sardine_can_be_assessed_once_it_is_given_a_past_catch():
    rule = {"rule": ProductionAssessment(index="survey", index_timing="end", r_prior=(0.8, 0.3))}
    with pytest.raises(InputError, match="give that in `observed`"):
        simulate(SardineOneComponent(), rule, years=1)
    catch = {"year": range(2006, 2016), "catch_t": np.linspace(200_000, 90_000, 10)}
    assert simulate(SardineOneComponent(), rule, years=2, observed=catch)["estimated_msy"].max() > 0


def test_the_bundled_scenario_brings_a_rule_to_its_risk():
    scenario = load_scenario("stock-rules")
    assert set(scenario.procedures) - set(scenario.tuning) == {"no-catch"}
    tuned = tune(attrs.evolve(scenario, sims=40), "ices-chr", scenario.tuning["ices-chr"])
    assert tuned.achieved == pytest.approx(0.05, abs=0.005)
