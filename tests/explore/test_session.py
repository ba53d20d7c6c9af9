"""The explorer without its browser: what each control does to the scenario and to the page."""

import json
import re
import socket
import sys
import threading
import tomllib

import pytest

from command_line import mse
from mse_core import load_scenario, run
from mse_core.explore.parameters import span_of
from mse_core.explore.session import Session
from mse_core.explore.worker import Action, Worker
from mse_core.interfaces.record import as_plain_data
from mse_core.results.formatting import with_error

PLUGIN = """
import threading
from pathlib import Path
from typing import Literal
import attrs
from mse_core import OneAtATime, parameter
import toys

@attrs.frozen
class Pond(toys.Pond):
    kind = "pond"
    opaque: object = attrs.field(init=False, factory=object, eq=False)

@attrs.frozen
class Filed(OneAtATime):
    kind = "filed"
    needs = ()
    gate = threading.Event()
    gate.set()
    file: Path = parameter(description="Holds the TAC.")
    note: str = parameter("x", "Free text.")
    either: float | Path = parameter(1.0, "A number or a file.")
    factor: float = parameter(1.0, "Multiplies the TAC.", at_least=0)
    doubled: bool = parameter(False, "Doubles it.")
    way: Literal["up", "down"] | None = parameter(None, "Does nothing.")

    def advise_one(self, data):
        self.gate.wait()
        if self.factor == 13:
            raise ValueError("unlucky")
        return float(self.file.read_text()) * self.factor * (1 + self.doubled)
"""
SCENARIO = """
title = "<i>Ponds"
plugins = ["own.py"]
sims = 4
years = 3

[trials.pond]
operating_model = "pond"
weight = 4
vary = { "operating_model.growth" = [0.3, 0.6] }

[trials.two]
operating_model = { kind = "pond", components = ["a", "b"] }
allocation = "biomass-proportional"
role = "robustness"
implementation = { bias = 1.5, reported = false }

[statistics.reported]
kind = "mean"
variable = "reported_catch"

[procedures."<b>a.b"]
kind = "multi-year"
interval = 2
rule = { kind = "filed", file = "data/tac.txt" }
"rule.factor" = 2

[procedures.steady]
kind = "constant-catch"
tac = 1

[tuning.steady]
parameter = "tac"
between = [0, 100]
statistic = "mean_catch"
target = 25
"""
OWN = "<b>a.b"
FACTOR = ("procedures", OWN, "rule", "factor")


class Page:
    """Works a session as the browser would."""

    def __init__(self, file):
        self.session, self.changed = Session(file), threading.Condition()
        self.worker = Worker(self.session, self.announce)
        self.settle()

    def announce(self):
        with self.changed:
            self.changed.notify_all()

    def until(self, condition):
        with self.changed:
            assert self.changed.wait_for(condition, timeout=60)

    def settle(self):
        self.until(lambda: self.worker.status.handled == self.worker.submitted)
        self.answer, self.message = self.worker.status.answer, " ".join(self.worker.status.messages)

    def begin(self, place, text=""):
        self.worker.submit(Action(json.dumps(place), str(text)))

    def do(self, place, text=""):
        self.begin(place, text)
        self.settle()

    @property
    def tables(self):
        return tomllib.loads(self.answer.page["scenario"])

    def shown(self, procedure, statistic="mean_catch"):
        name = re.escape(procedure.replace("<", "&lt;").replace(">", "&gt;"))
        cell = rf'data-procedure="{name}".*?data-statistic="{statistic}">(.*?)</td>'
        found = re.search(cell, self.answer.page["results"], re.DOTALL)[1]
        return " ".join(re.sub("<.*?>", "", found).split())


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ponds")
    (folder / "data").mkdir()
    for name, text in {"own.py": PLUGIN, "ponds.toml": SCENARIO, "data/tac.txt": "10"}.items():
        (folder / name).write_text(text)
    return folder / "ponds.toml"


@pytest.fixture(scope="module")
def opened(file):
    page = Page(file)
    yield page
    page.worker.close()


@pytest.fixture
def page(opened):
    opened.do(["reset"])
    assert opened.message == ""
    return opened


def downloaded(page, folder):
    (folder / "new.toml").write_text(page.answer.page["scenario"], encoding="utf-8")
    return run(load_scenario(folder / "new.toml"))


def test_the_download_is_the_file_with_its_grids_files_and_tuning_resolved(page, file, tmp_path):
    original, new = run(load_scenario(file)), downloaded(page, tmp_path)
    for part in ("trials", "procedures"):
        assert as_plain_data(new.scenario[part]) == as_plain_data(original.scenario[part])
    assert new.reference_set.value.equals(original.reference_set.value)
    assert page.tables["procedures"]["steady"]["tac"] == pytest.approx(25)
    assert "leave out the error of tuning" in page.answer.page["results"]


def test_a_wrapped_rule_is_changed_and_only_its_cells_run_again(page):
    before = page.session.executor.simulated
    page.do(FACTOR, 3)
    assert page.session.executor.simulated - before == 2
    assert page.shown(OWN) == page.shown(OWN, "reported") == "30.0 ±0"
    assert page.answer.page["results"].count("changed</small>") == 1
    assert page.shown("steady") == "25.0 ±0 −5.00 ±0"
    page.do(("procedures", OWN, "rule", "doubled"), "true")
    assert page.shown(OWN) == "60.0 ±0"
    page.do(FACTOR, "")
    assert page.shown(OWN) == "20.0 ±0"


