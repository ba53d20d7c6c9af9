import re
from pathlib import Path

import pytest

from mse_core.discovery.vetting import HOOKS
from mse_core.testing.rules import STAGES


def page(name):
    return (Path(__file__).parents[2] / "docs" / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("hook", HOOKS)
def test_every_hook_is_documented(hook):
    assert f"| `{hook}` |" in page("reference/plugins.md")


@pytest.mark.parametrize("check", [rule.name for stage in STAGES for rule in stage])
def test_every_check_is_documented(check):
    assert f"| `{check}` |" in page("how-to/conformance.md")


def test_a_simple_rule_is_at_most_15_lines():
    rule = re.search(r"# my_rule.py\n(.*?)```", page("tutorials/add-a-procedure.md"), re.DOTALL)[1]
    assert len(rule.splitlines()) <= 15
