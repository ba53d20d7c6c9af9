"""Asking the ready-made rules for advice, as a user does."""

import json

import pandas as pd

from command_line import mse
from mse_core import advise


def table(last_year, **columns):
    """Return a table whose columns all end in `last_year`, with a last TAC of 1 000 t to 2030."""
    ending = {
        name: pd.Series(values, range(last_year + 1 - len(values), last_year + 1), dtype=float)
        for name, values in columns.items()
    }
    tac = pd.Series(1000.0, range(last_year, 2031))
    return in_tonnes(pd.DataFrame({"tac": tac} | ending).rename_axis("year").reset_index())


def in_tonnes(data):
    return data.rename(columns={"tac": "tac_t", "catch": "catch_t"})


def tac_of(kind, data, year, **settings):
    return advise({"kind": kind, **settings}, data, year).advice["tac"]


def raised(report):
    return {step.label for step in report.steps if step.kind == "flag" and step.applies}


def by_command(folder, kind, data, year, **settings):
    """Return the TAC that `mse advise` prints, and a look-up of steps by their first words."""
    in_tonnes(data).to_csv(folder / "data.csv", index=False)
    flags = [
        part for name in settings for part in ("--set", f"{name}={json.dumps(settings[name])}")
    ]
    outcome = mse("advise", kind, folder / "data.csv", "--year", year, "--json", *flags)
    assert outcome.code == 0, outcome.err
    report = json.loads(outcome.out)

    def step(opening):
        return next(each["value"] for each in report["steps"] if each["label"].startswith(opening))

    return report["advice"]["tac"], step
