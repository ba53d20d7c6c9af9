import json
import subprocess
import sys

import pytest

from command_line import mse
from mse_core import InputError
from mse_core.discovery.registry import Registry
from mse_core.testing import conformance_checks
from mse_standard import ConstantCatch, NoCatch
from toys import Rule

AVERAGING = """
import attrs
from mse_core import ManagementProcedure, Series, parameter

print("loading")

@attrs.frozen
class Averaging(ManagementProcedure):
    kind = "averaging"
    needs = (Series("survey"),)
    rate: float = parameter()

    def advise(self, data):
        print("advising")
        return self.rate * data.latest("survey").mean()
"""


@pytest.fixture
def averaging(tmp_path):
    (tmp_path / "rule.py").write_text(AVERAGING, encoding="utf-8")
    return ["check", "averaging", "--plugin", tmp_path / "rule.py"]


@pytest.mark.parametrize("kind", [entry.kind for entry in Registry().entries])
def test_every_bundled_kind_passes_with_no_arguments(kind, monkeypatch):
    if kind == "production-assessment":  # Fitting a century of noise takes half a minute.
        monkeypatch.setattr("mse_core.testing.procedure_cases.PAST_YEARS", 15)
    outcome = mse("check", kind)
    assert outcome.code == 0, outcome.out + outcome.err


@pytest.mark.parametrize("check", conformance_checks({"kind": "by-area", "leakage": 0.2}), ids=str)
def test_the_three_line_form(check):
    check()


def test_a_failure_exits_1_and_says_how_to_mend_it(averaging):
    outcome = mse(*averaging, "--set", "rate=0.1")
    assert outcome.code == 1
    assert "FAILED   independent_of_batch" in outcome.out
    assert "To mend it: Never combine simulations" in outcome.out


def test_json_stands_alone_though_the_plug_in_prints(averaging):
    outcome = mse(*averaging, "--set", "rate=0.1", "--json")
    report = json.loads(outcome.out)
    failed = [check["name"] for check in report["checks"] if check["status"] != "passed"]
    assert (outcome.code, report["passed"]) == (1, False)
    assert failed == ["independent_of_batch", "one_simulation"]


def test_a_required_parameter_with_no_example_asks_for_set(averaging):
    outcome = mse(*averaging)
    assert outcome.code == 2
    assert "--set rate=VALUE" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "examples"),
    [
        (["constant-catch"], {"tac": 1000}),
        (["constant-catch", "--set", "tac=5"], {}),
        (["risk"], {"tonnes": 10_000}),
        (["risk", "--set", "reference_years=[1991,1994]"], {}),
    ],
)
def test_an_example_is_used_only_where_it_is_needed(arguments, examples):
    report = json.loads(mse("check", *arguments, "--json").out)
    assert (report["passed"], report["examples"]) == (True, examples)


def test_an_example_is_no_default():
    with pytest.raises(TypeError, match="tac"):
        ConstantCatch()
    with pytest.raises(InputError, match="needs the key 'tac'"):
        Registry().build("procedure", "constant-catch")


def test_a_check_that_another_failure_blocks_does_not_pass():
    for check in conformance_checks(Rule(lambda data: -1.0))[1:]:
        with pytest.raises(AssertionError, match="the TAC is -1"):
            check()


def test_a_class_in_place_of_an_object_is_refused():
    with pytest.raises(InputError, match=r"NoCatch\(\), with brackets"):
        conformance_checks(NoCatch)


def test_the_kit_does_not_import_pytest():
    code = "import sys, mse_core.testing; print('pytest' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_a_file_in_place_of_a_kind_shows_the_command_to_use():
    outcome = mse("check", "rule.py")
    assert outcome.code == 2
    assert "mse check KIND --plugin rule.py" in outcome.err


def test_a_users_kind_wins_over_a_ready_made_one_of_its_name(tmp_path):
    (rule := tmp_path / "own.py").write_text(
        "from mse_core import ManagementProcedure\nclass Own(ManagementProcedure):\n"
        "    kind = 'threshold'\n    def advise(self, data):\n        return 123.0\n"
    )
    outcome = mse("advise", "threshold", "omp08-2008", "--year", 2008, "--plugin", rule)
    assert "123.0" in outcome.out
    assert "in place of the ready-made one" in outcome.err
