import json

import numpy as np
import pandas as pd
import pytest

from lobster_commands import mse_json, run_mse
from lobster_sets import fitted, saved, small_sets
from mse_lobster.standardisation.plots import plot_index


def test_the_index_with_a_tac_column_goes_into_advise(tmp_path, capsys):
    """Every area falls by exactly 4% a season on the log scale, so the advice is known."""
    sets = small_sets(last_season=2008)
    sets["catch_kg"] = sets.traps * sets.area * np.exp(-0.04 * (sets.year - 2003))
    sets.loc[len(sets)] = {**sets.iloc[0], "year": 2009}  # The season under way is not used.
    out = tmp_path / "cpue.csv"
    run_mse(capsys, "lobster", "standardise", saved(sets, tmp_path), "--out", out)
    header, *rows = out.read_text(encoding="utf-8").splitlines()
    assert header == "year,cpue_1,cpue_2,cpue_3"
    out.write_text(
        "\n".join([f"{header},lobster_tac_t", *(f"{row},345" for row in rows)]), encoding="utf-8"
    )
    advise = ["advise", "lobster-omp08", out, "--year", 2010]
    assert mse_json(capsys, *advise)["advice"]["lobster_tac"] == pytest.approx(0.95 * 345)
    advice = mse_json(capsys, *advise, "--set", "delta=-0.08")["advice"]["lobster_tac"]
    assert advice == pytest.approx(345 * (1 + 3 * (-0.04 + 0.08)) * np.exp(-0.04 * 3))


def test_the_files_beside_the_index_agree_with_it(tmp_path, capsys):
    sets = small_sets().query("year != 2005 or area != 2")
    out = tmp_path / "new" / "cpue.csv"
    printed = mse_json(capsys, "lobster", "standardise", saved(sets, tmp_path), "--out", out)
    expected = fitted(sets).index
    index, errors = pd.read_csv(out, index_col="year"), pd.read_csv(printed["files"]["errors"])
    np.testing.assert_allclose(index, expected.cpue)
    np.testing.assert_allclose(pd.DataFrame(printed["index"]).set_index("year"), expected.cpue)
    by_area = errors.pivot(index="year", columns="area")
    np.testing.assert_allclose(by_area["se"], expected.cpue * expected.log_se)
    assert by_area["why_no_index"].loc[2005, 2] == "no sets"
    stored = json.loads(out.with_name("cpue-diagnostics.json").read_text(encoding="utf-8"))
    assert stored["no_index"] == [{"year": 2005, "area": 2, "reason": "no sets"}]
    assert stored == {key: printed[key] for key in stored}
    for name in ("plot", "residuals"):
        assert out.with_name(f"cpue-{name}.png").read_bytes().startswith(b"\x89PNG")


def test_the_plot_shows_each_series_over_its_mean():
    result = fitted(small_sets().query("area < 3"))
    panels = plot_index(result).axes
    for line, series in zip(
        panels[1].lines, (result.index.nominal, result.index.cpue), strict=True
    ):
        np.testing.assert_allclose(line.get_ydata(), series[:, 1] / series[:, 1].mean())
    assert [text.get_text() for text in panels[2].texts] == ["No index"]


def test_options_set_the_exclusions(tmp_path, capsys):
    sets = small_sets().assign(company=np.resize(["A", "B", "C"], 900))
    command = ["lobster", "standardise", saved(sets, tmp_path)]
    options = ["--major-company", "A", "--major-company", "B", "--major-companies-until", 2004]
    options += ["--unreliable-company", "A", "--unreliable-years", 2007, 2008, "--max-cpue", 50]
    assert mse_json(capsys, *command, *options)["excluded"] == {
        "minor_company": len(sets.query("company == 'C' and year <= 2004")),
        "unreliable_company": len(sets.query("company == 'A' and year >= 2007")),
        "zero_effort": 0,
        "zero_catch": 0,
        "outlier": 0,
    }


def test_synthetic_sets_say_what_they_are_and_overwrite_nothing(tmp_path, capsys):
    command = ["lobster", "synthetic-sets", "--out", tmp_path / "sets.csv", "--sets", 50]
    run_mse(capsys, *command)
    sets = pd.read_csv(tmp_path / "sets.csv")
    assert sets.vessel.str.startswith("synthetic").sum() == 50
    assert "may hold real records" in run_mse(capsys, *command, status=2)[1]


@pytest.mark.parametrize(
    ("out", "message"), [("sets.csv", "would be lost"), ("index.xlsx", "ends in .csv")]
)
def test_a_bad_output_path_is_refused(tmp_path, capsys, out, message):
    table = saved(small_sets(), tmp_path)
    before = table.read_bytes()
    _, error = run_mse(capsys, "lobster", "standardise", table, "--out", tmp_path / out, status=2)
    assert message in error
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]
