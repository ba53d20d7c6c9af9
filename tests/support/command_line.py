"""Running `mse` in this process."""

import contextlib
import io
from typing import NamedTuple

from mse_core.cli import main


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


def mse(*arguments):
    out, err, code = io.StringIO(), io.StringIO(), 0
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            main([str(argument) for argument in arguments])
        except SystemExit as stopped:
            code = stopped.code or 0
    return Outcome(code, out.getvalue(), err.getvalue())
