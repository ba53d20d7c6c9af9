"""The six guarantees, each as a property of any seed, size and model."""

import attrs
import numpy as np
import pytest
import xarray as xr
from hypothesis import example, given, settings
from hypothesis import strategies as st

from mse_allocation import BinomialNormal, ByArea, FixedShares, LogitNormal, SouthCap, Uniform
from mse_core import (
    Advice,
    Implementation,
    InputError,
    PluginError,
    RandomStreams,
    Scenario,
    Series,
    SeriesSettings,
    Trial,
    run,
)
from mse_core.discovery.registry import Registry
from mse_rules import LimitChange, MultiYear, SplitTac
from mse_sardine import Omp08, SardineOneComponent, SardineTwoComponent, TwoAreaSurvey
from mse_standard import ConstantCatch, HarvestRate, Mean, NoCatch, Percentile, Risk
from toys import Pond, Rule, Split, pond_scenario

seeds = st.integers(0, 2**63 - 2)
few = settings(max_examples=6)
STATISTICS = {
    "mean": Mean(),
    "low": Percentile(),
    "worst_year": Risk(type=3, tonnes=5e5),
}


def build(category, spec):
    return Registry().build(category, spec)


def sardine(seed, sims, years, **changes):
    return Scenario(
        **{
            "trials": {
                "two": Trial(SardineTwoComponent(), BinomialNormal()),
                "one": Trial(SardineOneComponent(), role="robustness"),
            },
            "procedures": {"single": Omp08(), "split": TwoAreaSurvey(), "closed": NoCatch()},
            "statistics": STATISTICS,
            "default_statistics": False,
            "seed": seed,
            "sims": sims,
            "years": years,
        }
        | changes
    )


def lobster(seed, sims, years):
    return sardine(
        seed,
        sims,
        years,
        trials={"three": Trial(build("operating model", "lobster-three-area"), FixedShares())},
        procedures={"omp": build("procedure", "lobster-omp08")},
    )


MESSY = {
    "implementation": Implementation(bias=1.1, cv=0.2, reported=False),
    "series": {"survey*": SeriesSettings(drift=0.02, power=0.8, missing=0.3, fill="last")},
    "observed": {"year": [2015, 2016], "tac_t": [80_000, 70_000], "anchovy_survey_t": [2e6, 3e6]},
}


def messy(seed, sims, years):
    """Every setting of a trial at once, around wrapped rules."""
    limited = LimitChange(rule=Omp08(), max_decrease=0.3)
    by = {"west": "survey_west", "south": "survey_south"}
    procedures = {"held": MultiYear(rule=SplitTac(rule=limited, by=by), interval=2)}
    trials = {"two": Trial(SardineTwoComponent(), BinomialNormal(), **MESSY)}
    return sardine(seed, sims, years, trials=trials, procedures=procedures | {"none": NoCatch()})


fisheries = st.sampled_from([sardine, lobster, messy])


def streams(seed, first, stop, years=3, owner="model"):
    return RandomStreams(seed, np.arange(first, stop), range(2000, 2000 + years), owner)


