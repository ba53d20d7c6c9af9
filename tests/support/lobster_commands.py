"""Running `mse` in the test's own process."""

import json

import pytest

from mse_core.cli import main


def run_mse(capsys, *arguments, status=0):
    """Return standard output and standard error, having checked the exit status."""
    capsys.readouterr()
    with pytest.raises(SystemExit) as ended:
        main([str(argument) for argument in arguments])
    printed = capsys.readouterr()
    assert ended.value.code == status, printed.err
    return printed.out, printed.err


def mse_json(capsys, *arguments):
    return json.loads(run_mse(capsys, *arguments, "--json")[0])
