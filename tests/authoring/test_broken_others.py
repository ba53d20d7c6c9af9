"""Each check fails for an allocator, model or statistic that is broken in its way."""

import math

import attrs
import numpy as np
import pytest

from conformance import failures
from mse_core import Meaning, PerformanceStatistic, Series
from mse_standard import Mean
from toys import Pond, Split

BATCH = "independent_of_batch one_simulation"


def evenly(season):
    return np.ones_like(season.biomass) / len(season.biomass) * season.tac


def by_weight(weights, season):
    return weights / weights.sum(axis=0) * season.tac


def by_mean_biomass(season):
    return by_weight(1 + season.biomass.mean(axis=1, keepdims=True), season)


def by_last_row(season):
    rows = [season.random.uniform(name)[-1] for name in season.layout.components]
    return by_weight(np.array(rows), season)


def emptying(season):
    season.biomass[0] = 0
    return evenly(season)


class Choosy(Split):
    def misfit(self, areas, layout):
        return None if layout.components == ("up", "down") else "it needs up and down."


@attrs.frozen
class Altered(Pond):
    """The pond, with a function that changes each year's values."""

    change: object = None

    def advance(self, state, year, allocated, limits):
        values = super().advance(state, year, allocated, limits)
        return values | self.change(values, allocated)


class StateOnClass(Pond):
    def start(self, random):
        StateOnClass.state, past = super().start(random)
        return None, past

    def advance(self, state, year, allocated, limits):
        return super().advance(StateOnClass.state, year, allocated, limits)


class CentredErrors(Pond):
    def start(self, random):
        state, past = super().start(random)
        return state | {"shocks": state["shocks"] - state["shocks"].mean(axis=0)}, past


class OwnGenerator(Pond):
    def start(self, random):
        state, past = super().start(random)
        return state | {"errors": np.random.default_rng(1).random(state["errors"].shape)}, past


class Forgetful(Pond):
    def advance(self, state, year, allocated, limits):
        return super().advance(dict(state), year, allocated, limits)


class CatchLeftIn(Pond):
    def advance(self, state, year, allocated, limits):
        return super().advance(state, year, 0 * allocated, limits) | {"catch": allocated}


@attrs.frozen
class Declaring(Pond):
    fields: dict = attrs.field(factory=dict)

    @property
    def layout(self):
        return attrs.evolve(super().layout, **self.fields)


class UnknownStatistic(Pond):
    def default_statistics(self, years):
        return {"catch": {"kind": "maen"}}


@attrs.frozen
class Statistic(PerformanceStatistic):
    function: object

    def per_simulation(self, run):
        return self.function(run)


@attrs.frozen
class Summary(PerformanceStatistic):
    function: object

    def per_simulation(self, run):
        return run.select("catch").mean(axis=0)

    def summarise(self, values, weights):
        return self.function(values, weights)


class FirstRunKept(PerformanceStatistic):
    last = None

    def per_simulation(self, run):
        values = run.select("biomass")[0]
        before, self.last = self.last, values
        doubled = before is not None and np.array_equal(before, 2 * values)
        return before if doubled else values


def final(run, variable="biomass"):
    return run.select(variable)[-1]


