"""The engine blames the plug-in at fault, and no other."""

import attrs
import numpy as np
import pytest

from mse_core import Advice, InputError, PerformanceStatistic, PluginError, run
from mse_standard import Mean
from toys import Pond, Rule, Split, pond_scenario

TWO = Pond(("a", "b"))


@attrs.frozen
class FaultyPond(Pond):
    spoil: object = None

    def advance(self, state, year, allocated, limits):
        values = super().advance(state, year, allocated, limits)
        return self.spoil(values) if year == 2003 else values


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda v: v | {"survey": v["survey"] * np.nan}, "survey is nan in 2003, simulation 0"),
        (lambda v: v | {"biomass": -v["biomass"]}, r"biomass is -[\d.]+ in 2003"),
        (lambda v: v | {"catch": v["catch"] * 1.001}, "more than was allocated in 2003"),
        (lambda v: v | {"catch": v["catch"][0]}, "in 2003: catch has the shape"),
        (lambda v: v | {"survy": v["survey"]}, "Did you mean 'survey'"),
        (lambda v: {"biomass": v["biomass"]}, "must also return spawning_biomass, catch"),
        (lambda v: 1 / 0, r"ZeroDivisionError.*test_faulty_plugins.py, line \d+"),
    ],
)
def test_a_model_is_blamed_even_where_its_number_spoils_the_advice(spoil, message):
    with pytest.raises(PluginError, match=f"operating model 'pond'.*{message}") as caught:
        run(pond_scenario(FaultyPond(spoil=spoil)))
    assert "procedure" not in str(caught.value)


@pytest.mark.parametrize(
    ("shares", "message"),
    [
        ([0.5, 0.4999], "does not sum to the TAC in 2001, simulation 0"),
        ([1.5, -0.5], "is -200 in 2001"),
        ([np.nan, 1], "is nan in 2001"),
        ([1.0], "has the shape"),
    ],
)
def test_an_allocator_is_blamed(shares, message):
    split = Split(lambda season: np.outer(shares, season.tac))
    with pytest.raises(PluginError, match=f"allocator 'split'.*{message}"):
        run(pond_scenario(TWO, split))


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (Rule(lambda data: None), "must be a number"),
        (Rule(lambda data: data.latest("survey") > 0), "must be a number"),
        (Rule(lambda data: Advice(1.0, {"eel_tab": 1.0})), "Did you mean 'eel_tac'"),
        (Rule(lambda data: data.latest("tac")), "not in its `needs`"),
        (Rule(lambda data: 1.0 if data.latest("survey") > 5 else 0.0), "numpy.where"),
        (Rule(lambda data: 1.0, areas=("a", "b")), "for each of"),
        (Rule(lambda data: Advice({"a": 1.0}), areas=("a", "b")), "its `areas` are"),
        (Rule(lambda data: 1.0 * data.steps.flag("low", True)), "not in its `flags`"),
    ],
)
def test_a_procedure_is_blamed(rule, message):
    with pytest.raises(PluginError, match=f"procedure 'mine'.*{message}"):
        run(pond_scenario(procedures={"mine": rule}))


def test_a_window_longer_than_the_history_is_refused():
    rule = Rule(lambda data: data.recent("survey", 4).mean(axis=0))
    with pytest.raises(InputError, match="needs survey of 1997, which is not in the past"):
        run(pond_scenario(procedures={"mine": rule}))


@pytest.mark.parametrize(
    ("reduce", "message"),
    [(lambda catch: catch, "shape"), (lambda catch: catch[0] * np.nan, "is nan in simulation 0")],
)
def test_a_statistic_is_blamed(reduce, message):
    class Faulty(PerformanceStatistic):
        def per_simulation(self, run):
            return reduce(run.select("catch"))

    with pytest.raises(PluginError, match=f"statistic 'mine'.*{message}"):
        run(pond_scenario(statistics={"mine": Faulty()}))


def test_a_meaning_that_is_only_text_is_refused():
    class Wordy(Mean):
        def meaning(self, run):
            return "Mean catch"

    with pytest.raises(PluginError, match=r"statistic 'mine'.*must return a Meaning"):
        run(pond_scenario(statistics={"mine": Wordy()}))


def test_a_past_with_as_many_years_as_simulations_is_not_mistaken_for_one_year():
    class Flat(Pond):
        def start(self, random):
            state, past = super().start(random)
            return state, past | {"survey": np.ones(3)}

    with pytest.raises(PluginError, match=r"the past of survey must be \(year, sim\)"):
        run(pond_scenario(Flat()))


def test_a_side_limit_left_at_zero_is_pointed_out():
    with_eel = Rule(lambda data: Advice(1.0, {"eel_tac": 2.0}))
    results = run(pond_scenario(procedures={"bare": Rule(lambda data: 1.0), "eel": with_eel}))
    assert [note.split(",")[0] for note in results.notes] == ["Procedure 'bare' sets no eel_tac"]
