"""Published figures are from Johnston, Butterworth and Glazer, South Coast Rock Lobster OMP 2008
re-tuned."""

import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mse_core import InputError
from mse_core.tables import TableFormat
from mse_lobster.effort import (
    CatchRates,
    EffortRule,
    allowable_effort,
    estimate_divisor,
    read_quotas,
    read_season_totals,
    read_trips,
)

# fmt: off
TABLE_1 = {
    "year": list(range(1986, 2007)),
    "cpue": [2.542, 2.421, 2.569, 2.491, 2.043, 1.802, 1.742, 1.477, 1.427, 1.547, 1.158,
             1.035, 1.106, 1.003, 1.136, 1.291, 1.261, 1.274, 1.675, 1.402, 1.075],
}
# fmt: on
TABLE_2 = {
    "year": [2004, 2005, 2006],
    "catch_kg": [380635, 353844, 381154],
    "sea_days": [1797, 1824, 2241],
    "trips": [222, 201, 227],
    "fishing_days": [1461, 1506.9, 1894.1],
}


@pytest.fixture
def csv(tmp_path):
    def write(*lines):
        path = tmp_path / "table.csv"
        path.write_text("\n".join(lines) + "\n", encoding="utf-8")
        return path

    return write


def test_the_papers_base_catch_rate():
    result = allowable_effort()
    assert result.year == 2008
    assert result.base_catch_rate == pytest.approx(149.273, abs=5e-4)


def test_other_steaming_days_change_the_rate_or_are_reported():
    rule = EffortRule(steaming_days=2)
    unrecorded = {name: column for name, column in TABLE_2.items() if name != "fishing_days"}
    result = allowable_effort(read_season_totals(unrecorded, rule), rule=rule)
    assert result.catch_rates[2004] == pytest.approx(380_635 / (1797 - 2 * 222))
    with pytest.raises(InputError, match="so 2 would have no effect"):
        allowable_effort(read_season_totals(unrecorded), rule=rule)
    assert "steaming days had no effect" in read_season_totals(TABLE_2, rule).notes[-1]


def test_recorded_fishing_days_come_before_sea_days():
    result = allowable_effort(read_season_totals(TABLE_2))
    assert result.base_catch_rate == pytest.approx(149.285, abs=5e-4)
    rates = read_season_totals({**TABLE_2, "fishing_days": [None, 1506.9, 1894.1]})
    assert rates.fishing_days == {2004: 1464, 2005: 1506.9, 2006: 1894.1}


def test_companies_are_added_before_the_rate_is_taken():
    totals = {"year": [2004] * 2, "catch_t": [1, 8], "fishing_days": [10, 20]}
    assert read_season_totals(totals).rate == {2004: 300}


def test_only_the_second_to_fourth_seasons_before_count():
    rates = CatchRates("test", {2009: 1, 2010: 100, 2011: 200, 2012: 600, 2013: 1})
    rule = EffortRule(divisor=2)
    assert allowable_effort(rates, rule=rule, year=2014).base_catch_rate == 150


def test_holders_days_and_the_pool():
    quotas = read_quotas({"holder": ["A", "B", "C"], "quota_t": [149.273, 14.9273, 0]})
    result = allowable_effort(quotas=quotas.kg)
    assert result.fishing_days == pytest.approx({"A": 1000, "B": 100, "C": 0}, rel=1e-5)
    assert (result.pool, result.total) == pytest.approx((110, 1210), rel=1e-5)


def test_the_divisor_from_table_1():
    divisor = estimate_divisor(TABLE_1)
    assert (divisor.first, divisor.last) == (1990, 2006)
    assert divisor.value == pytest.approx(1.55509, abs=5e-6)
    assert divisor.value == pytest.approx(EffortRule().divisor, abs=3e-4)


def test_the_divisor_ignores_scale_order_and_seasons_outside_its_window():
    years, cpue = [2007, *TABLE_1["year"][::-1], 1985], np.array([0, *TABLE_1["cpue"][::-1], -1])
    areas = {"year": years, "cpue_1": cpue + 0.5, "cpue_2": 5 * cpue - 1, "cpue_3": cpue + 0.5}
    assert estimate_divisor(areas, until=2006).value == pytest.approx(1.55509, abs=5e-6)


def test_a_steady_trend_has_a_divisor_of_one():
    series = {"year": range(2000, 2010), "cpue": 0.9 ** np.arange(10)}
    assert estimate_divisor(series).value == pytest.approx(1)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2003,0", "row 5, column 'cpue': CPUE must be above zero"),
        ("2003,-1", "row 5, column 'cpue': CPUE must be above zero"),
        ("2003,", "row 5, column 'cpue': the value is missing"),
        ("2002,1", "row 5, column 'year': this season has a row already"),
        ("1990,1", "there is no row for 1991"),
    ],
)
def test_a_bad_cpue_series_is_refused(csv, row, message):
    rows = [row if year == 2003 else f"{year},1" for year in range(2000, 2010)]
    with pytest.raises(InputError, match=message):
        estimate_divisor(csv("year,cpue", *rows))


