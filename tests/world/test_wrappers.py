"""Procedures that wrap another."""

import json
from functools import partial

import attrs
import numpy as np
import pytest
import xarray as xr

from command_line import mse
from conformance import failures
from mse_core import Advice, DoubtfulInputWarning, InputError, Output, Scenario, Trial, advise, run
from mse_rules import LimitChange, MultiYear, SplitTac
from mse_sardine import Omp08, TwoAreaFixed, TwoAreaSurvey
from mse_standard import ConstantCatch, HarvestRate
from toys import Pond, Rule, pond_scenario

pytestmark = pytest.mark.filterwarnings("error::mse_core.DoubtfulInputWarning")
BY_YEAR = Rule(lambda data: Advice(data.year - 2000.0, {"eel_tac": 10 * (data.year - 2000.0)}), ())
CLOSES = Rule(lambda data: np.where(data.latest("survey") < 300, 0.0, 100.0))


def pond(procedure, model=None, **settings):
    scenario = pond_scenario(model, "fixed-shares" if model else (), {"p": procedure}, **settings)
    return run(scenario)["pond"].sel(procedure="p").isel(sim=0)


def listed(values):
    return values.to_numpy().tolist()


def test_a_multi_year_tac_and_its_side_limits_repeat_between_decisions():
    data = pond(MultiYear(rule=BY_YEAR, interval=3))
    assert listed(data.tac) == [1, 1, 1, 4, 4, 4]
    assert listed(data.eel_tac) == [10, 10, 10, 40, 40, 40]


def test_last_years_tac_holds_until_the_first_decision():
    data = pond(MultiYear(rule=BY_YEAR, interval=2, first_year=2003))
    assert listed(data.tac) == [100, 100, 3, 3, 5, 5]
    assert listed(data.eel_tac) == [10, 10, 30, 30, 50, 50]


def test_decisions_start_after_the_years_that_are_already_decided():
    data = pond(MultiYear(rule=BY_YEAR, interval=3), observed={"year": [2001], "tac_t": [70]})
    assert listed(data.tac) == [70, 2, 2, 2, 5, 5]


def test_a_repeated_tac_with_no_past_by_area_is_divided_as_the_rule_would():
    split = SplitTac(rule=BY_YEAR, shares={"a": 0.25, "b": 0.75})
    data = pond(MultiYear(rule=split, interval=4, first_year=2002))
    assert listed(data.tac_a) == [25, 0.5, 0.5, 0.5, 0.5, 1.5]


def test_a_change_is_limited_each_way():
    falling = pond(LimitChange(rule=ConstantCatch(tac=60), max_decrease=0.2))
    assert listed(falling.tac) == pytest.approx([80, 64, 60, 60, 60, 60])
    assert listed(falling.change_limited) == [1, 1, 0, 0, 0, 0]
    rising = pond(LimitChange(rule=ConstantCatch(tac=130), max_increase=0.1))
    assert listed(rising.tac) == pytest.approx([110, 121, 130, 130, 130, 130])


def test_a_limit_on_change_keeps_the_areas_shares_even_through_a_closure():
    once = Rule(lambda data: 50.0 * (data.year == 2001), ())
    data = pond(
        LimitChange(rule=SplitTac(rule=once, shares={"a": 0.2, "b": 0.8}), max_decrease=0.1)
    )
    assert listed(data.tac[:3]) == pytest.approx([90, 81, 72.9])
    assert listed(data.tac_a / data.tac) == pytest.approx([0.2] * 6)


@pytest.mark.parametrize(
    ("split", "released"),
    [
        ({"shares": {"west": 0.3, "south": 0.7}}, TwoAreaFixed(west_share=0.3)),
        ({"by": {"west": "survey_west", "south": "survey_south"}}, TwoAreaSurvey()),
    ],
)
def test_split_tac_around_omp08_is_the_two_area_rule_to_the_bit(split, released):
    procedures = {"wrapped": SplitTac(rule=Omp08(), **split), "released": released}
    trials = {"t": Trial("sardine-two-component", "uniform")}
    data = run(Scenario(trials=trials, procedures=procedures, sims=30))["t"]
    xr.testing.assert_equal(*(data.sel(procedure=name, drop=True) for name in procedures))


def test_a_wrapped_rules_estimates_are_stored_in_the_years_it_made_them():
    class Assessing(Rule):
        estimated = (Output("guess", "t", "A guess at the biomass"),)

    rule = Assessing(lambda data: data.steps.estimate("guess", data.latest("survey")) / 10)
    data = pond(MultiYear(rule=rule, interval=2), Pond(survey_sd=0, components=("a",)))
    np.testing.assert_array_equal(data.guess[:3], [1000, np.nan, data.biomass[1, 0]])


def test_wrapped_rules_give_real_advice_with_their_steps_and_assumptions():
    wrap = ["--set", "rule=omp08", "--set", "rule.beta=0.2", "--set", "max_decrease=0.1"]
    outcome = mse("advise", "limit-change", "omp08-2008", "--year", 2008, "--json", *wrap)
    report = json.loads(outcome.out)
    assert report["advice"]["sardine_tac"] == pytest.approx(0.9 * 162_436)
    assert report["advice"]["anchovy_tac"] == 247_500
    steps = {step["label"]: step for step in report["steps"]}
    assert steps["Sardine TAC in proportion, βB (A.1)"]["value"] == pytest.approx(0.2 * 260_685)
    assert steps["Limit on a fall"]["applies"]
    closed = {"year": [2007], "survey_t": [5e4], "anchovy_survey_t": [2e6]}
    closed |= {"tac_t": [9e4], "anchovy_tac_t": [3e5]}
    assumed = advise(LimitChange(rule=Omp08(), max_decrease=1), closed, 2008).assumed
    assert "rule.closure_fraction" in [each.name for each in assumed]


