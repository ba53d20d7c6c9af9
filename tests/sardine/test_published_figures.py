from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from mse_sardine.commands import app
from mse_sardine.comparison.futures import LATER, POOR_RECRUITMENT

PAGE = Path(__file__).parents[2] / "docs/methods/sardine-published.md"


def test_the_page_holds_the_table_that_the_command_prints():
    table = CliRunner().invoke(app, ["compare"], catch_exceptions=False).stdout
    assert len(table.splitlines()) > 50
    assert f"\n\n{table}\n" in PAGE.read_text(encoding="utf-8"), "paste in `mse sardine compare`"


def test_the_figures_taken_from_the_source_series_are_theirs(outside_data):
    coasts = pd.read_csv(outside_data / "data/sardine_two_component_2019.csv", index_col=0)
    survey = pd.read_csv(outside_data / "data/sardine_west_november_survey.csv", index_col=0)
    for _, variable, coast, year, published, _ in LATER:
        if variable == "spawning_biomass":
            assert published == coasts[f"ssb_{coast}_t"][year]
        elif variable == "survey_west":
            assert published == survey["biomass_t"][year]
    logs = np.log(coasts["recruits_west_billions"])
    usual = logs.loc[1985:2014].drop([2000, 2001, 2002]).mean()
    poor = [
        np.exp(logs.loc[first:last].mean() - usual) for first, last in [(2012, 2014), (2015, 2018)]
    ]
    assert poor == pytest.approx([POOR_RECRUITMENT, 0.42], abs=0.005)
