"""Every share here is made up."""

import pickle

import numpy as np
import pytest

from allocation_seasons import layout_of, west_shares
from mse_allocation import Beta, BinomialNormal, Historical
from mse_core import DoubtfulInputWarning, InputError, RandomStreams

CURVES = "draw,g1,g2\n10,0.75,1\n1,0.25,1\n2,0.5,1\n"


@pytest.fixture
def saved(tmp_path):
    def save(text):
        path = tmp_path / "table.csv"
        path.write_text(text, encoding="utf-8")
        return path

    return save


@pytest.mark.parametrize(
    "text",
    [
        "year,west_share\n2001,1\n2002,0.25\n2003,0.5\n2004,\n",
        "Year;West share (%)\n2003;50\n2002;25\n2001;100\n",
        "year,draw,west_share\n2001,1,1\n2002,1,0.25\n2002,2,0.25\n2003,1,0.5\n2003,2,\n",
    ],
)
def test_a_table_gives_what_a_list_does(saved, text):
    for years, listed in ((None, [1, 0.25, 0.5]), ((2002, 2003), [0.25, 0.5])):
        from_table = Historical(table=saved(text), years=years)
        assert np.array_equal(west_shares(from_table), west_shares(Historical(shares=listed)))


@pytest.mark.parametrize(
    ("rows", "years", "message"),
    [
        ("2002,0.5\n2003,60\n", None, "row 3, column 'west_share'.*per cent"),
        ("2002,0.5\n2002,0.6\n", None, "row 3.*row 2 has another value for 2002"),
        ("2002,NA\n", None, "no values"),
        ("2002,0.5\n2004,0.6\n", (2002, 2004), "2003 has no west_share"),
        ("2002,0.5\n", (2004, 2002), "earlier year first"),
    ],
)
def test_a_bad_table_of_shares_is_refused(saved, rows, years, message):
    with pytest.raises(InputError, match=message):
        Historical(table=saved("year,west_share\n" + rows), years=years)


@pytest.mark.parametrize("hypothesis", [BinomialNormal, Beta])
def test_curves_go_with_the_models_draws_and_travel_without_their_file(saved, hypothesis):
    path = saved(CURVES)
    pickled = pickle.dumps(hypothesis(draws=path, n=1e7))
    path.unlink()
    models_draws = RandomStreams(1, np.arange(60), range(1), owner="model").draw_indices(3)
    shares = west_shares(pickle.loads(pickled), ratio=100, sims=60)
    assert shares == pytest.approx((models_draws + 1) / 4, abs=0.001)


def test_unequal_counts_of_draws_do_not_fit(saved):
    allocator = BinomialNormal(draws=saved(CURVES))
    for count in (None, 1, 3):
        assert allocator.misfit(["all"], layout_of(draws=count)) is None
    problem = allocator.misfit(["all"], layout_of(draws=200))
    assert "has 3 draws and the operating model has 200" in problem
    assert "matched = false" in problem
    one_curve = BinomialNormal(draws=saved("draw,g1,g2\n1,0.9,0.4\n"))
    assert one_curve.misfit(["all"], layout_of(draws=200)) is None


def test_curves_fitted_to_the_first_releases_draws_still_run_with_a_warning(saved):
    rows = "".join(f"{draw},0.9,0.4\n" for draw in range(200))
    table = saved("draw,limit,g2\n" + rows)
    allocator = BinomialNormal(draws=table, reading={"columns": {"g1": "limit"}})
    with pytest.warns(DoubtfulInputWarning, match="fit-split` again"):
        assert allocator.misfit(["all"], layout_of(draws=1000)) is None


def test_unmatched_curves_are_picked_independently(saved):
    path = saved(CURVES)
    loose = BinomialNormal(draws=path, n=1e30, matched=False)
    assert loose.misfit(["all"], layout_of(draws=200)) is None
    shares = west_shares(loose, ratio=100)
    assert np.unique(shares.round(6)).tolist() == [0.25, 0.5, 0.75]
    assert abs(np.corrcoef(shares, west_shares(BinomialNormal(draws=path), 100))[0, 1]) < 0.025


@pytest.mark.parametrize(
    ("row", "column"), [("2,0.9,1", "draw"), ("3,90,1", "g1"), ("3,0.9,0", "g2"), ("3,,1", "g1")]
)
def test_a_bad_curve_is_refused(saved, row, column):
    with pytest.raises(InputError, match=f"row 5, column '{column}'"):
        Beta(draws=saved(CURVES + row))


def test_no_row_is_left_out_in_silence(saved):
    with pytest.raises(InputError, match="row 3, column 'year': the year is missing"):
        Historical(table=saved("year,west_share\n2012,0.7\n,0.2\n"))
    with pytest.warns(UserWarning, match="Taken as notes, not data: row 3"):
        Historical(table=saved("year,west_share\n2012,0.7\nMean,0.2\n"))
    with pytest.warns(UserWarning, match="left out 2013, with no west_share"):
        Historical(table=saved("year,west_share\n2012,0.7\n2013,\n"))


def test_a_scenario_can_name_the_tables_own_header_and_unit(saved):
    table = saved("year,Share west\n2012,70\n")
    with pytest.raises(InputError, match=r'reading = \{ columns = \{ west_share = "Share west"'):
        Historical(table=table)
    reading = {"columns": {"west_share": "Share west"}, "units": {"west_share": "%"}}
    assert np.allclose(west_shares(Historical(table=table, reading=reading)), 0.7)