def test_too_few_seasons_are_refused(csv):
    with pytest.raises(InputError, match=r"table\.csv: too few seasons"):
        estimate_divisor(csv("year,cpue", *(f"{year},1" for year in range(2000, 2006))))
    totals = csv("year,catch_kg,fishing_days", "2005,100,1", "2006,100,1")
    with pytest.raises(InputError, match=r"table\.csv: there is no catch rate for 2004"):
        allowable_effort(read_season_totals(totals))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2005,A,0,10,,", "row 3: the season 2005 has no catch"),
        ("2005,A,0,0,,", "row 3: the season 2005 has no catch or no fishing days"),
        ("2005,A,100,0,,", "row 3, column 'catch_kg': took no fishing days"),
        ("2005,A,-1,10,,", "row 3, column 'catch_kg': cannot be negative"),
        ("2005,A,,10,,", "row 3, column 'catch_kg': the value is missing"),
        ("2005,A,100,-1,,", "row 3, column 'fishing_days': cannot be negative"),
        ("2005,A,100,,,3", "row 3, column 'sea_days': the value is missing"),
        ("2005,A,100,,4,3", "row 3, column 'sea_days': is less than 1.5 a trip"),
        ("2005,A,100,,40,2.5", "row 3, column 'trips': must be the number of trips"),
        ("2005,Total,100,1,,", "row 3, column 'company': is a total"),
        ("2004,a,100,1,,", "row 3, column 'company': is also in row 2"),
    ],
)
def test_bad_totals_are_refused(csv, row, message):
    header = "year,company,catch_kg,fishing_days,sea_days,trips"
    with pytest.raises(InputError, match=message):
        allowable_effort(read_season_totals(csv(header, "2004,A,9,1,,", row, "2006,A,9,1,,")))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("B,-1", "cannot be negative"),
        ("Sea Harvesters,", "the value is missing"),
        (",5", "the value is missing"),
        ("a,5", "is also in row 2"),
        ("Total,5", "is a total"),
    ],
)
def test_bad_quotas_are_refused(csv, row, message):
    with pytest.raises(InputError, match=f"row 3, column .*{message}"):
        read_quotas(csv("holder,quota_kg", "A,5", row))


def test_sea_days_and_fishing_days(csv):
    trips = read_trips(
        csv(
            "sailed,landed,port_days,catch_kg",
            "2004-10-01,2004-10-10,,850",
            "2004-11-01 23:50,2004-11-02 00:10,0,50",
            "2004-12-28,2005-01-06,3,550",
            "2005-09-30 08:00,2005-09-30,,0",
            "2008-02-27,2008-03-01,,1000",
        )
    )
    assert trips.sea_days.tolist() == [10, 2, 7, 1, 4]
    assert trips.fishing_days.tolist() == [8.5, 0.5, 5.5, 0, 2.5]
    assert trips.catch_rates.rate == pytest.approx({2004: 100, 2007: 400})
    assert any("counts as 0 fishing days, not fewer: row 5" in n for n in trips.catch_rates.notes)


def test_a_trips_own_season_and_recorded_days_are_used(csv):
    header = "year,sailed,landed,fishing_days,catch_kg"
    trips = read_trips(csv(header, "2005/06,2005-09-28,2005-10-07,8,800"))
    assert trips.catch_rates.rate == pytest.approx({2005: 100})


@given(
    sailed=st.dates(datetime.date(1977, 1, 1), datetime.date(2060, 1, 1)),
    nights=st.integers(1, 60),
    style=st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%d %b %Y", "%B %d, %Y", "%d.%m.%Y 06:30"]),
)
def test_dates_are_read_as_people_write_them(sailed, nights, style):
    landed = sailed + datetime.timedelta(nights)
    table = {"sailed": [f"{sailed:{style}}"], "landed": [f"{landed:{style}}"], "catch_kg": [1]}
    trips = read_trips(table, reading=TableFormat(date_order="dmy"))
    assert trips.fishing_days.tolist() == [nights - 0.5]
    assert trips.season.tolist() == [sailed.year - (sailed.month < 10)]


def test_an_ambiguous_date_is_refused_until_the_order_is_given(csv):
    path = csv("sailed,landed,catch_kg", "01/02/2005,03/02/2005,100")
    with pytest.raises(InputError, match=r"row 2, column 'sailed'.* ambiguous.*date_order"):
        read_trips(path)
    assert read_trips(path, reading=TableFormat(date_order="dmy")).sea_days.tolist() == [3]
    assert read_trips(path, reading=TableFormat(date_order="mdy")).sea_days.tolist() == [60]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2004,B,2004-11-10,2004-11-09,0,5", "'landed': is before the sailing, on 2004-11-10"),
        ("2004,B,2004-11-10 14:00,2004-11-10 09:00,0,5", "'landed': is before the sailing"),
        ("2004,B,2004-11-10,,0,5", "'landed': the value is missing"),
        ("2004,B,2004-11-10,2004-11-12,2,5", "'port_days': is more than the days between"),
        ("2004,B,2004-11-10,2004-11-19,0.5,5", "'port_days': must be a number of whole days"),
        ("2004,B,2004-11-10,2004-11-19,-1,5", "'port_days': must be a number of whole days"),
        ("2004,B,2004-11-10,2004-11-19,0,", "'catch_kg': the value is missing"),
        ("2005,B,2004-11-10,2004-11-19,0,5", "'year': is not the season"),
        ("2004,a,2004-10-09,2004-10-19,0,5", "'sailed': the vessel is still on the trip of row 2"),
    ],
)
def test_a_bad_trip_is_refused_by_row(csv, row, message):
    header = "year,vessel,sailed,landed,port_days,catch_kg"
    with pytest.raises(InputError, match=rf"table\.csv, row 3, column {message}"):
        read_trips(csv(header, "2004,A,2004-10-01,2004-10-10,0,5", row))
