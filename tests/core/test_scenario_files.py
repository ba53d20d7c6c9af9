import tomllib

import attrs
import pytest

from command_line import mse
from mse_core import load_scenario, open_results
from mse_core.bundled_files import bundled_files

SCENARIO = """\
title = "Één TAC of twee?"
seed = 1
sims = 5
years = 3

[trials.baseline]
operating_model = "sardine-two-component"
allocation = { kind = "binomial-normal", n = 20 }

[trials.uniform]
operating_model = { kind = "sardine-two-component" }
allocation = "uniform"
role = "robustness"

[trials.one-stock]
operating_model = "sardine-one-component"

[procedures.current]
kind = "omp08"
beta = 0.111257

[procedures.split]
kind = "two-area-survey"

[procedures.closed]
kind = "no-catch"
"""


def saved(folder, text=SCENARIO, encoding="utf-8"):
    path = folder / "study.toml"
    path.write_bytes(text.encode(encoding))
    return path


def test_each_pairing_gets_its_option_and_allocator(tmp_path):
    assert mse("run", saved(tmp_path), "--out", tmp_path, "--no-report").code == 0
    with open_results(tmp_path) as results:
        chosen = {
            trial: results[trial][["allocation_option", "allocator"]].to_dataframe().values.tolist()
            for trial in results.trials
        }
    assert chosen == {
        "baseline": [["iii", "binomial-normal"], ["iv", "by-area"], ["iii", "none"]],
        "uniform": [["iii", "uniform"], ["iv", "by-area"], ["iii", "none"]],
        "one-stock": [["i", "whole-tac"], ["ii", "summed-tacs"], ["i", "none"]],
    }


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "cp1252"])
def test_a_file_from_notepad_is_the_same_scenario(tmp_path, encoding, newline):
    clean = load_scenario(saved(tmp_path))
    assert load_scenario(saved(tmp_path, SCENARIO.replace("\n", newline), encoding)) == clean


def test_no_break_spaces_are_spaces_except_in_the_users_text(tmp_path):
    clean = load_scenario(saved(tmp_path))
    pasted = load_scenario(saved(tmp_path, SCENARIO.replace(" ", "\u00a0")))
    assert pasted == attrs.evolve(clean, title=clean.title.replace(" ", "\u00a0"))


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("sims =", "sim =", ["'sim'", "Did you mean 'sims'"]),
        ('"omp08"', '"omp8"', ["procedures.current", "Did you mean 'omp08'"]),
        ("beta =", "betta =", ["procedures.current", "Did you mean 'beta'"]),
        ("0.111257", "-1", ["procedures.current", "beta must be at least 0"]),
        ("0.111257", "nan", ["beta must be a finite number"]),
        ("0.111257", '"0.1"', ["beta must be a number"]),
        ("0.111257", "true", ["beta must be a number"]),
        ("0.111257", "0,111257", ["line 20", "no comma"]),
        ('"omp08"', "“omp08”", ["line 19", "straight quotes"]),
        ('"omp08"', "omp08", ["line 19", "in quotes"]),
        ('kind = "omp08"', "", ["procedures.current", "needs a kind"]),
        ('"no-catch"', '"constant-catch"', ["procedures.closed", "needs the key 'tac'"]),
        ('"no-catch"', '"lobster-omp08"', ["trials.baseline", "needs the series 'cpue_1'"]),
        ("sims = 5", "sims = 0", ["sims must be at least 1"]),
        ("sims = 5", "sims = 2.5", ["sims must be a whole number"]),
        ("sims = 5", "sims = 1e12", ["at most 1,000,000"]),
        ("years = 3", "years = 1000000", ["at most 500"]),
        ("sims = 5\nyears = 3", "sims = 1000000\nyears = 500", ["GB", "the limit is"]),
        ("seed = 1", "seed = -1", ["seed must be at least 0"]),
        ('"robustness"', '"robust"', ["trials.uniform", "Did you mean 'robustness'"]),
        ('role = "robustness"', "weight = -1", ["trials.uniform", "weight must be at least 0"]),
        ('allocation = "uniform"', "", ["trials.uniform", "iii", "logit-normal, south-cap"]),
        ('= "uniform"', '= "by-area"', ["trials.uniform", "option iii"]),
        ('= "uniform"', '= "whole-tac"', ["trials.uniform", "does not fit"]),
        ('one-component"', 'one-component"\nallocation = "uniform"', ["one-stock", "not fit"]),
        ("[trials.uniform]", "[trials.baseline]", ["line 10"]),
        ("[trials.uniform]", '[trials."reference set"]', ["Choose another"]),
        ("[trials.uniform]", '[trials.""]', ["printable"]),
        ("years = 3", 'years = 3\nheadline = ["mean_cach"]', ["Did you mean 'mean_catch'"]),
        ("years = 3", 'years = 3\nplugins = ["absent.py"]', ["plugins", "absent.py"]),
        ("years = 3", 'years = 3\nstatistics = ["a"]', ["statistics", "must be a table"]),
        (
            "years = 3",
            'years = 3\nstatistics.mine = { kind = "mean", component = "wets" }',
            ["'mine'", "Did you mean 'west'"],
        ),
        (
            "years = 3",
            'years = 3\nstatistics.mine = { kind = "mean", years = [2016, 2040] }',
            ["'mine'", "not 2016 to 2040"],
        ),
        ("years = 3", 'years = 3\nregret.procedure = "current"', ["needs a table [tuning."]),
    ],
)
def test_a_mistake_is_refused_with_its_place_and_cure(tmp_path, old, new, expected):
    assert old in SCENARIO
    out = tmp_path / "out"
    outcome = mse("run", saved(tmp_path, SCENARIO.replace(old, new)), "--out", out)
    assert outcome.code == 2
    for words in ["study.toml", *expected]:
        assert words in outcome.err
    assert len(outcome.err) < 600
    assert not outcome.out
    assert not list(out.rglob("*.nc"))


def test_weights_that_sum_to_zero_are_refused(tmp_path):
    text = SCENARIO.replace("\noperating_model", "\nweight = 0\noperating_model")
    outcome = mse("run", saved(tmp_path, text))
    assert outcome.code == 2
    assert "weights sum to zero" in outcome.err


def test_a_file_is_found_beside_the_scenario(tmp_path, monkeypatch):
    folder = tmp_path / "study"
    (folder / "data").mkdir(parents=True)
    (folder / "data" / "shares.csv").write_text("year,west_share\n2002,0.25\n", encoding="utf-8")
    allocation = "{ kind = 'historical', table = 'data\\shares.csv' }"
    path = saved(folder, SCENARIO.replace('= "uniform"', f"= {allocation}"))
    monkeypatch.chdir(tmp_path)
    assert mse("run", path, "--no-report").code == 0
    with open_results(tmp_path / "results" / "study") as results:
        data = results["uniform"].sel(procedure="current")
        assert (data.allocated.sel(component="west") == 0.25 * data.tac).all()


@pytest.mark.parametrize("name", bundled_files(".toml"))
def test_init_copies_a_bundled_scenario_but_never_over_an_edit(tmp_path, name):
    assert mse("init", name, tmp_path).code == 0
    copy = tmp_path / f"{name}.toml"
    scenario = load_scenario(copy)
    assert scenario == load_scenario(name)
    assert scenario.title == tomllib.loads(copy.read_text(encoding="utf-8"))["title"]
    assert attrs.evolve(scenario, sims=scenario.sims) == scenario
    copy.write_text("edited", encoding="utf-8")
    assert mse("init", name, tmp_path).code == 2
    assert copy.read_text(encoding="utf-8") == "edited"
