import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lobster_sets import fitted, small_sets
from mse_core import InputError
from mse_lobster.standardisation import Exclusions, standardise, synthetic_sets
from mse_lobster.standardisation.glm import depth_class, quarter, soak_class
from mse_lobster.standardisation.synthetic import TRENDS


def slopes(series):
    return np.polyfit(np.arange(len(series)), np.log(series), 1)[0]


def test_classes_have_the_papers_boundaries():
    assert quarter(np.arange(1, 13)).tolist() == [1, 1, 1, 2, 2, 2, 3, 3, 3, 0, 0, 0]
    depths = [99.9, 100, 149.9, 150, 199.9, 200, 249.9, 250]
    assert depth_class(np.array(depths)).tolist() == [0, 1, 1, 2, 2, 3, 3, 4]
    soaks = [24, 24.1, 48, 48.1, 72, 72.1, 96, 96.1]
    assert soak_class(np.array(soaks)).tolist() == [0, 1, 1, 2, 2, 3, 3, 4]


@pytest.mark.parametrize("grids", [12, 15])
def test_index_matches_a_dense_fit_that_drops_no_column(grids):
    sets = small_sets(grids=grids)
    factors = sets[["grid", "vessel", "echo", "gps", "video"]].assign(
        cell=sets.year * 10 + sets.area,
        quarter=(sets.month - 1) // 3,
        depth=pd.cut(sets.depth_m, [0, 100, 150, 200, 250, 999], right=False),
        soak=pd.cut(sets.soak_h, [0, 24, 48, 72, 96, 999]),
    )
    design = pd.get_dummies(factors.astype(str), dtype=float).assign(traps=sets.traps)
    response = np.log(sets.catch_kg / sets.traps)
    inverse = pd.DataFrame(np.linalg.pinv(design, rcond=1e-10), index=design.columns)
    effect = inverse @ response
    others = design.columns[~design.columns.str.match("cell|grid")]
    scale = design[others].mean() @ effect[others]
    variance = np.sum((response - design @ effect) ** 2) / (900 - np.linalg.matrix_rank(design))

    index = fitted(sets).index
    for area, within in sets.groupby("area"):
        median = effect["grid_" + within.grid.unique()].median()
        cells = [f"cell_{year}{area}" for year in range(2003, 2009)]
        se = np.sqrt(variance * ((inverse.loc[cells] - inverse.loc[cells].mean()) ** 2).sum(axis=1))
        totals = within.groupby("year")[["catch_kg", "traps"]].sum()
        np.testing.assert_allclose(index.cpue[:, area - 1], np.exp(effect[cells] + median + scale))
        np.testing.assert_allclose(index.log_se[:, area - 1], se)
        np.testing.assert_allclose(index.nominal[:, area - 1], totals.catch_kg / totals.traps)


def test_sets_without_noise_return_the_true_index_up_to_one_scale():
    made = synthetic_sets(5000, noise=0)
    ratio = standardise(made.columns).index.cpue / made.true_index
    np.testing.assert_allclose(ratio, ratio.mean(), rtol=2e-4)  # Catch is rounded to 10 g.


def test_area_trends_are_recovered_while_the_fleet_drifts():
    made = synthetic_sets(30_000)
    index = standardise(made.columns).index
    np.testing.assert_allclose(slopes(index.cpue), slopes(made.true_index), atol=0.002)
    np.testing.assert_allclose(slopes(index.cpue), TRENDS, atol=0.006)
    assert (slopes(index.nominal) > slopes(made.true_index) + 0.015).all()


def test_standard_errors_describe_the_real_errors():
    scores = []
    for seed in range(40):
        made = synthetic_sets(600, vessels=6, grids=12, seasons=6, seed=seed)
        index = standardise(made.columns).index
        error = np.log(index.cpue / made.true_index)
        scores.append((error - error.mean(axis=0)) / index.log_se)
    assert np.std(scores) == pytest.approx(1, abs=0.1)


def with_lone_vessel(sets, where):
    return sets.assign(vessel=sets.vessel.mask(where, "lone"))


AWKWARD = {
    "plain": lambda sets: sets,
    "first season confounded": lambda sets: with_lone_vessel(sets, sets.year == 2003),
    "first area confounded": lambda sets: with_lone_vessel(sets, sets.area == 1),
    "first grid confounded": lambda sets: with_lone_vessel(sets, sets.grid == sets.grid.min()),
    "first cell empty": lambda sets: sets[(sets.year > 2003) | (sets.area > 1)],
    "gear aliased": lambda sets: sets.assign(gps=sets.vessel > "synthetic-vessel-003"),
}


