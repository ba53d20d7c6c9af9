"""Each rule against a calculation by hand, with gaps and with bad settings."""

import numpy as np
import pytest

from mse_core import InputError, advise
from rule_advice import raised, table, tac_of

NA = np.nan
pytestmark = pytest.mark.filterwarnings("ignore::mse_core.DoubtfulInputWarning")


@pytest.mark.parametrize(
    ("index", "settings", "expected"),
    [
        ([2, 3, 4, 3.2, 3.4], {}, 1100),
        ([2, 3, 4, 3.2, 3.4], {"buffer": True}, 880),
        ([2, NA, 4, 3.3, NA], {}, 1100),
        ([3, 3.2, 3.4], {}, 1100),
        ([2, 3, 4, 6, 6], {}, 1200),
        ([2, 3, 4, 1, 1], {"buffer": True}, 640),
    ],
)
def test_two_over_three(index, settings, expected):
    assert tac_of("ices-2-over-3", table(2020, index=index), 2022, **settings) == pytest.approx(
        expected
    )


@pytest.mark.parametrize(
    ("trigger", "expected"),
    [(3.0, 700), (4.0, 1000 * 0.75 * 0.75 * 0.5), ([2016, 2018], 1000 * 0.75 * (3 / 5.6) * 0.5)],
)
def test_the_stability_clause_holds_only_at_or_above_the_trigger(trigger, expected):
    data = table(2020, index=[4, 4, 4, 3, 3])
    assert tac_of("ices-rb", data, 2022, index_trigger=trigger) == pytest.approx(expected)


def test_rfb_multiplies_its_parts():
    data = table(2020, index=[1, 2, 2, 2, 2.1, 2.3], mean_length=[40, 27])
    assert tac_of("ices-rfb", data, 2022, reference_length=30) == pytest.approx(
        1000 * 1.1 * 0.9 * 0.95
    )


def test_chr_takes_its_rate_from_the_years_with_long_fish():
    data = table(
        2020,
        index=[1, 2, 4, 4, 4],
        catch=[400, 1200, 9000, 50, 70],
        mean_length=[30, 31, 29, NA, 1],
    )
    assert tac_of("ices-chr", data, 2022, reference_length=30) == pytest.approx(4 * 500 * 0.5)
    assert tac_of("ices-chr", data, 2022, harvest_rate=[2017, 2017]) == pytest.approx(1200)
    assert tac_of("ices-chr", data, 2022, harvest_rate=450) == pytest.approx(900)
    report = advise({"kind": "ices-chr", "reference_length": 50}, data, 2022)
    assert (report.advice["tac"], raised(report)) == (1000, {"tac_repeated"})


def test_the_slope_is_that_of_least_squares_through_the_years_that_exist():
    slope = np.polyfit([0, 1, 3, 4], np.log([5, 7, 6, 9]), 1)[0]
    data = table(2020, index=[100, 5, 7, NA, 6, 9])
    assert tac_of("index-slope", data, 2021) == pytest.approx(1000 * (1 + 0.4 * slope))


@pytest.mark.parametrize(("index", "share"), [(4, 0.125), (8, 0.5), (15, 1), (22, 1.5)])
def test_index_target(index, share):
    data = table(2020, index=[index] * 5, catch=[9000, 400, 500, 600, 700, 800])
    assert tac_of("index-target", data, 2021, reference_index=10) == pytest.approx(600 * share)


@pytest.mark.parametrize(
    ("ratio", "step"),
    [(0.49, 0.5), (0.5, 0.75), (0.75, 1), (1.149, 1), (1.15, 1.15), (1.45, 1.45), (3, 1.85)],
)
def test_a_step_begins_at_its_edge(ratio, step):
    data = table(2020, index=[0.7 * ratio] * 3)
    tac = tac_of("index-steps", data, 2021, reference_index=0.7, reference_catch=100)
    assert tac == pytest.approx(100 * step)


@pytest.mark.parametrize(("biomass", "tac"), [(0, 0), (200, 0), (201, 80.5), (900, 300)])
def test_threshold(biomass, tac):
    rule = {"threshold": 200, "harvest_rate": 0.5, "intercept": -20, "max_tac": 300}
    assert tac_of("threshold", table(2020, index=[biomass]), 2021, **rule) == pytest.approx(tac)


