"""Changes that a rehearsal of three simulations does not show must still stop a resume."""

import importlib
import sys
import threading

import pytest

from mse_core import run
from mse_core.engine.plan import make_plan
from mse_core.execution.fingerprint import fingerprint
from toys import Rule, pond_scenario

# No limit binds on a pond of 1000 t.
FILES = {
    "my_rule.py": """\
from pathlib import Path
import attrs
import numpy as np
import my_helper
from mse_core import ManagementProcedure, Series

HERE = Path(__file__).parent
FIRST = float((HERE / "first").read_text())

@attrs.frozen
class Mine(ManagementProcedure):
    needs = (Series("survey"),)

    def advise(self, data):
        limit = min(FIRST, float((HERE / "yearly.csv").read_text()), my_helper.LIMIT, 7000)
        return my_helper.capped(np.minimum(0.1 * data.latest("survey"), limit))
""",
    "my_helper.py": "LIMIT = 8000\ndef capped(tac):\n    return tac.clip(max=9000)\n",
    "first": "5000",
    "yearly.csv": "6000",
}


@pytest.mark.parametrize("limit", ["5000", "6000", "7000", "8000", "9000"])
def test_a_change_to_data_a_helper_or_a_reloaded_module_is_seen(tmp_path, monkeypatch, limit):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def loaded_with(new):
        for name, text in FILES.items():
            (tmp_path / name).write_text(text.replace(limit, new), encoding="utf-8")
        importlib.invalidate_caches()
        try:
            rule = importlib.import_module("my_rule").Mine()
            return fingerprint(make_plan(pond_scenario(procedures={"p": rule})))
        finally:
            del sys.modules["my_rule"], sys.modules["my_helper"]

    assert loaded_with(limit) == loaded_with(limit) != loaded_with("4000")


def test_a_rule_that_cannot_be_compared_runs_but_never_resumes(tmp_path):
    lock = threading.Lock()
    scenario = pond_scenario(procedures={"p": Rule(lambda data: 5.0 + lock.locked())})
    plan = make_plan(scenario)
    assert fingerprint(plan) != fingerprint(plan)
    with run(scenario, tmp_path) as results:
        assert results["pond"].tac.max() == 5
