import math
from typing import ClassVar

import attrs
import numpy as np
import pytest

from mse_core import (
    Advice,
    InputError,
    ManagementProcedure,
    Observations,
    OneAtATime,
    OneSimulation,
    PluginError,
    Series,
    Steps,
    run,
)
from mse_core.advice.advising import advise
from mse_core.engine.batch import Bench
from mse_core.engine.plan import make_plan
from mse_core.interfaces.one_at_a_time import OneSteps
from mse_core.testing import conformance_checks
from toys import Pond, pond_scenario


class Declarations:
    needs = (Series("survey"), Series("tac"))
    areas = ("west", "south")
    flags: ClassVar = {"low": "The survey was low"}


class WithIf(Declarations, OneAtATime):
    def advise_one(self, data):
        survey = data.steps.record("Mean survey", data.recent("survey", 2).mean())
        tac = data.steps.at_most("Cap", 0.3 * survey, 500.0)
        tac = data.steps.at_least("Floor", tac, 0.5 * data.latest("tac"))
        if data.steps.branch("Low", data.latest("survey") < 1500):
            data.steps.flag("low", True)
            return Advice({"south": 0, "west": tac / 2})
        return Advice({"west": tac / 4, "south": 3 * tac / 4}, {"eel_tac": 7})


class WithArrays(Declarations, ManagementProcedure):
    def advise(self, data):
        tac = np.minimum(0.3 * data.recent("survey", 2).mean(axis=0), 500)
        tac = np.maximum(tac, 0.5 * data.latest("tac"))
        low = data.steps.flag("low", data.latest("survey") < 1500)
        tacs = {"west": np.where(low, tac / 2, tac / 4), "south": np.where(low, 0, 3 * tac / 4)}
        return Advice(tacs, {"eel_tac": np.where(low, 0, 7)})


@attrs.frozen
class Each(OneAtATime):
    function: object
    areas: tuple = ("all",)
    needs = (Series("survey"),)

    def advise_one(self, data):
        return self.function(data)


def test_a_rule_with_if_gives_the_results_of_the_same_rule_on_arrays():
    procedures = {"if": WithIf(), "arrays": WithArrays()}
    pond = run(pond_scenario(Pond(("west", "south")), procedures=procedures))["pond"]
    assert 0.1 < pond["low"].mean() < 0.9
    for name in ("tac_west", "tac_south", "eel_tac", "low", "biomass"):
        np.testing.assert_array_equal(*pond[name])


def test_it_passes_the_conformance_checks():
    assert {check.verdict().status for check in conformance_checks(WithIf())} == {"passed"}


def test_real_advice_shows_each_step():
    table = {"year": [2019, 2020], "survey_t": [3000, 1000], "tac_t": [0, 100]}
    report = advise(WithIf(), table, 2021)
    assert report.advice == {"tac": 250, "tac_west": 250, "tac_south": 0}
    assert [(step.label, step.value, step.applies) for step in report.steps] == [
        ("Mean survey", 2000, None),
        ("Cap", 500, True),
        ("Floor", 500, False),
        ("Low", None, True),
        ("low", None, True),
    ]


def test_a_gap_in_a_real_table_names_no_simulation():
    with pytest.raises(InputError, match="2019") as caught:
        advise(WithIf(), {"year": [2020], "survey_t": [1000], "tac_t": [100]}, 2021)
    assert "simulation" not in str(caught.value)


def test_values_are_floats_and_windows_are_read_only_rows():
    seen = []

    def look(data):
        seen.append((data.at("survey", 1), data.latest("survey"), data.between("survey", 1, 2)))
        return 0

    values = {"survey": {1: np.array([1.0, 2.0]), 2: np.array([3.0, 4.0])}}
    needs = {"survey": Series("survey")}
    Each(look).advise(Observations(year=3, size=2, steps=Steps(), needs=needs, values=values))
    assert [(old, new, list(both)) for old, new, both in seen] == [(1, 3, [1, 3]), (2, 4, [2, 4])]
    assert type(seen[0][0]) is float
    assert not seen[0][2].flags.writeable


@pytest.mark.parametrize(("one", "many"), [(OneSimulation, Observations), (OneSteps, Steps)])
def test_it_has_every_method_of_the_batch(one, many):
    def methods(owner):
        return {name for name, m in vars(owner).items() if callable(m) and name[0] != "_"}

    assert methods(one) == methods(many)


def test_an_error_names_the_simulation_by_its_number_in_the_whole_run():
    def project(function, sims):
        (cell,) = make_plan(pond_scenario(procedures={"rule": Each(function)})).cells
        return Bench().project(cell, sims)

    tacs = project(lambda data: 10 + data.normal("z"), range(20)).values["tac"]
    fatal = tacs[2, 17]
    with pytest.raises(PluginError, match="in 2003: simulation 17 failed: ZeroDivisionError"):
        project(lambda data: abs(1 / (10 + data.normal("z") - float(fatal))), range(10, 20))


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (Each(lambda data: None), "every branch"),
        (Each(lambda data: "100"), "must be a number"),
        (Each(lambda data: (-1.0) ** 0.5), "must be a number"),
        (Each(lambda data: data.recent("survey", 2)), "must be a number"),
        (Each(lambda data: -1.0), "not negative"),
        (Each(lambda data: data.steps.at_least("floor", 1.0, math.nan)), "is nan"),
        (Each(lambda data: data.steps.at_most("cap", math.nan, 1.0)), "is nan"),
        (Each(lambda data: data.at("survey", data.year)), "is known yet"),
        (Each(lambda data: 1.0, ("west", "south")), "each of its `areas`"),
        (Each(lambda data: Advice({"west": 1.0}), ("west", "south")), "each of its `areas`"),
    ],
)
def test_bad_advice_stops_the_run(rule, message):
    with pytest.raises(PluginError, match=message) as caught:
        make_plan(pond_scenario(procedures={"rule": rule}))
    assert "simulation 0" in str(caught.value)