@pytest.mark.parametrize("case", AWKWARD)
@settings(max_examples=4)
@given(seed=st.integers(0, 10**6))
def test_row_order_and_labels_do_not_matter(case, seed):
    """New labels also change the reference levels and which aliased columns are dropped."""
    random = np.random.default_rng(seed)
    sets = AWKWARD[case](small_sets(500))
    changed = sets.sample(frac=1, random_state=seed)
    for column in ("grid", "vessel", "gps"):
        names = changed[column].unique()
        changed[column] = changed[column].map(
            dict(zip(names, random.permutation(len(names)), strict=True))
        )
    areas = random.permutation(3)
    changed["area"] = areas[changed.area - 1] + 1
    changed["year"] = 2003 + 2008 - changed.year
    before, after = fitted(sets).index, fitted(changed).index
    assert np.isfinite(before.cpue).sum() >= 12
    np.testing.assert_allclose(after.cpue[::-1, areas], before.cpue, rtol=1e-9)
    np.testing.assert_allclose(after.log_se[::-1, areas], before.log_se, rtol=1e-9)


def test_the_index_scales_with_the_catch():
    sets = small_sets()
    heavier = fitted(sets.assign(catch_kg=sets.catch_kg * 40), Exclusions(max_cpue=1000))
    np.testing.assert_allclose(heavier.index.cpue, 40 * fitted(sets).index.cpue)


def gaps(index):
    return {(index.years[row], area + 1) for row, area in np.argwhere(np.isnan(index.cpue))}


def test_an_area_and_season_without_sets_has_no_index():
    sets = small_sets()
    result = fitted(sets[(sets.year != 2006) & ((sets.year != 2004) | (sets.area != 1))])
    empty = [(2004, 1), (2006, 1), (2006, 2), (2006, 3)]
    assert gaps(result.index) == set(empty)
    assert result.index.gaps == dict.fromkeys(empty, "no sets")
    assert "Area 1 has no index in 2004, 2006: no sets." in result.notes


@pytest.mark.parametrize("year", [2003, 2005, 2008])
def test_a_season_with_a_fleet_of_its_own_has_no_index(year):
    sets = small_sets()
    index = fitted(with_lone_vessel(sets, sets.year == year)).index
    assert gaps(index) == set(index.gaps) == {(year, 1), (year, 2), (year, 3)}
    assert "confounded with the vessel effects" in index.gaps[year, 2]


def test_a_vessel_of_one_season_does_no_harm_beside_others():
    sets = small_sets()
    assert not gaps(fitted(with_lone_vessel(sets, (sets.year == 2005) & (sets.month < 7))).index)


def test_gear_that_the_whole_fleet_takes_up_at_once_breaks_the_series():
    sets = small_sets()
    result = fitted(sets.assign(gps=sets.year >= 2005))
    assert gaps(result.index) == {(year, area) for year in (2003, 2004) for area in (1, 2, 3)}
    assert any("2003-2004: confounded with the gps effects" in note for note in result.notes)


def test_a_season_in_grids_of_its_own_has_no_index():
    sets = small_sets()
    result = fitted(sets.assign(grid=sets.grid.mask((sets.year == 2007) & (sets.area == 2), "new")))
    assert gaps(result.index) == {(2007, 2)}
    assert "confounded with the grid effects" in result.index.gaps[2007, 2]
    assert result.index.grids_left_out == ("new",)


def test_an_area_with_no_median_grid_has_no_index():
    sets = small_sets()
    third = sets[sets.area == 3]
    index = fitted(pd.concat([sets[sets.area < 3], third.assign(grid=third.year)])).index
    assert gaps(index) == {(year, 3) for year in range(2003, 2009)}
    assert "no median" in index.gaps[2003, 3]


def test_seasons_with_nothing_in_common_are_refused():
    sets = small_sets()
    with pytest.raises(InputError, match="the seasons cannot be compared"):
        fitted(sets.assign(vessel=sets.year))


def test_nesting_aliases_one_column_for_each_further_area():
    assert fitted(small_sets()).diagnostics()["aliased"] == [
        "year x area '2008 x area 2'",
        "year x area '2008 x area 3'",
    ]


def test_a_factor_with_one_level_is_dropped_with_a_note():
    sets = small_sets().query("area == 2")
    result = fitted(sets.assign(video="yes"))
    assert "The term 'video' was dropped: every set has the same video." in result.notes
    assert "The term 'year x area' was dropped: every set has the same area." in result.notes
    assert np.isfinite(result.index.cpue).sum(axis=0).tolist() == [0, 6, 0]
    np.testing.assert_allclose(result.index.cpue, fitted(sets.drop(columns="video")).index.cpue)


def test_an_area_with_one_season_has_no_standard_error():
    index = fitted(small_sets().query("area < 3 or year == 2005")).index
    assert np.isfinite(index.cpue[2, 2])
    assert np.isnan(index.log_se[:, 2]).all()


def test_diagnostics_show_the_noise_and_its_shape():
    sets = small_sets(4000)
    normal = fitted(sets).diagnostics()["fit"]
    assert normal["residual_sd"] == pytest.approx(0.4, abs=0.015)
    assert abs(normal["skewness"]) < 0.15
    assert abs(normal["excess_kurtosis"]) < 0.3
    sets.loc[::100, "catch_kg"] /= 100
    skewed = fitted(sets).diagnostics()["fit"]
    assert skewed["skewness"] < -2
    assert skewed["share_beyond_3_sd"] == pytest.approx(0.01)
