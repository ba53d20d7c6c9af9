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
import my_lib.caps
from functools import partial
from mse_core import ManagementProcedure, Series

HERE = Path(__file__).parent
DATA = HERE / "data"
LOWER = partial(my_helper.lower, by=0)
FIRST = float((HERE / "first").read_text())

@attrs.frozen
class Mine(ManagementProcedure):
    needs = (Series("survey"),)

    def advise(self, data):
        limit = min(FIRST, float((HERE / "yearly.csv").read_text()), my_helper.LIMIT, 7000)
        limit = LOWER(min(limit, my_lib.caps.cap(), float((DATA / "more.csv").read_text())))
        return my_helper.capped(np.minimum(0.1 * data.latest("survey"), limit))
""",
    "my_helper.py": "LIMIT = 8000\ndef capped(tac):\n    return tac.clip(max=9000)\n"
    "def lower(limit, by):\n    return min(limit - by, 9100)\n",
    "my_lib/__init__.py": "",
    "my_lib/caps.py": "def cap():\n    return 9200\n",
    "data/more.csv": "9300",
    "first": "5000",
    "yearly.csv": "6000",
}


@pytest.mark.parametrize("limit", ["5000", "6000", "7000", "8000", "9000", "9100", "9200", "9300"])
def test_a_change_to_data_a_helper_or_a_reloaded_module_is_seen(tmp_path, monkeypatch, limit):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def loaded_with(new):
        for name, text in FILES.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text.replace(limit, new), encoding="utf-8")
        importlib.invalidate_caches()
        try:
            rule = importlib.import_module("my_rule").Mine()
            return fingerprint(make_plan(pond_scenario(procedures={"p": rule})), {})
        finally:
            for module in ("my_rule", "my_helper", "my_lib", "my_lib.caps"):
                del sys.modules[module]

    assert loaded_with(limit) == loaded_with(limit) != loaded_with("4000")


def test_a_rule_that_cannot_be_compared_runs_but_never_resumes(tmp_path):
    lock = threading.Lock()
    scenario = pond_scenario(procedures={"p": Rule(lambda data: 5.0 + lock.locked())})
    plan = make_plan(scenario)
    assert fingerprint(plan, {}) != fingerprint(plan, {})
    with run(scenario, tmp_path) as results:
        assert results["pond"].tac.max() == 5