class TestReproducible:
    @given(seeds, st.integers(0, 2500), st.integers(1, 600), st.integers(1, 5), st.text(max_size=5))
    def test_a_number_depends_only_on_seed_name_simulation_and_year(
        self, seed, first, size, years, name
    ):
        whole = streams(seed, 0, 3200, years=5)
        whole.normal(name + " drawn first")
        part = streams(seed, first, first + size, years)
        for draw in ("normal", "uniform"):
            expected = getattr(whole, draw)(name)[:years, first : first + size]
            assert np.array_equal(getattr(part, draw)(name), expected)

    @given(seeds)
    def test_neighbouring_seeds_names_owners_and_blocks_share_nothing(self, seed):
        drawn = [
            streams(seed, 0, 2000).normal("a"),
            streams(seed + 1, 0, 2000).normal("a"),
            streams(seed, 0, 2000).normal("b"),
            streams(seed, 0, 2000, owner="allocator").normal("a"),
        ]
        assert len(np.unique(drawn)) == np.size(drawn)
        correlations = np.corrcoef([each.ravel() for each in drawn])[np.triu_indices(4, 1)]
        assert np.abs(correlations).max() < 5 / np.sqrt(6000)

    @few
    @given(fisheries, seeds, st.integers(2, 9), st.integers(1, 4))
    @example(sardine, 1, 3, 1)
    @example(lobster, 1, 3, 1)
    @example(messy, 1, 3, 1)
    @example(sardine, 1, 1100, 700)
    def test_batch_size_changes_nothing(self, fishery, seed, sims, batch):
        scenario = fishery(seed, sims, 12)
        xr.testing.assert_identical(run(scenario).tree, run(scenario, batch=batch).tree)

    @few
    @given(fisheries, seeds, st.integers(1, 9), st.integers(1, 9))
    @example(messy, 1, 3, 4)
    def test_a_longer_run_starts_with_the_shorter_one(self, fishery, seed, sims, years):
        short, long = run(fishery(seed, sims, years)), run(fishery(seed, 1010, 10))
        for trial in short.trials:
            start = long[trial].isel(sim=slice(sims), year=slice(years))
            xr.testing.assert_identical(short[trial], start)

    @few
    @given(seeds, st.permutations(["single", "split", "closed"]), st.integers(1, 3))
    def test_other_procedures_and_trials_change_nothing(self, seed, order, kept):
        full = sardine(seed, 8, 8)
        reduced = attrs.evolve(
            full,
            trials={"renamed": full.trials["two"]},
            procedures={name: full.procedures[name] for name in order[:kept]},
        )
        alone, together = run(reduced)["renamed"], run(full)["two"]
        xr.testing.assert_equal(alone, together.sel(procedure=order[:kept])[list(alone)])


class TestPaired:
    @few
    @given(seeds, st.floats(0, 0.5))
    def test_procedures_and_hypotheses_meet_the_same_errors(self, seed, rate):
        def noisy_split(season):
            share = season.random.uniform("growth west")[season.step]
            return np.stack([share, 1 - share]) * season.tac

        model = Pond(("west", "south"))
        noisy = Rule(lambda data: 50 * np.exp(data.normal("survey")))
        results = run(
            Scenario(
                seed=seed,
                sims=5,
                years=5,
                trials={"a": Trial(model, Split(noisy_split)), "b": Trial(model, Uniform())},
                procedures={"rate": HarvestRate(rate=rate), "noisy": noisy, "closed": NoCatch()},
            )
        )
        both = xr.concat([results[name][["shock", "survey", "biomass"]] for name in "ab"], "trial")
        error = np.log(both.survey / both.biomass.sum("component"))
        for noise in (both.shock, error):
            assert noise.std() > 0.05
            assert abs(noise - noise.isel(trial=0, procedure=0)).max() < 1e-12
        # The rule's stream has the name of one of the model's, but is its own.
        own = np.log(results["a"].tac.sel(procedure="noisy") / 50)
        assert not np.allclose(0.2 * own, error.isel(trial=0, procedure=0))

    @few
    @given(seeds)
    def test_sardine_surveys_err_alike_under_every_procedure_and_split(self, seed):
        model = SardineTwoComponent()
        trials = {"a": Trial(model, LogitNormal()), "b": Trial(model, SouthCap())}
        results = run(sardine(seed, 5, 6, trials=trials))
        errors = [
            (results[name].survey_west / results[name].biomass.sel(component="west")).to_numpy()
            for name in trials
        ]
        assert np.allclose(errors, errors[0][0], rtol=1e-12)

    @few
    @given(seeds, st.sampled_from(["implementation", "series", "observed"]))
    def test_switching_a_setting_on_leaves_every_other_number_paired(self, seed, setting):
        model = SardineTwoComponent()
        others = {name: value for name, value in MESSY.items() if name != setting}
        trials = {"on": Trial(model, Uniform(), **MESSY), "off": Trial(model, Uniform(), **others)}
        procedures = {"fixed": ConstantCatch(tac=1000)}
        results = run(sardine(seed, 5, 6, trials=trials, procedures=procedures))
        on, off = results["on"], results["off"]
        west_share = [
            d.allocated.sel(component="west") / d.allocated.sum("component") for d in (on, off)
        ]
        np.testing.assert_allclose(*west_share, rtol=1e-12)
        xr.testing.assert_equal(on.movement, off.movement)
        if setting != "series":
            xr.testing.assert_equal(on.survey.isnull(), off.survey.isnull())
        if setting != "implementation":
            sought = [d.allocated.sum("component") / d.tac for d in (on, off)]
            np.testing.assert_allclose(*sought, rtol=1e-12)