def test_a_multiplier_cannot_lift_the_tac_above_a_cap():
    data = table(2020, index=[4, 4, 4, 4, 4])
    rule = {"threshold": 1, "harvest_rate": 50, "max_tac": 250}
    assert tac_of("threshold", data, 2021, multiplier=1.1, **rule) == pytest.approx(220)
    assert tac_of("threshold", data, 2021, multiplier=1.5, **rule) == 250
    assert tac_of("ices-2-over-3", data, 2022, multiplier=5) == 1200
    assert tac_of("ices-rb", data, 2022, multiplier=5, index_trigger=1) == 1200


@pytest.mark.parametrize(
    ("biomass", "ices", "forty_ten"), [(50, 0.5, 0), (250, 12.5, 25), (2000, 400, 400)]
)
def test_hockey_stick(biomass, ices, forty_ten):
    data, rule = table(2020, assessed_biomass=[biomass]), {"harvest_rate": 0.2, "reference": 1000}
    assert tac_of("hockey-stick", data, 2021, **rule) == pytest.approx(ices)
    assert tac_of("hockey-stick", data, 2021, low=0.1, high=0.4, **rule) == pytest.approx(forty_ten)


@pytest.mark.parametrize(("gap", "tac", "flags"), [(4, 50, set()), (5, 1000, {"tac_repeated"})])
def test_an_older_value_stands_in_for_four_years(gap, tac, flags):
    rule = {"kind": "threshold", "threshold": 1, "harvest_rate": 0.5}
    report = advise(rule, table(2020, index=[70, 100]), 2021 + gap)
    assert (report.advice["tac"], raised(report)) == (tac, {"index_missing", *flags})


@pytest.mark.parametrize("kind", ["ices-2-over-3", "ices-rb", "index-slope"])
def test_with_no_trend_to_read_the_tac_is_repeated_and_no_limit_binds(kind):
    report = advise({"kind": kind, "lag": 1}, table(2020, index=[1, NA, NA, NA, NA, 5]), 2021)
    assert (report.advice["tac"], raised(report)) == (1000, {"tac_repeated"})
    assert not any(step.applies for step in report.steps if step.kind.startswith("at "))


def test_a_zero_that_stays_zero_is_flagged():
    report = advise("ices-rb", table(2020, index=[1, 1, 1, 5, 5]).assign(tac_t=0), 2022)
    assert (report.advice["tac"], raised(report)) == (0, {"stuck_at_zero"})


def test_advice_names_a_level_that_would_roll_forward():
    data = table(2020, index=[1, 2, 2, 2, 2, 2])
    assert "index_trigger" in [each.name for each in advise("ices-rb", data, 2022).assumed]
    fixed = advise({"kind": "ices-rb", "index_trigger": [2015, 2020]}, data, 2022)
    assert "index_trigger" not in [each.name for each in fixed.assumed]


def test_later_advice_keeps_the_trigger_of_the_first_decision():
    data = table(2020, index=[2, 2, 2, 1, 1])
    report = advise("ices-rb", data, 2022, first_decision=2020)
    assert report.advice["tac"] == pytest.approx(1000 * 0.5 * (1 / 2.8) * 0.5)
    assert "index_trigger" not in [each.name for each in report.assumed]


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ({"kind": "ices-rb", "index": "missed"}, "is zero, and must be above zero"),
        ({"kind": "ices-rb", "index_trigger": [2020, 2016]}, r"must be \[first, last\]"),
        ({"kind": "ices-rb", "index_trigger": [2016, 2021]}, "only 2016 to 2020 can be known"),
        ({"kind": "ices-rb", "index_trigger": [2010, 2020]}, "only 2016 to 2020 can be known"),
        ({"kind": "ices-chr"}, "give harvest_rate"),
        ({"kind": "index-target", "target": 0.5}, "target must be above limit"),
        ({"kind": "index-target"}, "past catch, but there is none"),
        ({"kind": "index-steps", "edges": [1, 2]}, "2 edges need 3 steps"),
        ({"kind": "index-steps", "edges": [2, 1], "steps": [1, 2, 3]}, "edges must rise"),
        ({"kind": "hockey-stick", "harvest_rate": 1, "reference": 1, "low": 1}, "above low"),
    ],
)
def test_refusals(rule, message):
    data = table(2020, index=[1, 2, 3, 4, 5], missed=[1, 2, 3, 0, 5], catch=[5] + [NA] * 9)
    with pytest.raises(InputError, match=message):
        advise(rule, data, 2022)


def test_only_the_column_that_is_needed_is_asked_for():
    rule = {"kind": "hockey-stick", "harvest_rate": 0.2, "reference": 1000}
    with pytest.raises(InputError, match=r"there is no column assessed_biomass\. "):
        advise(rule, {"year": [2024], "ssb_t": [900]}, 2025)