BROKEN = {
    "allocator: fits nothing": ("declarations", Choosy(evenly)),
    "allocator: one row": ("shapes", Split(lambda season: season.tac)),
    "allocator: assumes two": ("shapes", Split(lambda season: np.stack([season.tac / 2] * 2))),
    "allocator: no fish": ("finite_values", Split(lambda s: by_weight(s.biomass, s))),
    "allocator: zero TAC": ("finite_values", Split(lambda s: evenly(s) / s.tac * s.tac)),
    "allocator: in place": ("inputs_unchanged", Split(emptying)),
    "allocator: leaks": ("conserves_catch", Split(lambda season: 0.999999 * evenly(season))),
    "allocator: averages": (BATCH, Split(by_mean_biomass)),
    "allocator: last row": ("independent_of_horizon", Split(by_last_row)),
    "model: unknown statistic": ("declarations", UnknownStatistic()),
    "model: unknown headline": ("declarations", Declaring(fields={"headline": ["mean_cach"]})),
    "model: names for series": ("declarations", Declaring(fields={"observed": ["survey"]})),
    "model: a bare series": ("declarations", Declaring(fields={"observed": Series("survey")})),
    "model: names for outputs": ("declarations", Declaring(fields={"outputs": ["shock"]})),
    "model: forgets its state": ("remembers_catch", Forgetful()),
    "model: leaves the catch in": ("remembers_catch", CatchLeftIn()),
    "model: raises": ("runs", Altered(change=lambda values, _: values["age"])),
    "model: total": ("shapes", Altered(change=lambda v, _: {"biomass": v["biomass"][0]})),
    "model: overfished": ("finite_values", Altered(change=lambda v, a: {"biomass": 900 - a})),
    "model: zero TAC": ("finite_values", Altered(change=lambda v, a: {"survey": 1 / a[0]})),
    "model: in place": ("inputs_unchanged", Altered(change=lambda _, wanted: wanted.fill(0))),
    "model: overcatch": ("conserves_catch", Altered(change=lambda _, a: {"catch": 1.01 * a})),
    "model: own generator": ("random_streams", OwnGenerator()),
    "model: state on its class": ("stateless", StateOnClass()),
    "model: averages": (
        BATCH,
        Altered(change=lambda v, _: {"shock": v["shock"] - v["shock"].mean()}),
    ),
    "model: centres its errors": ("independent_of_horizon", CentredErrors()),
    "statistic: fits nothing": ("declarations", Mean(variable="profit")),
    "statistic: one number": ("shapes", Statistic(lambda run: final(run).mean())),
    "statistic: closure": ("finite_values", Statistic(lambda run: 1 / final(run, "tac"))),
    "statistic: empty": ("finite_values", Statistic(lambda run: np.log(final(run)))),
    "statistic: sorts": ("inputs_unchanged", Statistic(lambda run: run.select("tac").sort(0))),
    "statistic: removes": ("inputs_unchanged", Statistic(lambda run: run.values.pop("tac"))),
    "statistic: keeps a run": ("stateless", FirstRunKept()),
    "statistic: averages": (BATCH, Statistic(lambda run: final(run) > final(run).mean())),
    "statistic: never defined": ("summary", Summary(lambda values, weights: math.nan)),
    "statistic: always never": ("summary", Summary(lambda values, weights: math.inf)),
    "statistic: infinite": ("summary uses_weights", Summary(lambda values, weights: -math.inf)),
    "statistic: the first": ("summary", Summary(lambda values, weights: values[0] * weights[0])),
    "statistic: plain median": ("uses_weights", Summary(lambda values, _: np.median(values))),
}


@pytest.mark.parametrize(("expected", "plugin"), BROKEN.values(), ids=BROKEN)
def test_a_broken_plug_in_fails_its_check(expected, plugin):
    assert list(failures(plugin)) == expected.split()


@pytest.mark.parametrize(
    "plugin",
    [Pond(), Pond(("a", "b", "c")), Split(evenly), Summary(lambda values, _: values.max())],
)
def test_a_sound_plug_in_passes(plugin):
    assert failures(plugin) == {}


@pytest.mark.parametrize("plugin", [Choosy(evenly), Mean(variable="shock", component="up")])
def test_a_plug_in_for_one_model_is_tried_with_that_model(plugin):
    assert "fits no layout" in failures(plugin)["declarations"].problem
    assert failures(plugin, model=Pond(("up", "down"))) == {}


def test_a_statistic_can_use_the_outputs_of_an_installed_model():
    assert failures(Mean(variable="anchovy_catch")) == {}


def test_a_headline_can_name_default_statistics_and_flags():
    assert failures(Declaring(fields={"headline": ["closures", "share_limited"]})) == {}


def test_a_direction_that_would_be_misread_is_refused():
    class Misspelt(Statistic):
        def meaning(self, run):
            return Meaning("Final biomass.", better="high")

    (failure,) = failures(Misspelt(final)).values()
    assert """must be "higher", "lower" or None, not 'high'""" in failure.problem