def test_weights_give_the_reference_set_of_a_run(page, tmp_path):
    page.do(["weight", "two"], 4)
    page.do(["weight", "pond[growth=0.3]"], 0)
    page.do(["objective"], "final_biomass")
    results = downloaded(page, tmp_path)
    assert results.reference_weights == pytest.approx({"pond[growth=0.6]": 1 / 3, "two": 2 / 3})
    row = results.reference_set.query("statistic == 'final_biomass'").iloc[0]
    assert with_error(row.value, row.se_with_draws, row.units) in page.shown(OWN, "final_biomass")


def test_a_pinned_copy_stays_put_and_can_be_removed(page):
    copy = f"{OWN} (pin 1)"
    page.do(["pin", OWN])
    page.do(["baseline"], copy)
    page.do(FACTOR, 5)
    assert (page.shown(copy), page.shown(OWN)) == ("20.0 ±0", "50.0 ±0 +30.0 ±0")
    page.do(["trial"], "two")
    page.do(("trials", "two", "operating_model", "growth"), 0.4)
    page.do(["procedure"], copy)
    page.do(["unpin", copy])
    assert (page.message, list(page.tables["procedures"])) == ("", [OWN, "steady"])


def test_one_button_tunes_to_the_objectives(page):
    page.do(["procedure"], "steady")
    page.do(["tune", "steady"])
    assert "no objectives" in page.message
    page.do(["trial"], "two")
    page.do(["objective"], "final_biomass")
    limit = ("objectives", "final_biomass", "at_least")
    page.do(limit, 1e9)
    assert page.shown("steady", "final_biomass").startswith("✗")
    page.do(limit, 0)
    page.do(["tune", "steady"])
    assert page.tables["procedures"]["steady"]["tac"] == 100
    assert "in trial two and set by the end of its range" in page.answer.page["results"]
    page.do(limit, "")
    assert not page.tables.get("objectives")


@pytest.mark.parametrize(
    ("place", "text", "message"),
    [
        (FACTOR, "-1", "at least 0"),
        (FACTOR, "1,5", "no comma"),
        (FACTOR, "nan", "finite"),
        (FACTOR, "1\nkind = 2", "cannot be used"),
        (FACTOR, "[" * 3000, "cannot be used"),
        (FACTOR, "13", "unlucky"),
        (("procedures", OWN, "interval"), "", "needs the key 'interval'"),
        (("procedures", OWN, "rule", "either"), '"own.py"', "cannot be used"),
        (("procedures", OWN, "rule", "way"), "sideways", "not one of its choices"),
        (("procedures", OWN, "rule", "file"), "1", "no longer on the page"),
        (("procedures", OWN, "rule", "note"), "1", "no longer on the page"),
        (("plugins",), '["other.py"]', "no longer on the page"),
        (("sims",), "1000000", "not one of its choices"),
    ],
)
def test_a_bad_value_changes_nothing(page, place, text, message):
    before = page.answer
    page.do(place, text)
    assert message in page.message
    assert page.answer is before


def test_names_stay_text(page):
    page.do(["pin", OWN])
    for part in ("results", "controls"):
        assert "&lt;b&gt;a.b" in page.answer.page[part]
        assert OWN not in page.answer.page[part]


def test_slow_work_shows_progress_and_can_be_stopped(page):
    gate, before = page.answer.state.draft.scenario.procedures[OWN].rule.gate, page.answer
    gate.clear()
    page.begin(FACTOR, 7)
    assert page.worker.status.handled < page.worker.submitted
    page.worker.submit(None)
    gate.set()
    page.settle()
    assert page.answer is before

    seen, usual = [], page.session.progress
    page.session.progress = lambda *told: (seen.append(told[1] / told[2]), usual(*told))
    page.do(["sims"], 300)
    page.session.progress = usual
    assert len({share for share in seen if 0 < share < 1}) > 4


@pytest.mark.parametrize(
    ("value", "bounds", "span"),
    [
        (1.0, {"at least": 0}, (0, 2, 0.01)),
        (0.2, {"above": 0, "below": 1}, (0.001, 0.999, 0.001)),
        (90_000.0, {}, (0, 200_000, 1000)),
        (0.0, {"above": -1}, (-0.99, 1, 0.01)),
        (2, {"at least": 1}, (1, 5, 1)),
        (2016, {}, (1996, 2036, 1)),
    ],
)
def test_a_slider_stays_within_its_parameters_limits(value, bounds, span):
    assert span_of(value, bounds) == span


def test_the_command_names_what_stops_it(file, monkeypatch):
    assert "no such file" in mse("explore", "nothing.toml", "--no-browser").err
    with socket.create_server(("127.0.0.1", 0)) as other:
        taken = mse("explore", file, "--no-browser", "--port", other.getsockname()[1])
    assert (taken.code, "Choose another" in taken.err) == (2, True)
    monkeypatch.setitem(sys.modules, "tornado", None)
    lacking = mse("explore", file)
    assert (lacking.code, '".[explore]"' in lacking.err) == (2, True)