def test_real_advice_between_decisions_repeats_the_table():
    table = {"year": [2007], "sardine_tac_t": [1e5], "anchovy_tac_t": [2e5], "sardine_tab_t": [3e4]}
    advice = advise(MultiYear(rule=Omp08(), interval=2, first_year=2007), table, 2008).advice
    assert advice == {"sardine_tac": 1e5, "anchovy_tac": 2e5, "sardine_tab": 3e4}


def test_real_advice_says_when_it_assumes_that_a_decision_is_due():
    rule = MultiYear(rule=HarvestRate(rate=0.1), interval=3)
    report = advise(rule, {"year": [2007], "survey_t": [500]}, 2008)
    assert report.advice == {"tac": 50}
    assert "first_year" in [each.name for each in report.assumed]


def test_a_rule_that_can_close_for_ever_brings_a_warning_and_others_do_not():
    trapped = LimitChange(rule=CLOSES, max_increase=0.2)
    with pytest.warns(DoubtfulInputWarning, match=r"'p' can set a TAC of zero.*never reopen"):
        pond(trapped)
    pond(attrs.evolve(trapped, max_decrease=0.5))
    pond(LimitChange(rule=CLOSES, max_decrease=1))
    pond(MultiYear(rule=CLOSES, interval=2))
    table = {"year": [2007], "survey_t": [900], "tac_t": [0]}
    with pytest.warns(DoubtfulInputWarning, match="never reopen"):
        assert advise(trapped, table, 2008).advice == {"tac": 0}


def test_the_lobster_rule_warns_that_it_cannot_reopen():
    table = {"year": range(2003, 2010), "tac_t": [None] * 6 + [0]}
    table |= {f"cpue_{area}": 0.2 * 1.1 ** np.arange(7) for area in (1, 2, 3)}
    with pytest.warns(DoubtfulInputWarning, match="never reopen"):
        assert advise("lobster-omp08", table, 2010).advice == {"lobster_tac": 0}


@pytest.mark.parametrize("rule", ["omp08", "two-area-survey"])
@pytest.mark.parametrize("kind", ["multi-year", "limit-change"])
def test_wrappers_pass_the_conformance_checks(kind, rule):
    assert not failures({"kind": kind, "rule": rule})


def test_split_tac_passes_the_conformance_checks():
    assert not failures({"kind": "split-tac", "rule": "omp08", "by": {"a": "x", "b": "y"}})


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"shares": {"a": 0.5, "b": 0.6}}, "must sum to 1, not to 1.1"),
        ({"shares": {"a": 1}}, "at least two areas"),
        ({}, "needs either shares"),
        ({"rule": "two-area-fixed", "shares": {"a": 0.5, "b": 0.5}}, "already sets a TAC for each"),
        ({"rule": "omp8"}, "rule: there is no procedure of kind 'omp8'"),
        ({"rule.scael": 1}, "rule: 'omp08' has no key 'scael'"),
    ],
)
def test_a_wrong_wrapper_is_refused(settings, message):
    with pytest.raises(InputError, match=message):
        advise({"kind": "split-tac", "rule": "omp08", **settings}, "omp08-2008", 2008)


@pytest.mark.parametrize(
    ("wrapper", "total"),
    [
        (partial(LimitChange, max_decrease=0.2), 64_000),
        (partial(MultiYear, interval=2, first_year=2015), 80_000),
    ],
)
def test_a_rule_that_would_close_keeps_its_shares_of_what_a_wrapper_keeps_open(wrapper, total):
    table = {"year": [2015], "survey_t": [5e4], "anchovy_survey_t": [2e6], "tac_t": [8e4]}
    table |= {"anchovy_tac_t": [3e5], "sardine_tab_t": [3e4], "tac_west_t": [None]}
    advice = advise(
        wrapper(rule=TwoAreaFixed(west_share=0.1)), table | {"tac_south_t": [None]}, 2016
    )
    assert advice.advice["sardine_tac_west"] == pytest.approx(0.1 * total)


@pytest.mark.parametrize(("first_year", "expected"), [(2003, 2003), (1999, 2002), (None, 2001)])
def test_a_wrapped_rule_is_told_the_year_of_its_own_first_decision(first_year, expected):
    rule = Rule(lambda data: float(data.first_decision), ())
    assert pond(MultiYear(rule=rule, interval=3, first_year=first_year)).tac[-1] == expected


def test_a_trap_is_found_though_no_decision_is_due_in_the_first_year():
    trapped = MultiYear(
        rule=LimitChange(rule=CLOSES, max_increase=0.2), interval=3, first_year=2003
    )
    with pytest.warns(DoubtfulInputWarning, match="never reopen"):
        pond(trapped)


def test_a_closure_that_will_end_is_no_trap():
    table = {"year": [2007], "survey_t": [900], "tac_t": [0]}
    assert not advise(MultiYear(rule=CLOSES, interval=3, first_year=2007), table, 2008).warnings
    rule = LimitChange(rule=ConstantCatch(tac=50), max_increase=0.1, max_decrease=0.1)
    with pytest.warns(DoubtfulInputWarning) as caught:  # The zero itself is doubted.
        pond(rule, observed={"year": [2001, 2002], "tac_t": [0, 90]})
    assert not any("reopen" in str(each.message) for each in caught)
