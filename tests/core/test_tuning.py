import json

import attrs
import numpy as np
import pytest

from command_line import mse
from mse_allocation import FixedShares
from mse_core import InputError, Regret, Scenario, Trial, Tuning, parameter, run, tune
from mse_standard import BiomassRatio, ConstantCatch, HarvestRate, Mean, Risk
from toys import Pond, Rule, pond_scenario

STEADY = {"process_sd": 0, "survey_sd": 0}
RISK = {"risk": Risk(tonnes=400)}


def request(statistic, target, name="rate", between=(0, 0.45), **more):
    return Tuning(parameter=name, between=between, statistic=statistic, target=target, **more)


def test_the_harvest_rate_for_a_logistic_equilibrium():
    # B / K = 1 - h / r
    scenario = pond_scenario(Pond(**STEADY), sims=2, years=120)
    tuned = tune(scenario, "rate", request("final_biomass", 0.37))
    assert tuned.value == pytest.approx(0.5 * (1 - 0.37), rel=1e-5)
    assert tuned.achieved >= 0.37 - 1e-12


def test_the_reference_set_is_weighted_and_robustness_trials_are_left_out():
    trials = {
        "slow": Trial(Pond(growth=0.4, **STEADY), weight=1),
        "fast": Trial(Pond(growth=0.8, **STEADY), weight=3),
        "other": Trial(Pond(growth=0.01, **STEADY), role="robustness"),
    }
    scenario = Scenario(
        trials=trials,
        procedures={"rate": HarvestRate(rate=0)},
        statistics={"end": Mean(variable="biomass", years=(2100, 2100))},
        sims=2,
        years=100,
    )
    wanted = request("end", 700, between=(0, 0.3))
    assert tune(scenario, "rate", wanted).value == pytest.approx(
        0.3 / (0.25 / 0.4 + 0.75 / 0.8), rel=1e-5
    )
    assert tune(scenario, "rate", attrs.evolve(wanted, trial="slow")).value == pytest.approx(
        0.12, rel=1e-5
    )


@pytest.mark.parametrize("limit", [0.3, 0.31, 0.7])
def test_a_stepped_risk_is_met_from_the_safe_side_with_nothing_to_spare(limit):
    scenario = pond_scenario(statistics=RISK, sims=40)
    tuned = tune(scenario, "rate", request("risk", limit, between=(0, 0.8)))

    def risk_at(rate):
        data = run(attrs.evolve(scenario, procedures={"p": HarvestRate(rate=rate)}))["pond"]
        return float((data.biomass < 400).any("year").mean())

    beyond = risk_at(tuned.value + tuned.value_se / 10)
    assert tuned.achieved == risk_at(tuned.value) <= limit < beyond
    assert limit - tuned.achieved < 1 / 40
    assert tuned.runs < 20


def test_the_confirmation_is_a_run_on_another_seed():
    scenario = pond_scenario(statistics=RISK, sims=200)
    tuned = tune(scenario, "rate", request("risk", 0.3))
    assert tuned.confirmation_seed != scenario.seed
    fresh = attrs.evolve(
        scenario, seed=tuned.confirmation_seed, procedures={"p": HarvestRate(rate=tuned.value)}
    )
    row = run(fresh).performance.set_index("statistic").loc["risk"]
    assert (tuned.confirmed, tuned.confirmed_se) == (row.value, row.se)


def test_a_whole_number_parameter():
    @attrs.frozen
    class Boats(ConstantCatch):
        boats: int = parameter(1, at_least=0)

        def advise(self, data):
            return self.tac * self.boats

    scenario = pond_scenario(Pond(**STEADY), procedures={"p": Boats(tac=10)})
    tuned = tune(scenario, "p", request("mean_catch", 64, "boats", (0, 10)))
    assert (tuned.value, tuned.achieved) == (7, 70)


@pytest.mark.parametrize(
    ("tuning", "message"),
    [
        (request("final_biomass", 1.5, between=(0, 0.1)), r"1 at rate = 0 and 0.8 at rate = 0.1"),
        (request("final_biomas", 0.5), "Did you mean 'final_biomass'"),
        (request("final_biomass", 0.5, "rat"), "Did you mean 'rate'"),
        (request("final_biomass", 0.5, "index"), "not a number"),
        (request("final_biomass", 0.5, between=(-1, 1)), "rate must be at least 0"),
        (request("final_biomass", 0.5, trial="ponds"), "Did you mean 'pond'"),
    ],
)
def test_what_cannot_be_tuned_is_explained(tuning, message):
    with pytest.raises(InputError, match=message):
        tune(pond_scenario(Pond(**STEADY), sims=2, years=60), "rate", tuning)


@pytest.mark.parametrize(
    ("relative", "statistic", "target", "expected"),
    [
        ("difference", "risk", 0.25, lambda closed: closed + 0.25),
        ("ratio", "final_biomass", 0.6, lambda closed: closed * 0.6),
    ],
)
def test_a_scenario_tunes_relative_to_no_catch(relative, statistic, target, expected):
    tuning = {"rate": request(statistic, target, relative_to_no_catch=relative)}
    statistics = {"risk": Risk(tonnes=600)}
    results = run(pond_scenario(statistics=statistics, tuning=tuning, sims=100))
    values = results.performance.set_index(["statistic", "procedure"]).value
    assert values[statistic, "closed"] > 0
    assert values[statistic, "rate"] == pytest.approx(
        expected(values[statistic, "closed"]), rel=1e-5
    )
    assert results.scenario["procedures"]["rate"]["rate"] == results.tuning.value[0]


def test_regret_has_its_closed_form():
    # A constant catch C leaves the west at B where share × C = r B (1 - B / K).
    model, shares = Pond(("west", "south"), **STEADY), {"half": 0.5, "most": 0.8}
    scenario = Scenario(
        trials={n: Trial(model, FixedShares(shares=[s, 1 - s])) for n, s in shares.items()},
        procedures={"p": ConstantCatch(tac=0)},
        statistics={"west": BiomassRatio(component="west")},
        tuning={"p": request("west", 0.9, "tac", (0, 120))},
        regret=Regret(procedure="p"),
        sims=2,
        years=80,
    )
    table = run(scenario).regret
    tac = {name: 0.5 * 900 * 0.1 / share for name, share in shares.items()}
    assert len(table) == 4
    for row in table.itertuples():
        west = (1 + np.sqrt(1 - 4 * shares[row.true_trial] * tac[row.tuned_for] / 500)) / 2
        assert row.value == pytest.approx(tac[row.tuned_for], rel=1e-5)
        assert row.excess == pytest.approx(0.9 - west, abs=1e-6)
        assert row.catch_forgone == pytest.approx(tac[row.true_trial] - row.value, abs=1e-3)
        assert row.robust == (row.tuned_for == "most")


def test_a_rule_with_no_such_parameter():
    with pytest.raises(InputError, match="no parameter 'rate'"):
        tune(pond_scenario(procedures={"p": Rule(lambda data: 1.0)}), "p", request("closures", 0))


def test_the_command():
    arguments = ["tune", "sardine-areas", "--procedure", "single-area", "--sims", 100]
    arguments += ["--statistic", "west_risk_2", "--target", 0.25]
    answer = json.loads(mse(*arguments, "--parameter", "scale", "--between", 0, 2, "--json").out)
    assert answer["achieved"] == 0.25
    assert answer["se"] == pytest.approx(np.sqrt(0.25 * 0.75 / 99))
    assert 0 < answer["value"] < 1
    refused = mse(*arguments, "--parameter", "beta", "--between", 0, 0.2)
    assert refused.code == 2
    assert "at beta = 0 and" in refused.err
