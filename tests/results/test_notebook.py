"""Results as a user meets them in a notebook."""

import pickle
from collections.abc import Mapping

import attrs
import numpy as np
import pytest

from mse_core import DoubtfulInputWarning, InputError, Results, Scenario, Trial, run
from mse_standard import ConstantCatch, Mean, NoCatch
from toys import Pond, Split, pond_scenario


@pytest.fixture(scope="module")
def results():
    """Two ponds that give 10 t and 30 t a year, and one pond that gives 40 t."""
    quarter = Split(lambda season: np.array([[0.25], [0.75]]) * season.tac)
    trials = {"two": Trial(Pond(components=("a", "b")), quarter), "one": Trial(Pond())}
    procedures = {"steady": ConstantCatch(tac=40), "closed": NoCatch()}
    return run(Scenario(trials=trials, procedures=procedures, sims=7, years=4))


def test_results_are_a_read_only_mapping_of_trials(results):
    assert isinstance(results, Mapping)
    assert (list(results), len(results)) == (["two", "one"], 2)
    assert [data.attrs["trial"] for data in results.values()] == ["two", "one"]
    assert "two" in results
    assert not any(key in results for key in ("x", 0, None, ["two"]))
    assert results.get("x") is None
    with pytest.raises(TypeError):
        results["x"] = results["two"]


@pytest.mark.parametrize("caught", [InputError, ValueError, KeyError])
def test_an_unknown_trial_is_still_an_input_error(results, caught):
    with pytest.raises(caught) as refusal:
        results["twoo"]
    assert str(refusal.value) == "there is no trial 'twoo'. Did you mean 'two'?"


def test_results_still_hash_and_compare_by_identity(results):
    twin = Results(results.tree)
    assert results == results
    assert results != twin
    assert len({results, twin, results}) == 2
    assert pickle.loads(pickle.dumps(results)).performance.equals(results.performance)


def test_changing_what_was_handed_out_changes_nothing(results):
    table = results.performance
    table.loc[:, "value"] = -1.0
    results.scenario["procedures"].clear()
    results.statistic_settings("one")["mean_catch"].clear()
    assert (results.performance.value >= 0).all()
    assert results.procedures == ["steady", "closed"]
    assert results.statistic_settings("one")["mean_catch"]["kind"] == "mean"


def test_each_catch_is_counted_once(results):
    table = results.trajectories("catch", "tac", procedures="steady")
    assert list(table) == ["trial", "procedure", "sim", "year", "component", "variable", "value"]
    totals = table.groupby(["trial", "variable", "component"]).value.sum() / (7 * 4)
    assert totals.to_dict() == {
        ("two", "catch", "a"): 10,
        ("two", "catch", "b"): 30,
        ("two", "tac", "all"): 40,
        ("one", "catch", "all"): 40,
        ("one", "tac", "all"): 40,
    }


def test_each_row_is_labelled_as_its_array_is(results):
    table = results.trajectories()
    assert not table.duplicated(list(table)[:-1]).any()
    assert {"biomass", "survey", "shock", "eel_tac"} <= set(table.variable)
    for row in table.sample(60, random_state=1).itertuples():
        array = results[row.trial][row.variable]
        assert row.value == array.sel({dim: getattr(row, dim) for dim in array.dims})


def test_the_past_comes_only_when_asked_for(results):
    table = results.trajectories(["biomass"], trials="one", sims=2, past=True)
    assert table.groupby("year").size().to_dict() == dict.fromkeys(range(1998, 2005), 2 * 2)
    assert set(table[table.year < 2001].value) == {1000}


@pytest.mark.parametrize(
    ("variables", "choices", "message"),
    [
        (["biomas"], {}, "Did you mean 'biomass'"),
        (["past_biomass"], {}, "no variable 'past_biomass'"),
        ([], {"trials": ["one", "three"]}, "no trial 'three'"),
        ([], {"procedures": []}, "Choose from: closed, steady"),
        ([], {"sims": 0.5}, "whole number"),
    ],
)
def test_a_wrong_choice_is_named(results, variables, choices, message):
    with pytest.raises(InputError, match=message):
        results.trajectories(*variables, **choices)


def test_a_table_too_large_for_memory_is_refused(results, monkeypatch):
    monkeypatch.setattr("mse_core.results.tidy.MOST_ROWS_IN_MEMORY", 100)
    with pytest.raises(InputError, match="Ask for less"):
        results.trajectories()


def test_a_few_trajectories_are_not_passed_off_as_all():
    scenario = pond_scenario(statistics={"mean": Mean()})
    few = run(scenario, keep=5)
    assert (few.sims, few.kept) == (20, 5)
    assert "only the first 5" in repr(few)
    with pytest.warns(DoubtfulInputWarning, match="first 5 of their 20"):
        assert few.trajectories("catch").sim.max() == 4
    with pytest.warns(DoubtfulInputWarning, match="first 5 of their 20"):
        found = few.evaluate({"mean": Mean()}).iloc[0]
    expected = run(attrs.evolve(scenario, sims=5)).performance.query("statistic == 'mean'").iloc[0]
    assert (found.value, found.se, found.sims) == (expected.value, expected.se, 5)


def test_statistics_alone_can_be_shown_but_have_no_trajectories():
    lean = run(pond_scenario(), statistics_only=True)
    assert "kept for none" in repr(lean)
    with pytest.raises(InputError, match="only statistics"):
        lean.trajectories()


def test_both_views_give_the_headline_and_keep_names_as_text():
    name = "<img src=x>"
    results = run(pond_scenario(procedures={name: ConstantCatch(tac=123)}, title=name))
    text, page = repr(results), results._repr_html_()
    assert name in text
    assert "<img" not in page
    for view in (text, page):
        assert "123 ±0" in view
        assert "mean_catch (t)" in view
        assert ".trajectories()" in view
