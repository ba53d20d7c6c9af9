"""The operating model as the engine meets it, and its file of estimates."""

import copy
import itertools
import pickle

import attrs
import numpy as np
import pytest

from mse_core import InputError, RandomStreams
from mse_lobster import LobsterThreeArea
from mse_lobster.model.assumptions import VARIANTS
from mse_lobster.model.estimates import BUNDLED, read_estimates, write_estimates

CPUE = ["cpue_1", "cpue_2", "cpue_3"]
PAPER_BIOMASS = np.array([565, 1598, 375])
PAPER_CATCHABILITY = np.array([0.00218412, 0.000571185, 0.0023918])


def project(model, catch=(100, 100, 50), sims=range(50), years=3):
    """Return the past and the projection, by name, with the year first."""
    first = model.layout.first_year
    random = RandomStreams(1, np.array(sims), range(first, first + years))
    state, past = model.start(random)
    state = copy.deepcopy(state)
    wanted = np.outer(catch, np.ones(len(sims)))
    seasons = [model.advance(state, year, wanted, {}) for year in random.years]
    return past, {name: np.stack([season[name] for season in seasons]) for name in seasons[0]}


@pytest.mark.parametrize("variant", VARIANTS)
def test_every_draw_starts_2010_at_the_papers_biomass(variant):
    model = LobsterThreeArea(variant=variant)
    past, future = project(model, catch=(0, 0, 0), sims=range(2000), years=1)
    assert model.layout.first_year == 2010
    assert future["biomass"][0] / PAPER_BIOMASS[:, np.newaxis] == pytest.approx(1, abs=0.003)
    assert past["tac"][-1] == 345


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_bundled_estimates_were_made_with_todays_assumptions(variant):
    assert read_estimates(BUNDLED, variant).assumptions == attrs.evolve(
        VARIANTS[variant], cpue_scale=1
    )


def test_variants_differ_even_from_the_same_state(tmp_path):
    shared = read_estimates(BUNDLED, "model-3")
    path = tmp_path / "same-start.npz"
    write_estimates(
        path, {name: attrs.evolve(shared, assumptions=given) for name, given in VARIANTS.items()}
    )
    futures = [
        project(LobsterThreeArea(variant=name, estimates=path), years=25)[1]["cpue_2"][-1]
        for name in VARIANTS
    ]
    for one, other in itertools.combinations(futures, 2):
        assert np.abs(np.log(one / other)).mean() > 0.02


def test_cpue_is_centred_on_the_published_catchability_with_the_published_errors(tmp_path):
    bundled = read_estimates(BUNDLED, "model-3")
    steady = attrs.evolve(bundled, assumptions=attrs.evolve(bundled.assumptions, shift_sd=0))
    write_estimates(tmp_path / "steady.npz", {"model-3": steady})
    model = LobsterThreeArea(estimates=tmp_path / "steady.npz")
    _, future = project(model, catch=(0, 0, 0), sims=range(10_000), years=2)
    cpue = np.stack([future[name] for name in CPUE], axis=1)
    errors = np.log(cpue / future["biomass"] / PAPER_CATCHABILITY[:, np.newaxis])
    assert errors.mean(axis=(0, 2)) == pytest.approx(0, abs=0.007)
    assert errors.std(axis=(0, 2)) == pytest.approx([0.188, 0.226, 0.294], rel=0.02)
    assert np.corrcoef(errors.reshape(6, -1)) == pytest.approx(np.eye(6), abs=0.04)


def test_cpue_after_the_last_observation_follows_the_fitted_history():
    past, _ = project(LobsterThreeArea(), sims=range(10_000), years=1)
    fit = read_estimates(BUNDLED, "model-3")
    expected = np.log(fit.apparent_biomass).mean(axis=-1) + np.log(PAPER_CATCHABILITY)
    generated = np.column_stack([np.log(past[name]).mean(axis=-1) for name in CPUE])
    assert fit.past_years == range(2000, 2010)
    assert generated[6:] == pytest.approx(expected[6:], abs=0.012)
    assert np.log(past["cpue_3"][6:]).std(axis=1).min() > 0.294


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_rules_reference_cpue_is_the_same_in_every_simulation_and_variant(variant):
    past, _ = project(LobsterThreeArea(variant=variant), years=1)
    reference = np.mean([past[name][3:6] for name in CPUE], axis=(0, 1))
    # The paper's Table 1 for 2003-2005, which is 1.27 times the fitted series.
    assert reference == pytest.approx(np.mean([1.274, 1.675, 1.402]) / 1.27, rel=0.005)


def test_another_catchability_rescales_past_and_future_alike():
    usual, doubled = (
        project(LobsterThreeArea(catchability=given)) for given in (None, 2 * PAPER_CATCHABILITY)
    )
    for before, after in zip(usual, doubled, strict=True):
        assert after["cpue_2"] == pytest.approx(2 * before["cpue_2"], rel=3e-4)


