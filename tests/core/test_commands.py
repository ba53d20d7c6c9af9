import json
import subprocess
import sys
from importlib import metadata

import pandas as pd
import pytest

from command_line import mse
from mse_core.discovery.registry import Registry
from mse_core.results.formatting import with_error


def test_the_summary_fits_80_columns_and_names_the_reconstruction(tmp_path):
    outcome = mse("run", "sardine-areas", "--sims", 30, "--out", tmp_path, "--no-report")
    assert outcome.code == 0
    table = outcome.out.split("Results are in")[0]
    assert max(map(len, table.splitlines())) <= 80
    assert "reconstruction" in table
    performance = pd.read_csv(tmp_path / "performance.csv")
    assert list(performance) == [
        "trial",
        "procedure",
        "statistic",
        "value",
        "se",
        "units",
        "se_with_draws",
    ]
    for row in performance.query("statistic == 'mean_catch'").itertuples():
        assert with_error(row.value, row.se_with_draws) in table


def test_json_is_one_value(tmp_path):
    outcome = mse("run", "sardine-splits", "--sims", 1, "--out", tmp_path, "--no-report", "--json")
    assert {row["se"] for row in json.loads(outcome.out)["performance"]} == {None}


def test_list_shows_every_kind_and_each_parameters_origin():
    listed = mse("list").out
    assert all(entry.kind in listed for entry in Registry().entries)
    assert "sardine-areas" in listed
    shown = mse("list", "omp08").out
    assert "two_tier_threshold = 255000 [t]" in shown
    parameters = json.loads(mse("list", "omp08", "--json").out)["parameters"]
    bases = {each["name"]: each["basis"] for each in parameters}
    assert (bases["beta"], bases["two_tier_threshold"]) == ("published", "assumed")


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["list", "omp"], "Did you mean 'omp08'"),
        (["run", "sardine-area"], "Did you mean 'sardine-areas'"),
        (["init", "lobsters"], "Did you mean 'lobster'"),
        (["run", "lobster", "--batch", "0"], "batch must be at least 1"),
        (["run", "lobster", "--workers", "0"], "workers must be from 1"),
        (["run", "lobster", "--sims", "0"], "sims must be at least 1"),
        (["run", "lobster", "--out", __file__], "cannot be used as a folder"),
    ],
)
def test_a_mistake_exits_2(arguments, expected):
    outcome = mse(*arguments)
    assert outcome.code == 2
    assert expected in outcome.err


def test_version_and_a_console_with_no_greek(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    command = [sys.executable, "-m", "mse_core"]
    version = subprocess.check_output([*command, "--version"], text=True)
    assert version.split() == ["mse", metadata.version("fisheries-mse")]
    assert "beta = 0.111257" in subprocess.check_output([*command, "list", "omp08"], text=True)


@pytest.mark.parametrize(
    ("value", "se", "expected"),
    [
        (102683.4, 468.2, "102,683 ±468"),
        (0.48412, 0.0158, "0.484 ±0.016"),
        (0.06812, 0.0042, "0.068 ±0.004"),
        (-0.00001, 0.04, "0.00 ±0.04"),
        (80000.0, 3e-13, "80,000 ±0"),
        (90000.0, 0.0, "90,000 ±0"),
        (0.123456, float("nan"), "0.123"),
    ],
)
def test_a_value_is_shown_to_the_place_of_its_error(value, se, expected):
    assert with_error(value, se) == expected


@pytest.mark.parametrize(("kind", "misspelt"), [("omp8", True), ("my-rule-for-hake", False)])
def test_an_unknown_kind_that_is_no_misspelling_may_be_the_users_own(kind, misspelt):
    message = mse("advise", kind, "omp08-2008", "--year=2008").err
    assert ("Did you mean 'omp08'" in message, "--plugin" in message) == (misspelt, not misspelt)


def test_a_run_says_when_it_will_replace_another_studys_results(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tables = '[trials.t]\noperating_model = "sardine-one-component"\n[procedures.p]\nkind = "omp08"'
    warned = []
    for title in ("Hake", "Hake", "Plaice"):
        (tmp_path / "scenario.toml").write_text(f'title = "{title}"\nsims = 2\nyears = 1\n{tables}')
        warned.append("results of 'Hake'" in mse("run", "scenario.toml", "--no-report").err)
    assert warned == [False, False, True]


def test_a_top_level_key_at_the_end_of_a_file_is_told_where_it_belongs(tmp_path):
    (file := tmp_path / "s.toml").write_text(
        '[trials.t]\noperating_model = "sardine-one-component"\n'
        '[procedures.p]\nkind = "no-catch"\nplugins = ["mine.py"]\n'
    )
    assert "'plugins' belongs at the top of the file" in mse("run", file).err
