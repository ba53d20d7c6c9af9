"""The manual's tables and the model's caveat say what the bundled models give today."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from command_line import mse
from mse_core import RandomStreams
from mse_lobster import LobsterThreeArea
from mse_lobster.comparison import refits

PAGE = (Path(__file__).parents[2] / "docs" / "methods" / "lobster.md").read_text(encoding="utf-8")


def test_the_page_and_the_caveat_hold_what_the_command_prints():
    table = mse("lobster", "compare").out
    assert table in PAGE, "paste the output of `mse lobster compare` into the page"
    (recovery,) = re.findall(r"Recovery with the published δ \| 1\.20 \| (\S+)", table)
    assert f"to {recovery} times" in LobsterThreeArea().layout.caveat


def test_the_page_holds_the_refit_on_the_other_scale(outside_data, monkeypatch):
    monkeypatch.setattr(refits, "CHANGES", dict(list(refits.CHANGES.items())[1:2]))
    tables = ("lobster_assessment_2014.csv", "lobster_cpue_by_area_digitised.csv")
    table = mse("lobster", "compare", "--refit", *(outside_data / "data" / name for name in tables))
    header, _, row = table.out.splitlines()
    assert header in PAGE
    assert row in PAGE


def test_the_models_past_is_the_observed_cpue_and_table_1_is_a_multiple_of_it(outside_data):
    observed = pd.read_csv(
        outside_data / "data" / "lobster_cpue_by_area_digitised.csv", index_col=0
    )
    _, past = LobsterThreeArea().start(RandomStreams(1, np.arange(500), range(2010, 2011)))
    cpue = np.stack([past[f"cpue_{area}"][:6].T for area in (1, 2, 3)], axis=-1)
    assert cpue / observed.loc[2000:].to_numpy() == pytest.approx(1, abs=0.001)

    paper = (outside_data / "papers" / "rock-lobster-omp.txt").read_text(encoding="utf-8")
    table_1 = {int(year): float(value) for year, value in re.findall(r"(\d{4})\t(\d\.\d+)", paper)}
    ratio = (pd.Series(table_1) / observed.mean(axis=1)).median()
    assert ratio == pytest.approx(refits.TABLE_1_SCALE, abs=0.005)