def test_effort_saturation_starts_from_the_cpue_of_the_papers_model():
    catch = 345 * np.array([45, 35, 19]) / 99
    plain, saturated = (
        project(LobsterThreeArea(variant=variant), catch, range(200), years=1)[1]
        for variant in ("model-3", "model-3-es")
    )
    for name in CPUE:
        # With Model 3's own q, saturation would put area 1 over a third lower.
        assert np.median(saturated[name] / plain[name]) == pytest.approx(1, abs=0.03)


def test_the_recruitment_curve_gives_the_median():
    random = RandomStreams(1, np.arange(10_000), range(2010, 2014))
    state, _ = LobsterThreeArea(recruitment_scale=0.5).start(random)
    usual = state.stock.unfished_recruits
    total = (state.recruitment * usual).sum(axis=1) / usual.sum(axis=0)
    assert np.median(total) == pytest.approx(0.5, rel=0.01)
    assert np.log(total).std() == pytest.approx(0.4, rel=0.02)
    between_areas = np.log(state.recruitment[:, 0] / state.recruitment[:, 2])
    assert between_areas.std() == pytest.approx(0.4 * np.sqrt(2), rel=0.02)


def test_a_recruitment_multiplier_acts_on_the_young_spawned_from_its_year_to_the_next_entry():
    def youngest(**settings):
        model = LobsterThreeArea(**settings)
        state, _ = model.start(RandomStreams(1, np.arange(3), range(2010, 2016)))
        for year in range(2010, 2016):
            model.advance(state, year, np.full((3, 3), 50.0), {})
        return state.stock.numbers[5::-1]  # Spawned in 2010 to 2015.

    changed = (youngest(recruitment_multiplier={"2012": 0.5, "2014": 2}) / youngest()).T
    assert changed == pytest.approx(np.broadcast_to([1, 1, 0.5, 0.5, 2, 2], (3, 3, 6)))
    np.testing.assert_array_equal(
        youngest(recruitment_multiplier=0.7), youngest(recruitment_scale=0.7)
    )


@pytest.mark.parametrize("variant", ["model-3", "model-4", "model-3-es"])
def test_a_fished_out_stock_still_gives_positive_cpue(variant):
    model = LobsterThreeArea(variant=variant, recruitment_scale=0)
    _, future = project(model, catch=(1e6, 1e6, 1e6), sims=range(3), years=400)
    assert all(np.all(np.isfinite(values) & (values >= 0)) for values in future.values())
    assert all(np.all(future[name] > 0) for name in CPUE)
    assert future["biomass"][-1].max() < 1e-100


@pytest.mark.parametrize("variant", ["model-3", "model-4"])
def test_a_simulation_gets_the_same_bits_in_any_batch_and_any_length_of_run(variant):
    model = LobsterThreeArea(variant=variant)
    past, future = project(model, sims=range(40), years=12)
    past_alone, alone = project(model, sims=range(17, 18), years=1)
    for name, values in future.items():
        np.testing.assert_array_equal(alone[name][..., 0], values[:1, ..., 17])
    for name in [*CPUE, "biomass", "depletion"]:
        np.testing.assert_array_equal(past_alone[name][..., 0], past[name][..., 17])


def test_the_fixed_name_is_kept_for_2025_over_2006():
    statistics = LobsterThreeArea().default_statistics
    ratio = statistics(range(2010, 2040))["biomass_ratio"]
    assert (ratio["variable"], ratio["year"]) == ("spawning_biomass", 2025)
    assert ratio["reference_years"] == [2006, 2006]
    assert "biomass_ratio" not in statistics(range(2010, 2025))
    assert "last_biomass_ratio" in statistics(range(2010, 2025))


def test_a_model_carries_its_estimates_to_a_worker_with_no_file(tmp_path):
    path = tmp_path / "mine.npz"
    path.write_bytes(BUNDLED.read_bytes())
    sent = pickle.dumps(LobsterThreeArea(estimates=path))
    path.unlink()
    np.testing.assert_array_equal(
        project(pickle.loads(sent))[1]["biomass"], project(LobsterThreeArea())[1]["biomass"]
    )


@pytest.mark.parametrize("contents", [b"", b"year,catch_t\n", b"PK\x03\x04 cut short"])
def test_a_file_of_something_else_is_refused_by_name(tmp_path, contents):
    (tmp_path / "wrong.npz").write_bytes(contents)
    with pytest.raises(InputError, match=r"wrong\.npz.*mse lobster condition"):
        LobsterThreeArea(estimates=tmp_path / "wrong.npz")


def test_a_file_of_a_later_version_is_refused(tmp_path):
    np.savez(tmp_path / "later.npz", about=np.array('{"format": 99}'))
    with pytest.raises(InputError, match=r"later\.npz: it comes from a later version"):
        LobsterThreeArea(estimates=tmp_path / "later.npz")


def test_a_missing_file_or_variant_is_refused(tmp_path):
    path = tmp_path / "one.npz"
    with pytest.raises(InputError, match=r"one\.npz: cannot be read"):
        LobsterThreeArea(estimates=path)
    write_estimates(path, {"model-4": read_estimates(BUNDLED, "model-4")})
    with pytest.raises(InputError, match=r"'model-3' was not fitted\. Choose from: model-4"):
        LobsterThreeArea(estimates=path)
