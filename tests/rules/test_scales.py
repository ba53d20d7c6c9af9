"""Real data on another scale than the rule's numbers bring a warning, and sound data do not."""

import pytest

from command_line import mse
from mse_core import OneAtATime, Series, advise
from mse_core.tables import TableFormat
from rule_advice import table

pytestmark = pytest.mark.filterwarnings("ignore::mse_core.DoubtfulInputWarning")

DATA = table(2020, index=[5000] * 5, catch=[900] * 5, mean_length=[40] * 5)
STICK = {"kind": "hockey-stick", "index": "index", "harvest_rate": 0.2, "reference": [2016, 2020]}
THRESHOLD = {"kind": "threshold", "harvest_rate": 0.2, "threshold": 0}
CHR = {"kind": "ices-chr", "harvest_rate": 0.2}
RFB = {"kind": "ices-rfb", "reference_length": 40}


def doubts(rule, data=DATA):
    return [text for text in advise(rule, data, 2021).warnings if "different units" in text]


@pytest.mark.parametrize(
    ("rule", "name", "sound", "slip", "observed"),
    [
        ({"kind": "index-target"}, "reference_index", 4000, 100, "5 000"),
        ({"kind": "index-steps"}, "reference_index", 4000, 100, "5 000"),
        ({"kind": "ices-rb"}, "index_trigger", 4000, 100, "5 000"),
        (RFB, "index_trigger", 4000, 100, "5 000"),
        (CHR, "index_trigger", 4000, 100, "5 000"),
        (THRESHOLD, "threshold", 4000, 100, "5 000"),
        (STICK, "reference", 4000, 100, "5 000"),
        (RFB, "reference_length", 38, 2.54, "40"),
        ({"kind": "ices-chr"}, "reference_length", 38, 2.54, "40"),
        ({"kind": "index-target"}, "reference_catch", 800, 1000, "1 000"),
        ({"kind": "index-slope"}, "start_from", 800, 1000, "1 000"),
        (THRESHOLD, "max_tac", 800, 1000, "1 000"),
    ],
)
def test_a_level_on_another_scale_is_named_with_the_data(rule, name, sound, slip, observed):
    assert doubts(rule | {name: sound}) == []
    for level in (sound * slip, sound / slip):
        (warning,) = doubts(rule | {name: level})
        figure = f"{level:,.0f}".replace(",", " ") if level > 1000 else f"{level:.4g}"
        assert f"{name} is {figure}" in warning
        assert f"is {observed}" in warning


@pytest.mark.parametrize("rule", [STICK, THRESHOLD, CHR])
@pytest.mark.parametrize(("index", "tonnes"), [(5, "1"), (5e6, "1 000 000")])
def test_an_index_that_becomes_tonnes_is_held_against_the_last_open_season(rule, index, tonnes):
    data = table(2020, index=[index] * 5, tac=[700, 0])
    (warning,) = doubts(rule, data)
    assert f"× index is {tonnes}, but the TAC of 2019 is 700." in warning


@pytest.mark.parametrize("biomass", [0, 400, 60_000])
def test_a_stock_that_is_merely_low_or_high_brings_no_warning(biomass):
    assert doubts(STICK | {"reference": 5000}, table(2020, index=[biomass])) == []


def test_a_wrapped_rule_warns_too():
    rule = {"kind": "limit-change", "max_decrease": 0.1, "rule": STICK | {"reference": 5e6}}
    assert len(doubts(rule)) == 1


def test_a_rule_of_ones_own_can_ask_for_the_check():
    class Own(OneAtATime):
        needs = (Series("index", "any"),)

        def advise_one(self, data):
            data.steps.check_scale("The survey", data.latest("index"), ("its limit", 3))
            return 1.0

    assert doubts(Own())[0].startswith("The survey is 5 000, but its limit is 3.")


@pytest.mark.parametrize(
    ("rule", "header", "reading", "is_noted"),
    [
        (STICK, "index", None, True),
        (STICK, "ssb", TableFormat(columns={"index": "ssb"}), True),
        (THRESHOLD | {"threshold": 5e6}, "index", None, True),
        (STICK, "index_kt", None, False),
        (STICK, "SSB (t)", TableFormat(columns={"index": "SSB (t)"}), False),
        (STICK, "index", TableFormat(units={"index": "t"}), False),
        ("index-target", "index", None, False),
    ],
)
def test_a_missing_unit_is_noted_where_it_decides_the_advice(rule, header, reading, is_noted):
    report = advise(rule, DATA.rename(columns={"index": header}), 2021, reading=reading)
    assert any(f"the unit of '{header}'" in note for note in report.notes) == is_noted


def test_the_command_warns_beside_advice_from_a_table_with_no_tac(tmp_path):
    (tmp_path / "a.csv").write_text("year,assessed_biomass\n2024,1000\n")
    settings = ["--set", "harvest_rate=0.2", "--set", "reference=800000"]
    outcome = mse("advise", "hockey-stick", tmp_path / "a.csv", "--year", 2025, *settings)
    assert outcome.code == 0
    assert "assessed_biomass is 1 000, but reference is 800 000" in " ".join(outcome.out.split())
