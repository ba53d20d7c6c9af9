import numpy as np
import pytest

from lobster_commands import mse_json, run_mse

TABLES = {
    "trips.csv": "sailed,landed,port_days,catch_kg\n"
    "1 Oct 2010,10 Oct 2010,0,850\n1 Oct 2011,10 Oct 2011,2,1300\n1 Oct 2012,2 Oct 2012,0,150\n",
    "totals.csv": "year,catch_kg,sea_days,trips\n2010,700,10,2\n2011,1400,10,2\n2012,2100,10,2\n",
    "quotas.csv": "holder,quota_kg\n[b]Ayé,1000\nBee,3000\nSource: the permits\n",
    # The residuals of 2010 to 2012 are ln 2, 0 and -ln 2.
    "cpue.csv": "year,cpue\n2006,1\n2007,1\n2008,1\n2009,4\n2010,2\n2011,2\n"
    f"2012,{7 / 6}\n2013,0\n",
}


@pytest.fixture(autouse=True)
def tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in TABLES.items():
        (tmp_path / name).write_text(text, encoding="utf-8")


def test_no_arguments_show_the_papers_calculation(capsys):
    assert "Base catch rate for 2008: 149.273" in run_mse(capsys, "lobster", "effort")[0]
    printed = mse_json(capsys, "lobster", "effort")
    assert printed["base_catch_rate"] == pytest.approx(149.273, abs=5e-4)
    assert printed["divisor_origin"] == "published"


@pytest.mark.parametrize("source", ["trips", "totals"])
def test_a_users_own_tables(capsys, source):
    options = [f"--{source}={source}.csv", "--quotas=quotas.csv", "--cpue=cpue.csv"]
    printed = mse_json(capsys, "lobster", "effort", *options)
    assert printed["year"] == 2014
    assert printed["catch_rates"] == pytest.approx({"2010": 100, "2011": 200, "2012": 300})
    assert printed["divisor"] == pytest.approx(np.exp(2 * np.log(2)))
    assert printed["fishing_days"] == pytest.approx({"[b]Ayé": 20, "Bee": 60})
    assert (printed["pool"], printed["total"]) == pytest.approx((8, 88))
    assert any("exp(+2σ)" in note for note in printed["notes"])


def test_names_stay_text_and_a_row_that_is_left_out_is_reported(capsys):
    out, error = run_mse(capsys, "lobster", "effort", "--quotas=quotas.csv")
    assert "[b]Ayé" in out
    assert "quotas.csv: Taken as notes, not data: row 4" in error


def test_the_constants_are_options(capsys):
    options = ["--totals=totals.csv", "--quotas=quotas.csv", "--divisor=1.4", "--pool-share=0.5"]
    printed = mse_json(capsys, "lobster", "effort", *options, "--steaming-days=0")
    assert (printed["base_catch_rate"], printed["pool"]) == pytest.approx((100, 20))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--steaming-days=2"], "so 2 would have no effect"),
        (["--year=2012"], "there is no catch rate for 2008"),
        (["--trips=trips.csv", "--totals=totals.csv"], "not both"),
        (["--cpue=cpue.csv", "--divisor=2"], "not both"),
        (["--divisor=0.614"], "divisor must be at least 1"),
        (["--divisor-years", 1990, 2006], "Give --cpue"),
        (["--cpue=cpue.csv", "--divisor-years", 2010, 2013], "row 9, column 'cpue'"),
    ],
)
def test_mistakes_exit_with_a_message(capsys, options, message):
    out, error = run_mse(capsys, "lobster", "effort", *options, status=2)
    assert message in error
    assert not out
