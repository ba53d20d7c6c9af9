"""The whole file, and the commands that write it."""

import json

import matplotlib
import pytest

from command_line import mse
from mse_core import InputError, Objective, Trial, open_results, run, write_report
from mse_standard import ConstantCatch, Mean, NoCatch, Risk
from report_studies import Page, study, two_ponds
from toys import Pond

SMALL = """
sims = 2
years = 2
trials.one.operating_model = "sardine-one-component"
procedures.closed.kind = "no-catch"
"""


@pytest.fixture
def small_run(tmp_path):
    (tmp_path / "small.toml").write_text(SMALL, encoding="utf-8")
    return ("run", tmp_path / "small.toml", "--out", tmp_path / "out")


def test_names_stay_text(tmp_path):
    names = ["_first", r"$\oops{$ & $5$", "<img src=x> 鰯"]
    scenario = study(
        {name: ConstantCatch(tac=10 * size) for size, name in enumerate(names, 1)},
        {names[1]: two_ponds(Pond(), names[:2]), names[2]: two_ponds(Pond(), names[:2])},
        title="</title><script>alert(1)</script>",
        statistics={names[0]: Mean(label=names[0]), names[1]: Risk(tonnes=1500, label=names[2])},
        objectives={names[1]: Objective(at_most=0.5)},
        headline=tuple(names[:2]),
    )
    page = Page(write_report(run(scenario), tmp_path / "report.html"))
    assert page.text.count(scenario.title) == 3
    assert "script" not in dict(page.tags)
    assert len([tag for tag, _ in page.tags if tag == "img"]) == len(page.figures) == 6
    for texts in page.figures.values():
        assert set(names) <= set(texts)
    assert page.figures["statistics"].count(names[2]) == 3
    assert names[2] in page.findings["Answer"]


def test_one_of_everything(tmp_path):
    scenario = study({"only": ConstantCatch(tac=20)}, sims=1, years=1)
    page = Page(write_report(run(scenario), tmp_path / "report.html"))
    assert list(page.figures) == ["trade-off", "outcomes", "biomass", "catch", "harvest"]
    assert "1 procedure in 1 trial, with 1 simulation of 2001." in page.text
    assert page.row("Mean catch (t)") == ["20.0"]


def test_a_dozen_trials_of_ten_procedures(tmp_path):
    procedures = {f"rule {n}": ConstantCatch(tac=10 * n) for n in range(1, 11)}
    trials = {f"pond {n}": Trial(Pond(growth=n / 20), role="robustness") for n in range(1, 13)}
    path = write_report(run(study(procedures, trials, sims=1001, years=2)), tmp_path / "r.html")
    page = Page(path)
    assert {*procedures, *(f"{trial} *" for trial in trials)} <= set(page.figures["outcomes"])
    assert len({about["style"] for tag, about in page.tags if tag == "i"}) == 10
    assert "use the first 1,000 of the 1,001" in page.text
    assert "no reference trial, so procedures are compared in trial pond 1." in page.text
    assert path.stat().st_size < 5e6


def test_statistics_only_results_say_what_is_missing(tmp_path):
    page = Page(write_report(run(study(), statistics_only=True), tmp_path / "report.html"))
    assert list(page.figures) == ["trade-off"]
    assert "kept only statistics" in page.text


def test_the_same_results_give_the_same_bytes_whatever_the_users_settings(tmp_path):
    scenario = study({"closed": NoCatch()})
    first = write_report(run(scenario), tmp_path / "first.html")
    run(scenario, tmp_path / "out").close()
    settings = {"lines.linewidth": 7, "font.family": "serif", "savefig.bbox": "tight"}
    with matplotlib.rc_context(settings), open_results(tmp_path / "out") as stored:
        assert write_report(stored, tmp_path / "second.html").read_bytes() == first.read_bytes()


def test_report_rebuilds_what_run_wrote(small_run, tmp_path):
    assert mse(*small_run).code == 0
    path = tmp_path / "out" / "report.html"
    written, page = path.read_bytes(), Page(path)
    assert page.text.index("reconstruction") < page.text.index("Findings")
    assert page.text.index("Assumed defaults") < page.text.index("previous_tac (t)")
    assert str(tmp_path) not in page.text
    path.unlink()
    assert json.loads(mse("report", path.parent, "--json").out) == {"report": str(path)}
    assert path.read_bytes() == written


def test_no_report_writes_none(small_run, tmp_path):
    assert mse(*small_run, "--no-report").code == 0
    assert not (tmp_path / "out" / "report.html").exists()


def test_a_failing_report_keeps_the_results(small_run, tmp_path):
    (tmp_path / "out" / "report.html").mkdir(parents=True)
    outcome = mse(*small_run)
    assert outcome.code == 2
    assert "the results are safe" in outcome.err
    with open_results(tmp_path / "out") as results:
        assert results.procedures == ["closed"]


def test_missing_results_are_refused(tmp_path):
    outcome = mse("report", tmp_path)
    assert (outcome.code, "there are no results here" in outcome.err) == (2, True)
    with pytest.raises(InputError, match="open_results"):
        write_report(tmp_path, tmp_path / "report.html")
