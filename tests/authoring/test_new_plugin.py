import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from command_line import mse
from installing import forget, install
from mse_core import open_results


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def project(name):
    return tomllib.loads(Path(name, "pyproject.toml").read_text(encoding="utf-8"))["project"]


def test_the_package_is_checked_tested_and_run_with_no_edit(tmp_path, monkeypatch, request):
    assert mse("new-plugin", "my-rule").code == 0
    ((name, module),) = project("my-rule")["entry-points"]["mse"].items()
    install(monkeypatch, tmp_path / "my-rule" / "src", name, module)
    request.addfinalizer(lambda: forget(module))
    assert mse("check", "my-rule").code == 0
    assert mse("run", "my-rule/scenario.toml", "--sims", 5, "--no-report", "--out", "out").code == 0
    with open_results("out") as results:
        run = results["two-component"].sel(procedure="candidate")
        survey, tac = run.survey.to_numpy()[:, :-1], run.tac.to_numpy()[:, 1:]
    assert tac == pytest.approx(0.1 * survey * (survey / 300_000).clip(max=1))

    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "my-rule" / "src"))
    tested = subprocess.check_output([sys.executable, "-m", "pytest", "my-rule"], text=True)
    assert "11 passed" in tested


@pytest.mark.parametrize("name", ["x", "class", "a" * 30])
def test_the_package_passes_ruff(name):
    pytest.importorskip("ruff")
    assert mse("new-plugin", name).code == 0
    for arguments in (["check", "--extend-select", "E,I,B,UP,RUF"], ["format", "--check"]):
        assert subprocess.run([sys.executable, "-m", "ruff", *arguments, name]).returncode == 0


def test_pip_is_never_sent_to_fetch_our_name_or_to_replace_a_namesake():
    mse("new-plugin", "numpy")
    assert project("numpy")["name"] == "mse-numpy"
    assert project("numpy")["dependencies"] == ["attrs", "numpy"]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("My Rule", "Try 'my-rule'"),
        ("my_rule", "Try 'my-rule'"),
        ("../rule", "Try 'rule'"),
        ("2-area", "Try 'area'"),
        ("rule\n", "Try 'rule'"),
        ("", "Try 'my-rule'"),
        ("a" * 31, "30 at most"),
        ("aux", "Windows"),
        ("omp08", "taken by the plug-in 'sardine'"),
        ("lobster", "taken by the plug-in 'lobster'"),
        ("core", "taken by the module mse_core"),
    ],
)
def test_a_bad_or_taken_name_is_refused(name, message, tmp_path):
    outcome = mse("new-plugin", name)
    assert outcome.code == 2
    assert message in outcome.err
    assert list(tmp_path.iterdir()) == []


def test_an_existing_folder_is_left_alone(tmp_path):
    Path("my-rule").mkdir()
    assert "exists already" in mse("new-plugin", "my-rule").err
    assert list(tmp_path.rglob("*")) == [tmp_path / "my-rule"]


def test_a_full_disk_leaves_nothing(tmp_path, monkeypatch):
    write = Path.write_text

    def failing(path, *arguments, **settings):
        if path.name == "rule.py":
            raise OSError(28, "No space left on device")
        return write(path, *arguments, **settings)

    monkeypatch.setattr(Path, "write_text", failing)
    assert "No space left" in mse("new-plugin", "my-rule").err
    assert list(tmp_path.iterdir()) == []
