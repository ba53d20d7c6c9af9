"""Equal cells run once, and no others are taken for equal."""

import attrs
import numpy as np
import pytest
import xarray as xr

from mse_allocation import FixedShares, Historical
from mse_core import (
    DoubtfulInputWarning,
    InputError,
    Objective,
    Output,
    Scenario,
    Trial,
    run,
    vary,
)
from mse_core.engine.identity import Identities
from mse_core.engine.memory import Recent
from mse_core.execution.executor import Executor
from mse_core.running.study import run_on
from mse_standard import ConstantCatch, HarvestRate, Mean, NoCatch, Percentile
from toys import Pond, Rule, pond_scenario

AREAS = ("west", "south")
BY_AREA = Rule(lambda data: {"west": 30.0, "south": 60.0}, areas=AREAS)


def splits(*shares, rate=0.1):
    return Scenario(
        trials={f"{s}": Trial(Pond(AREAS), FixedShares(shares=[s, 1 - s])) for s in shares},
        procedures={"one": HarvestRate(rate=rate), "two": BY_AREA, "closed": NoCatch()},
        sims=12,
        years=4,
    )


@pytest.mark.parametrize("on_disk", [False, True])
def test_a_rule_that_a_split_cannot_affect_runs_once_and_fills_every_trial(tmp_path, on_disk):
    executor = Executor(batch=7)
    with run_on(executor, splits(0.2, 0.5, 0.8), tmp_path if on_disk else None) as together:
        assert executor.simulated == 2 * (3 + 1 + 1)
        alone = run(splits(0.8))
        xr.testing.assert_identical(together["0.8"], alone["0.8"])
        rows = together.performance.query("trial == '0.8'").reset_index(drop=True)
    assert rows.equals(alone.performance)


def test_an_executor_that_lives_on_runs_only_what_changed_even_after_a_cancel():
    def cancel(stage, done, total):
        if done:
            raise KeyboardInterrupt

    executor = Executor(remembers_trajectories=True)
    with pytest.raises(KeyboardInterrupt):
        run_on(executor, splits(0.5), progress=cancel)
    run_on(executor, splits(0.5), only=["mean_catch"], keep=3)
    run_on(executor, splits(0.5))
    before = executor.simulated
    changed = run_on(executor, splits(0.5, rate=0.2))
    assert executor.simulated == before + 1
    xr.testing.assert_identical(changed.tree, run(splits(0.5, rate=0.2)).tree)


def test_objects_that_compare_equal_but_hold_other_data_are_other_cells(tmp_path):
    class Scaled(ConstantCatch):
        def __init__(self, factor):
            super().__init__(tac=10)
            self.__dict__["factor"] = factor

    def from_file(share):
        (tmp_path / "s.csv").write_text(f"year,west_share\n2001,{share}\n", encoding="utf-8")
        return Historical(table=tmp_path / "s.csv")

    identify = Identities()
    for make in (from_file, Scaled):
        assert make(0.4) == make(0.6)
        assert identify(make(0.4)) == identify(make(0.4)) != identify(make(0.6))
    unlike = [1, 1.0, "1", (1,), [[1]], np.ones(2), np.ones((1, 2)), {"a": 1}, {"b": 1}, len, abs]
    assert len(set(map(identify, unlike))) == len(unlike)


def test_a_statistic_can_hold_arrays_where_cells_are_equal():
    table = np.full(1, 2.0, [("year", float), ("price", float)])

    @attrs.frozen
    class Revenue(Mean):
        weights: np.ndarray = attrs.field(init=False, factory=lambda: np.ones(3))
        prices: np.ndarray = attrs.field(init=False, default=table[["price", "year"]])

        def per_simulation(self, run):
            return super().per_simulation(run) * self.prices["price"]

    scenario = Scenario(
        trials={"a": Trial(Pond()), "b": Trial(Pond())},
        procedures={"one": ConstantCatch(tac=1), "same": ConstantCatch(tac=1)},
        statistics={"revenue": Revenue()},
        sims=4,
    )
    results = run(scenario)
    assert results.performance.query("statistic == 'revenue'").value.tolist() == [2] * 4
    assert set(results.differences.query("statistic == 'revenue'").difference) == {0}


def test_what_is_remembered_is_bounded_and_the_least_used_goes_first():
    recent = Recent(limit=30_000)
    for key in "abc":
        recent.put(key, {"values": np.zeros(1000)})
    recent.get("a")
    recent.put("d", [np.zeros(1000)])
    assert [key for key in "abcd" if recent.get(key)] == ["a", "c", "d"]


@pytest.mark.parametrize(("keep", "batch", "on_disk"), [(1, 7, False), (9, 7, True), (99, 7, True)])
def test_kept_trajectories_are_the_first_and_the_statistics_are_of_all(
    tmp_path, keep, batch, on_disk
):
    scenario = pond_scenario(statistics={"low": Percentile(percent=10)})
    whole = run(scenario)
    with run(scenario, tmp_path if on_disk else None, keep=keep, batch=batch) as kept:
        xr.testing.assert_identical(kept["pond"], whole["pond"].isel(sim=slice(keep)))
        assert kept.tree.attrs == whole.tree.attrs


@pytest.mark.parametrize(
    "options", [{"keep": -1}, {"keep": 2.5}, {"keep": 3, "statistics_only": True}]
)
def test_a_keep_that_makes_no_sense(options):
    with pytest.raises(InputError, match="keep"):
        run(pond_scenario(), **options)


def test_factors_are_coordinates_and_an_estimate_that_is_never_made_is_missing(tmp_path):
    @attrs.frozen
    class Assessing(HarvestRate):
        estimated = (Output("assessed", "t", "Assessed biomass"),)

        def advise(self, data):
            data.steps.estimate("assessed", data.latest("survey"))
            return 1.0

    scenario = pond_scenario(procedures={"c": ConstantCatch(tac=0), "a": Assessing(rate=0)})
    scenario = vary(vary(scenario, "c", {"tac": [5, 10]}), "pond", {"series.survey.fill": ["last"]})
    with run(scenario, tmp_path) as results:
        xr.testing.assert_identical(results.tree, run(scenario).tree)
        data = results[results.trials[0]]
        np.testing.assert_array_equal(data.tac_level, [5, 10, np.nan])
        assert data["series.survey.fill"] == "last"
        assert data.assessed.isnull().mean(["sim", "year"]).to_numpy().tolist() == [1, 1, 0]


def test_an_objective_can_be_relative_to_no_catch_with_no_such_procedure(tmp_path):
    aim = {"left": Objective(at_least=0.5, relative_to_no_catch="ratio")}
    settings = {"statistics": {"left": Mean(variable="biomass")}, "objectives": aim}
    closed = run(pond_scenario(**settings)).performance.set_index(["procedure", "statistic"])
    lone = pond_scenario(procedures={"p": HarvestRate(rate=0.2)}, **settings)
    with run(lone, tmp_path, batch=7) as results:
        assert results.objectives.limit.tolist() == [0.5 * closed.value["closed", "left"]] * 2


def test_a_models_own_objective_that_a_short_run_lacks_is_left_out():
    @attrs.frozen
    class Slow(Pond):
        @property
        def layout(self):
            return attrs.evolve(super().layout, headline=("mean_catch", "recovery"))

    with pytest.warns(DoubtfulInputWarning, match="objective on recovery is left out"):
        results = run(pond_scenario(Slow(), objectives={"recovery": Objective(at_least=1)}))
    assert results.objectives.empty
    with pytest.raises(InputError, match="no statistic 'recovry'"):
        run(pond_scenario(Slow(), objectives={"recovry": Objective(at_least=1)}))
