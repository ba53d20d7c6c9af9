"""The figures are those of Cunningham and Butterworth's TACs for 2008."""

import json
import subprocess
import sys

import pytest

from command_line import mse
from mse_core import advise
from saved_tables import save_text, save_workbook

PUBLISHED = {"sardine_tac": 90_776, "anchovy_tac": 247_500, "sardine_tab": 28_565.9}
HEADER = ["year", "sardine_survey_t", "anchovy_survey_t", "sardine_tac_t", "anchovy_tac_t"]
ROW = [2007, 260685, 2507501, 162436, 386942]
IN_WORDS = [
    "Season",
    "Sardine survey (kt)",
    "ANCHOVY SURVEY (kt)",
    "Sardine TAC (t)",
    "Anchovy TAC (t)",
]


@pytest.fixture(scope="module")
def example():
    return advise("omp08", "omp08-2008", 2008)


def test_the_example_gives_the_published_advice_and_working():
    outcome = mse("advise", "omp08", "omp08-2008", "--year", 2008, "--json")
    report = json.loads(outcome.out)
    assert report["advice"] == pytest.approx(PUBLISHED, abs=0.1)
    assert (report["assumed"], report["warnings"], outcome.err) == ([], [], "")
    values = [step["value"] for step in report["steps"]]
    for figure, rounding in [(29_003, 0.5), (38_097, 0.5), (0.101276, 5e-7)]:
        assert pytest.approx(figure, abs=rounding) in values
    bound = [step["value"] for step in report["steps"] if step["applies"]]
    assert bound == pytest.approx([90_776, 330_000, 247_500], abs=0.5)
    assert [used["value"] for used in report["inputs"]] == ROW[1:]


def test_the_printed_advice_reads_like_the_appendix():
    out = mse("advise", "omp08", "omp08-2008", "--year", 2008).out
    parts = ["2 507 501 t", "29 003 t", "BINDS", "38 097 t", "0.101276", "28 565.9", "No assumed"]
    places = [out.index(part) for part in parts]
    assert places == sorted(places)


def test_the_command_imports_nothing_heavy():
    script = (
        "import sys, atexit; from mse_core.cli import main;"
        "heavy = {'pandas', 'xarray', 'scipy', 'matplotlib', 'netCDF4'};"
        "atexit.register(lambda: print(heavy & set(sys.modules)));"
        "main('advise omp08 omp08-2008 --year 2008'.split())"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).splitlines()[-1] == b"set()"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize(
    "rows",
    [
        [HEADER, ROW],
        [HEADER, [2007, "260,685", "2,507,501", "162,436", "386,942"]],
        [["", *HEADER[::-1], "remark"], [1, *ROW[::-1], "Relevé; final, agreed"]],
        [
            ["Données – OMP-08"],
            [],
            IN_WORDS,
            ["2008/09", "NA", "–", "to come", ""],
            ["2007/08", "260,685", "2\xa0507,501", "162 436", "386\xa0942"],
            ["2006/07", "-", "", "NA", "NA"],
            [],
            ["Source: November survey, 2007"],
        ],
    ],
)
def test_every_text_form_gives_the_same_advice(tmp_path, example, rows, separator, encoding):
    path = save_text(tmp_path / "inputs.csv", rows, separator, encoding)
    assert advise("omp08", path, 2008).advice == example.advice


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_every_workbook_gives_the_same_advice(tmp_path, example, suffix):
    rows = [["Inputs"], [None], IN_WORDS, [2007, 260.685, 2507.501, 162436, "386 942"], ["Notes"]]
    path = save_workbook(tmp_path / f"a{suffix}", Log=[["Year", "Chair"], [2007, "A"]], Data=rows)
    assert advise("omp08", path, 2008).advice == example.advice


def test_an_ambiguous_form_names_its_cause_and_the_flag_cures_it(tmp_path, example):
    path = save_text(tmp_path / "inputs.csv", [HEADER, [2007, "260,685", *ROW[2:]]])
    refused = mse("advise", "omp08", path, "--year", 2008, "--json")
    assert (refused.code, refused.out) == (2, "")
    assert "row 2, column 'sardine_survey_t': '260,685' is ambiguous" in refused.err
    cured = mse("advise", "omp08", path, "--year", 2008, "--json", "--decimal", "point")
    assert json.loads(cured.out)["advice"] == example.advice


def test_settings_change_the_rule():
    settings = ["--set", "beta=.5", "--set", "west_share = 0.25"]
    out = mse("advise", "two-area-fixed", "omp08-2008", "--year", 2008, "--json", *settings).out
    advice, total = json.loads(out)["advice"], 0.5 * 260_685
    directed = [advice[f"sardine_tac{area}"] for area in ("", "_west", "_south")]
    assert directed == pytest.approx([total, total / 4, total * 3 / 4])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("omp8 omp08-2008 --year 2008", "Did you mean 'omp08'?"),
        ("omp08 omp08-2009 --year 2008", "Did you mean 'omp08-2008'?"),
        ("omp08 omp08-2008 --year 2007", "there is no row for 2006"),
        ("omp08 omp08-2008 --year 8", "written in full"),
        ("omp08 omp08-2008 --year 2008 --set bta=0.1", "Did you mean 'beta'?"),
        ("omp08 omp08-2008 --year 2008 --set beta=0,1", "beta must be a number"),
        ("omp08 omp08-2008 --year 2008 --set beta", "NAME=VALUE"),
        ("omp08 omp08-2008 --year 2008 --set beta=0.1 --set beta=0.2", "given twice"),
        ("omp08 omp08-2008 --year 2008 --trial a", "add --against"),
        ("omp08 omp08-2008 --year 2008 --against nowhere", "no results here"),
    ],
)
def test_a_mistake_exits_with_its_cure(arguments, message):
    outcome = mse("advise", *arguments.split())
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err


def test_an_outsiders_rule_in_a_file_gives_advice(tmp_path):
    (tmp_path / "rule.py").write_text(
        "from mse_core import ManagementProcedure, Series\n"
        "class Tenth(ManagementProcedure):\n"
        "    kind = 'tenth'\n"
        "    needs = (Series('sardine_survey', lag=2),)\n"
        "    def advise(self, data):\n"
        "        return data.latest('sardine_survey') / 10\n",
        encoding="utf-8",
    )
    out = mse(
        "advise", "tenth", "omp08-2008", "--year=2009", "--json", "--plugin", tmp_path / "rule.py"
    ).out
    assert json.loads(out)["advice"] == {"tac": 26_068.5}
