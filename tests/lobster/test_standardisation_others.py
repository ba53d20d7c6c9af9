"""Tables of sets that are not laid out like the paper's."""

import calendar

import numpy as np
import pandas as pd
import pytest

from lobster_commands import mse_json, run_mse
from lobster_sets import fitted, saved, small_sets
from mse_core import DoubtfulInputWarning, InputError
from mse_lobster.standardisation import Exclusions, Terms
from mse_lobster.standardisation.plots import plot_index

SETS = small_sets()


@pytest.mark.parametrize(
    "kept",
    [
        SETS.assign(month=[calendar.month_abbr[month] for month in SETS.month]),
        SETS.drop(columns="month").assign(date=[f"15/{month}/2005" for month in SETS.month]),
        SETS.assign(area=[f"Area {a}" if i % 2 else a for i, a in enumerate(SETS.area)]),
        SETS.assign(depth_m=[f"{depth} m" for depth in SETS.depth_m]),
        SETS.drop(columns="soak_h")
        .assign(soak_min=SETS.soak_h * 60)
        .rename(columns={"traps": "Effort"}),
    ],
)
def test_other_ways_of_writing_give_the_same_index(kept):
    np.testing.assert_allclose(fitted(kept).index.cpue, fitted(SETS).index.cpue)


def test_a_survey_in_numbers_runs_with_flags_alone(tmp_path, capsys):
    """Without noise, each zone's index is its true abundance up to one common scale."""
    random = np.random.default_rng(1)
    zones = ["East", "Inlet", "North", "South", "West"]
    truth = random.uniform(5, 20, (4, 5))
    year, zone, deep, hooks = (random.integers(high, size=400) for high in (4, 5, 2, 50))
    survey = pd.DataFrame({"Yr": 2010 + year, "Zone": np.take(zones, zone), "Hooks": 40 + hooks})
    survey["Fathoms"], survey["Station"] = 250 + 100 * deep, random.integers(3, size=400)
    survey["Fish"] = truth[year, zone] * survey.Hooks * 1.5**deep * 1.2**survey.Station
    survey.loc[:2, "Hooks"], survey.loc[2:3, "Fathoms"] = np.nan, np.nan
    own = ["year=Yr", "area=Zone", "grid=Station", "traps=Hooks", "catch=Fish", "depth=Fathoms"]
    command = ["lobster", "standardise", saved(survey, tmp_path), "--unit", "catch=numbers"]
    command += [word for pair in own for word in ("--column", pair)]
    assert "--without" in run_mse(capsys, *command, status=2)[1]
    command += ["--without", "month,soak", "--without", "vessel", "--depth-breaks", "550"]
    assert "--drop-incomplete" in run_mse(capsys, *command, status=2)[1]
    assert "--grids-by-area" in run_mse(capsys, *command, "--drop-incomplete", status=2)[1]
    printed = mse_json(capsys, *command, "--drop-incomplete", "--grids-by-area")
    ratio = np.transpose([printed["index"][f"cpue_{name}"] for name in zones]) / truth
    np.testing.assert_allclose(ratio, ratio[0, 0])
    assert (printed["excluded"]["incomplete"], printed["sets_used"]) == (4, 396)
    assert "Dropped as incomplete: 3 with no Hooks, 1 with no Fathoms." in printed["notes"]
    assert printed["unit"] == "numbers per unit of Hooks"


@pytest.mark.parametrize("by", [["year"], ["year", "area"]])
def test_with_no_other_term_the_index_is_the_geometric_mean(by):
    without = ["quarter", "depth", "soak", "vessel", "grid", "traps", "echo", "gps", "video"]
    result = fitted(
        SETS.assign(depth_m="?"), terms=Terms(without=without + ["area"] * (len(by) == 1))
    )
    means = np.log(SETS.catch_kg / SETS.traps).groupby([SETS[name] for name in by]).mean()
    np.testing.assert_allclose(result.index.cpue.ravel(), np.exp(means))
    assert list(result.columns())[1] == ("cpue" if len(by) == 1 else "cpue_1")


def test_deep_sets_need_breaks_of_their_own():
    deep = SETS.assign(depth_m=SETS.depth_m + 300)
    assert any("same depth class" in n and "--depth-breaks" in n for n in fitted(deep).notes)
    moved = fitted(deep, terms=Terms(depth_breaks=(400, 450, 500, 550)))
    np.testing.assert_allclose(moved.index.cpue, fitted(SETS).index.cpue)
    assert moved.fit.levels("depth")[1] == "400 to 450 m"


def test_duplicated_sets_bring_a_warning():
    with pytest.warns(DoubtfulInputWarning, match="row 902 is a duplicate of row 2, and 899 more"):
        assert fitted(pd.concat([SETS, SETS])).diagnostics()["warnings"]


def test_a_bad_cell_matters_only_in_a_set_that_is_kept():
    sets = SETS.astype(object)
    sets.loc[0, "depth_m"] = "deep"
    with pytest.raises(InputError, match=r"row 2.*'deep' is not a number"):
        fitted(sets, Exclusions(drop_incomplete=True))
    sets.loc[0, "traps"], sets.loc[1, "year"] = 0, None
    result = fitted(sets, Exclusions(drop_incomplete=True))
    np.testing.assert_allclose(result.index.cpue, fitted(SETS[2:]).index.cpue)


def test_each_area_has_a_panel():
    panels = plot_index(fitted(SETS.assign(area="Z" + SETS.grid.str[-1]))).axes
    assert [panel.get_title() for panel in panels] == [f"Area Z{digit}" for digit in range(10)]


@pytest.mark.parametrize("settings", [{"without": ["year"]}, {"depth_breaks": (200, 100)}])
def test_impossible_terms_are_refused(settings):
    with pytest.raises(InputError, match=r"no term to leave out|must be above zero and rise"):
        Terms(**settings)


def test_effort_shares_its_flags_among_its_tables(tmp_path, capsys):
    (tmp_path / "q.csv").write_text("Firm,Share\nA,2\n", encoding="utf-8")
    rows = "".join(f"{year},10,100\n" for year in (2004, 2005, 2006))
    (tmp_path / "t.csv").write_text(f"year,Landed (t),fishing_days\n{rows}", encoding="utf-8")
    command = ["lobster", "effort", "--quotas", tmp_path / "q.csv", "--totals", tmp_path / "t.csv"]
    command += ["--column", "holder=Firm", "--column", "quota=Share", "--column", "catch=Landed"]
    printed = mse_json(capsys, *command, "--unit", "quota=t", "--divisor", 2)
    assert printed["fishing_days"] == pytest.approx({"A": 2000 / (100 / 2)})
