"""A faulty plug-in is named, and stops only the commands that need it."""

import json

import pytest

from command_line import mse
from installing import forget, install
from mse_core.cli import COMMANDS
from mse_core.discovery.registry import CORE_COMMANDS, Registry

HEAD = """
import attrs, typer
from mse_core import *
from mse_standard import NoCatch
"""
HOOK = "@hookimpl\ndef mse_procedures(): return [Mine]\n"
ADVISE = "    def advise(self, data): return 1.0\n"
CLASS = "@attrs.frozen\nclass Mine(ManagementProcedure):\n"
SOUND = f"{CLASS}    kind = 'mine'\n{ADVISE}"
ALLOCATOR = """
@hookimpl
def mse_allocators(): return [Mine]
@attrs.frozen
class Mine(CatchAllocator):
    kind = 'mine'
    def allocate(self, season): return season.area_tac
"""
COMMANDS_HOOK = "@hookimpl\ndef mse_commands(): return "
BAD_COMMAND = "app = typer.Typer()\n@app.command()\ndef go(x: int | str): pass\n"

FAULTS = {
    "import": ("import no_such_library", "No module named 'no_such_library'"),
    "syntax": ("def broken(:", "SyntaxError"),
    "exit": ("raise SystemExit(3)", "SystemExit"),
    "no hook": (SOUND, "no function marked @hookimpl"),
    "misspelt hook": (SOUND + HOOK.replace("dures", "dure"), "Did you mean 'mse_procedures'"),
    "unmarked hook": (SOUND + HOOK.replace("@hookimpl", ""), "needs the decorator"),
    "both": (SOUND + "def mse_procedure(): return [Mine]", "and the name mse_procedures"),
    "argument": (SOUND + HOOK.replace("()", "(registy)"), "Remove 'registy'"),
    "hook raises": (HOOK, "NameError"),
    "no list": (SOUND + HOOK.replace("[Mine]", "Mine"), "must return a list"),
    "object": (SOUND + HOOK.replace("Mine", "Mine()"), "subclasses of ManagementProcedure"),
    "wrong hook": (SOUND + HOOK.replace("procedures", "allocators"), "of CatchAllocator"),
    "no kind": (CLASS + ADVISE + HOOK, "class Mine needs a line such as kind ="),
    "typed kind": (SOUND.replace("kind", "kind: str") + HOOK, "with no type"),
    "missing method": (SOUND.replace("advise", "advice") + HOOK, "Mine must define advise"),
    "undecorated": (
        SOUND.replace("@attrs.frozen", "") + "    rate: float = parameter(0.1)\n" + HOOK,
        "put @attrs.frozen above it",
    ),
    "options as text": (ALLOCATOR + "    options = ('iii')", "with the comma"),
    "typed options": (ALLOCATOR + "    options: tuple = ('i',)", "with the comma and no type"),
    "typed default": (ALLOCATOR + "    is_default: bool = False", "is_default"),
    "second default": (
        ALLOCATOR + "    options = ('i',); is_default = True",
        "The default of option i ",
    ),
    "reused kind": (SOUND.replace("'mine'", "'omp08'") + HOOK, "and by plug-in 'sardine'"),
    "inherited kind": ("class Mine(NoCatch): pass\n" + HOOK, "'no-catch' is defined by"),
    "core command": (COMMANDS_HOOK + "{'run': typer.Typer()}", "'run' is defined by mse itself"),
    "reused command": (COMMANDS_HOOK + "{'lobster': typer.Typer()}", "plug-in 'lobster'"),
    "no group": (COMMANDS_HOOK + "{'mine': print}", "mse_commands must return"),
    "bad command": (BAD_COMMAND + COMMANDS_HOOK + "{'mine': app}", "Union"),
}


@pytest.fixture
def outsider(tmp_path, monkeypatch):
    def with_source(source):
        (tmp_path / "outsider.py").write_text(HEAD + source, encoding="utf-8")
        install(monkeypatch, tmp_path, "outsider", "outsider")

    yield with_source
    forget("outsider")


@pytest.mark.parametrize(("source", "message"), FAULTS.values(), ids=FAULTS)
def test_a_fault_is_reported_by_name_and_other_commands_work(outsider, source, message):
    outsider(source)
    listed = mse("list", "--json")
    (problem,) = json.loads(listed.out)["problems"]
    assert "'outsider'" in problem
    assert message in problem
    assert "\n" not in problem
    assert mse("check", "whole-tac").code == 0
    assert mse("sardine", "--help").code == 0


@pytest.mark.parametrize("fault", ["import", "reused kind", "typed options", "core command"])
def test_a_run_that_does_not_need_it_finishes(outsider, tmp_path, fault):
    outsider(FAULTS[fault][0])
    scenario = tmp_path / "study.toml"
    scenario.write_text(
        'sims = 2\nyears = 2\n[trials.a]\noperating_model = "sardine-one-component"\n'
        '[procedures.b]\nkind = "constant-catch"\ntac = 1\n',
        encoding="utf-8",
    )
    assert mse("run", scenario, "--out", tmp_path / "out", "--no-report").code == 0


@pytest.mark.parametrize(
    ("fault", "arguments"),
    [
        ("import", ["check", "mine"]),
        ("reused kind", ["advise", "omp08", "omp08-2008", "--year", 2008]),
        ("reused command", ["lobster", "effort"]),
    ],
)
def test_a_command_that_needs_it_stops_and_names_it(outsider, fault, arguments):
    outsider(FAULTS[fault][0])
    outcome = mse(*arguments)
    assert outcome.code == 2
    assert "'outsider'" in outcome.err


def test_a_refused_plug_in_leaves_nothing_behind(outsider):
    outsider(FAULTS["no kind"][0] + COMMANDS_HOOK + "{'mine': typer.Typer()}")
    assert "mine" not in Registry().commands()


def test_a_class_offered_twice_is_no_clash(outsider):
    outsider(SOUND + HOOK.replace("[Mine]", "[Mine, Mine, NoCatch]"))
    registry = Registry()
    assert registry.problems == []
    assert registry.find("mine").plugin == "outsider"


def test_a_faulty_local_file_is_named(tmp_path):
    (tmp_path / "mine.py").write_text(HEAD + CLASS + ADVISE, encoding="utf-8")
    outcome = mse("list", "--plugin", tmp_path / "mine.py")
    assert outcome.code == 2
    assert "Plug-in 'mine.py' cannot be used: class Mine needs" in outcome.err


def test_every_core_command_is_reserved():
    assert set(COMMANDS) <= set(CORE_COMMANDS)
