import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mse_core import Steps, advise
from mse_sardine import Omp08, TwoAreaFixed, TwoAreaSurvey, TwoAreaWestCap
from sardine_rules import INPUTS_2008, apply_rule

CANDIDATES = [TwoAreaFixed, TwoAreaSurvey, TwoAreaWestCap]
surveys = st.floats(0, 3e6)


def surveyed(west, south):
    return {
        "sardine_survey_west": west,
        "sardine_survey_south": south,
        "sardine_survey": np.add(west, south),
    }


@pytest.mark.parametrize("candidate", CANDIDATES)
@given(surveys, surveys, st.floats(0, 0.5), st.floats(0, 3))
def test_the_coasts_add_up_to_omp08(candidate, west, south, beta, scale):
    rule = candidate(beta=beta, scale=scale)
    advice = apply_rule(rule, **surveyed(west, south))
    whole = apply_rule(Omp08(beta=beta, scale=scale), **surveyed(west, south))
    assert tuple(advice.tac) == rule.areas == ("west", "south")
    assert min(advice.tac.values()) >= 0
    assert sum(advice.tac.values()) == pytest.approx(whole.tac)
    assert advice.limits == whole.limits


@pytest.mark.parametrize("candidate", CANDIDATES)
@given(surveys, surveys, st.floats(0, 3))
def test_scale_multiplies_the_tac_of_each_coast(candidate, west, south, scale):
    plain = apply_rule(candidate(), sardine_tac=200_000, **surveyed(west, south)).tac
    scaled = apply_rule(
        candidate(scale=scale), sardine_tac=scale * 2e5, **surveyed(west, south)
    ).tac
    for area in plain:
        assert scaled[area] == pytest.approx(scale * plain[area], abs=1e-6)


def test_fixed_shares_of_the_tac_for_2008():
    tac = apply_rule(TwoAreaFixed(west_share=0.25)).tac
    assert tac["west"] == pytest.approx(22_694, abs=0.5)
    assert tac["south"] == pytest.approx(68_082, abs=0.5)


def test_the_survey_sets_the_shares():
    tac = apply_rule(TwoAreaSurvey(beta=0.2), **surveyed([3e5, 0, 1e6, 0], [7e5, 1e6, 0, 0])).tac
    assert tac["west"] == pytest.approx([60_000, 0, 200_000, 0])
    assert tac["south"] == pytest.approx([140_000, 200_000, 0, 0])


@pytest.mark.parametrize(
    ("moved", "south"), [(1, [2e5, 1.8e5, 8e4]), (0.5, [1.4e5, 1.3e5, 8e4]), (0, [8e4, 8e4, 8e4])]
)
def test_the_cap_binds_only_when_the_west_survey_is_low(moved, south):
    steps = Steps()
    rule = TwoAreaWestCap(beta=0.2, west_share=0.6, max_west_harvest=0.2, moved_south=moved)
    tac = apply_rule(rule, steps, **surveyed([0, 1e5, 7e5], [1e6, 9e5, 3e5])).tac
    assert tac["west"] == pytest.approx([0, 20_000, 120_000])
    assert tac["south"] == pytest.approx(south)
    assert steps.flags["west_capped"].tolist() == [True, True, False]
    assert steps.flags.keys() == rule.flags.keys()


@pytest.mark.parametrize(
    ("candidate", "west", "south", "doubtful"),
    [
        (TwoAreaSurvey, 100_000, 400_400, False),
        (TwoAreaSurvey, 100_000, 40_000, True),
        (TwoAreaWestCap, 100_000, 400_000, False),
        (TwoAreaWestCap, 1_000_000, 400_000, True),
    ],
)
def test_advice_shows_coastal_surveys_that_contradict_the_total(candidate, west, south, doubtful):
    given = INPUTS_2008 | surveyed(west, south) | {"sardine_survey": 500_000}
    table = {"year": [2007]} | {f"{name}_t": [value] for name, value in given.items()}
    steps = advise(candidate(), table, 2008).steps
    assert [step.applies for step in steps if step.label.startswith("Check")] == [doubtful]
