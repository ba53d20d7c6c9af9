"""Replaying one simulated decision, and taking a rule from a scenario or from results."""

import json
import shlex

import pytest

from command_line import mse
from mse_core import InputError, advise, load_scenario, open_results, replay, run
from mse_rules import MultiYear
from mse_standard import HarvestRate
from toys import pond_scenario

SCENARIO = """
sims = 12
years = 6
seed = 5
[trials."a trial"]
operating_model = "sardine-two-component"
allocation = "uniform"
implementation = { cv = 0.2 }
series."survey*" = { missing = 0.3, fill = "last" }
[procedures.held]
kind = "limit-change"
max_decrease = 0.9
rule = { kind = "harvest-rate", rate = 0.1 }
[tuning.held]
parameter = "rule.rate"
between = [0.01, 0.5]
statistic = "mean_catch"
target = 40_000
"""
FAILING = """
import numpy as np
from mse_core import ManagementProcedure, Series

class Failing(ManagementProcedure):
    kind = "failing"
    needs = (Series("survey"),)

    def advise(self, data):
        margin = data.steps.record("Margin", data.latest("survey") - 600_000)
        return 0.1 * margin
"""
TABLE = {"year": [2020], "survey_t": [500_000], "tac_t": [50_000]}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    (folder / "s.toml").write_text(SCENARIO)
    run(load_scenario(folder / "s.toml"), folder / "out").close()
    return folder


@pytest.mark.parametrize(("sim", "year"), [(0, 2016), (11, 2021)])
def test_a_replay_gives_the_tac_of_the_run_with_its_tuned_value(study, sim, year):
    outcome = mse("replay", study / "s.toml", "--sim", sim, "--year", year, "--json")
    report = json.loads(outcome.out)
    with open_results(study / "out") as results:
        tac = float(results["a trial"].tac.sel(procedure="held", sim=sim, year=year))
    assert report["advice"] == {"tac": pytest.approx(tac, rel=1e-12)}
    assert [(used["series"], used["year"]) for used in report["inputs"]] == [
        ("survey", year - 1),
        ("tac", year - 1),
    ]
    assert "Harvest rate × index" in [step["label"] for step in report["steps"]]


def test_a_failure_names_a_command_that_shows_the_working_up_to_it(tmp_path):
    (tmp_path / "failing.py").write_text(FAILING)
    head = SCENARIO.partition("[procedures")[0]
    file = tmp_path / "my study.toml"
    file.write_text(f'plugins = ["failing.py"]{head}[procedures.p]\nkind = "failing"\n')
    failed = mse("run", file, "--out", tmp_path / "out")
    assert failed.code == 2
    fault, _, command = failed.err.partition(" To see the rule's working: mse ")
    replayed = mse(*shlex.split(command))
    assert replayed.code == 2
    assert "Margin" in replayed.out
    assert fault.partition("the TAC is")[2] in replayed.err


def test_a_replay_outside_the_run_is_refused(study):
    with pytest.raises(InputError, match="year: must be from 2016 to 2021, not 2022"):
        replay(load_scenario(study / "s.toml"), sim=0, year=2022)


@pytest.mark.parametrize("source", ["s.toml", "out", "out/results.nc"])
def test_advice_takes_the_tuned_rule_from_a_scenario_or_results(study, source):
    with open_results(study / "out") as results:
        rate = results.tuning.value.item()
    report = advise("held", TABLE, 2021, source=str(study / source))
    assert report.advice == {"tac": pytest.approx(rate * 500_000, rel=1e-12)}
    assert any(f"rule.rate = {rate:.6g}" in note for note in report.notes)


def test_advice_says_when_the_tested_rule_was_changed(study, tmp_path):
    (tmp_path / "t.csv").write_text("year,survey_t,tac_t\n2020,500000,50000\n")
    arguments = ["advise", "held", tmp_path / "t.csv", "--year", 2021, "--from", study / "out"]
    report = json.loads(mse(*arguments, "--set", "rule.rate=0.02", "--json").out)
    assert report["advice"] == {"tac": 10_000}
    assert any("not the rule as tested" in note for note in report["notes"])
    assert "Did you mean 'held'" in mse("advise", "hold", *arguments[2:]).err


def test_advice_shows_itself_as_text_and_as_html_in_which_names_stay_text():
    rule = {"kind": "constant-catch", "tac": 1234, "limits": {"<b>eels</b>": 5}}
    report = advise(rule, {"year": [2020]}, 2021)
    assert "Advice for 2021" in repr(report)
    assert "1 234.0" in repr(report)
    assert "&lt;b&gt;eels" in report._repr_html_()
    assert "<b>" not in report._repr_html_()


def test_later_advice_counts_from_the_first_decision_that_was_tested():
    rule = MultiYear(rule=HarvestRate(rate=0.1), interval=3)
    scenario = pond_scenario(procedures={"p": rule}, observed={"year": [2001], "tac_t": [90]})
    table = {"year": [2003, 2004], "survey_t": [800, 700], "tac_t": [95, 95]}
    for source in scenario, run(scenario):
        tacs = [advise("p", table, year, source=source).advice["tac"] for year in (2004, 2005)]
        assert tacs == [95, 70]