class TestConserved:
    @few
    @given(seeds, st.floats(0, 3))
    def test_what_is_allocated_is_what_the_fleet_seeks(self, seed, bias):
        trial = Trial(SardineTwoComponent(), Uniform(), implementation=Implementation(bias=bias))
        results = run(sardine(seed, 5, 8, trials={"t": trial}))["t"]
        sought = results.allocated.sum("component")
        np.testing.assert_allclose(sought, bias * results.tac, rtol=1e-12, atol=1e-9)
        np.testing.assert_allclose(results.catch + results.shortfall, results.allocated, atol=1e-6)

    @few
    @given(
        seeds,
        st.sampled_from([0.0, 1e-9, 9e4, 3e6, 1e12]),
        st.sampled_from(["binomial-normal", "logit-normal", "beta", "south-cap", "uniform"]),
        st.booleans(),
    )
    @example(1, 3e6, "biomass-proportional", False)
    def test_catch_and_fish_are_accounted_for(self, seed, tac, split, moved):
        model = SardineTwoComponent(move_shortfall=moved)
        trial = Trial(model, [build("allocator", split), ByArea()])
        procedures = {"constant": ConstantCatch(tac=tac), "split": TwoAreaSurvey()}
        data = run(sardine(seed, 10, 12, trials={"t": trial}, procedures=procedures))["t"]
        np.testing.assert_allclose(data.allocated.sum("component"), data.tac, rtol=1e-12)
        np.testing.assert_allclose(data.catch + data.shortfall, data.allocated, rtol=1e-12)
        assert (data.allocated <= data.tac * (1 + 1e-12)).all()
        if tac >= 3e6:
            assert data.shortfall.sel(procedure="constant").sum() > 0
        for name, values in data.data_vars.items():
            if name == "past_harvest_proportion":  # The first year has no biomass before it.
                values = values.isel(past_year=slice(1, None))
            if values.dtype.kind == "f":
                assert np.isfinite(values).all(), name
                assert (values >= 0).all(), name

    @given(st.integers(0, 2**32), st.floats(0, 1), st.floats(0, 1))
    def test_movement_conserves_fish(self, seed, share, older_ratio):
        from mse_sardine.models.dynamics import move_south

        before = np.random.default_rng(seed).uniform(0, 10, (5, 2, 3))
        after = before.copy()
        move_south(after, np.full(3, share), np.full(3, older_ratio))
        np.testing.assert_allclose(after.sum(axis=1), before.sum(axis=1), rtol=1e-14)
        np.testing.assert_allclose(after[0, 0], before[0, 0] * (1 - share), atol=1e-14)
        assert (after >= 0).all()


@attrs.frozen
class TamperedPond(Pond):
    """Reports ten times the survey from a year on."""

    from_year: int = 9999

    def advance(self, state, year, allocated, limits):
        values = super().advance(state, year, allocated, limits)
        factor = 10 if year >= self.from_year else 1
        return values | {name: factor * values[name] for name in ("survey", "late_survey")}


class TestNoForesight:
    @given(seeds, st.integers(2001, 2004), st.sampled_from([("survey", 1), ("late_survey", 2)]))
    def test_advice_changes_only_once_the_data_could_be_known(self, seed, year, series):
        name, lag = series
        procedures = {"rate": HarvestRate(rate=0.01, index=name, lag=lag)}
        honest, tampered = (
            run(pond_scenario(model, procedures=procedures, seed=seed, sims=3))["pond"].tac
            for model in (TamperedPond(), TamperedPond(from_year=year))
        )
        changed = (honest != tampered).any(["procedure", "sim"])
        assert int(changed.idxmax()) == year + lag

    @given(st.integers(1, 3), st.integers(1, 3))
    def test_a_value_newer_than_the_lag_is_refused(self, lag, too_new):
        peek = Rule(lambda d: d.at("survey", d.year - lag + too_new), (Series("survey", lag=lag),))
        with pytest.raises(PluginError, match=f"only {2001 - lag} is known"):
            run(pond_scenario(procedures={"peek": peek}))

    def test_a_lag_shorter_than_the_models_and_the_true_state_are_refused(self):
        for series, message in [("late_survey", "the least is 2"), ("biomass", "does not report")]:
            with pytest.raises(InputError, match=message):
                run(pond_scenario(procedures={"p": HarvestRate(rate=0.1, index=series)}))

    @given(seeds, st.integers(2001, 2004), st.sampled_from([("survey", 1), ("late_survey", 2)]))
    def test_a_real_value_of_a_projected_year_waits_for_its_lag(self, seed, year, series):
        name, lag = series
        plain = pond_scenario(
            procedures={"p": HarvestRate(rate=0.01, index=name, lag=lag)}, seed=seed
        )
        real = attrs.evolve(plain, observed={"year": [year], f"{name}_t": [1234.5]})
        changed = (run(plain)["pond"].tac != run(real)["pond"].tac).any(["procedure", "sim"])
        assert int(changed.idxmax()) == year + lag

    def test_a_wrapped_rule_keeps_its_own_lag(self):
        peek = Rule(lambda data: data.at("tac", data.year - 1), (Series("tac", lag=2),))
        with pytest.raises(PluginError, match="only 1999 is known"):
            run(pond_scenario(procedures={"p": LimitChange(rule=peek, max_increase=0.1)}))

    def test_observations_are_read_only(self):
        def scribble(data):
            data.latest("survey")[0] = 0

        with pytest.raises(PluginError, match="read-only"):
            run(pond_scenario(procedures={"p": Rule(scribble)}))


class TestNothingSilent:
    @given(
        st.sampled_from([np.nan, np.inf, -1e-9]),
        st.integers(2001, 2006),
        st.integers(3, 9),
        st.sampled_from(["tac", "limit"]),
    )
    def test_bad_advice_names_the_plug_in_year_and_simulation(self, bad, year, sim, where):
        def advise(data):
            tonnes = np.ones(data.size)
            if data.year == year and data.size > sim:
                tonnes[sim] = bad
            return tonnes if where == "tac" else Advice(1.0, {"eel_tac": tonnes})

        with pytest.raises(PluginError, match=rf"'mine' \(rule\) in {year}: .* simulation {sim}\."):
            run(pond_scenario(procedures={"mine": Rule(advise)}))

    @given(st.lists(st.integers(1, 30), min_size=1, max_size=2).filter(lambda s: s != [20]))
    def test_advice_of_the_wrong_shape_is_refused(self, shape):
        with pytest.raises(PluginError, match=r"'mine' .* in 2001: the TAC has the shape"):
            run(pond_scenario(procedures={"mine": Rule(lambda data: np.ones(shape))}))

    @given(st.integers(0, 11), st.sampled_from(["kind", "key"]))
    def test_a_misspelling_gets_the_nearest_name(self, position, what):
        right = "two-area-survey" if what == "kind" else "max_decrease"
        wrong = right[:position] + right[position + 1 :]
        spec = wrong if what == "kind" else {"kind": "omp08", wrong: 0.1}
        with pytest.raises(InputError, match=f"'{wrong}'. Did you mean '{right}'"):
            build("procedure", spec)


class TestSmallest:
    @few
    @given(fisheries, seeds)
    @example(sardine, 1)
    @example(lobster, 1)
    @example(messy, 1)
    def test_one_simulation_and_one_year(self, fishery, seed):
        results = run(attrs.evolve(fishery(seed, 1, 1), default_statistics=True))
        for trial in results.trials:
            assert results[trial].biomass.shape[1:3] == (1, 1)
        assert np.isfinite(results.performance.value).all()
        assert results.performance.se.isna().all()

    @given(seeds)
    def test_one_component(self, seed):
        data = run(pond_scenario(seed=seed, sims=1, years=1))["pond"].sel(procedure="rate")
        assert data.catch.to_numpy().tolist() == [[[0.2 * 1000]]]
