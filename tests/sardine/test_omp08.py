import itertools

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mse_core import InputError, Steps
from mse_core.parameters import describe_parameters
from mse_sardine import Omp08
from sardine_rules import INPUTS_2008, anchovy_kt, apply_rule, directed_kt, tab_kt

betas = st.floats(0, 0.5)
scales = st.floats(0.001, 5)
previous_tacs = st.floats(0, 700_000)
SURVEYS_KT = [0, 40, 62.5, 63, 100, 150, 249, 250, 251, 399, 400, 500, 799, 800, 801, 2000, 9000]
PREVIOUS_KT = [0, 50, 90, 112.5, 162, 254, 256, 329, 331, 600]


@attrs.define
class Working(Steps):
    values: dict = attrs.Factory(dict)
    named: set = attrs.Factory(set)

    def record(self, label, value, unit="t"):
        self.values[label] = np.asarray(value).item()
        return value

    def branch(self, label, applies, parameters=()):
        if applies.any():
            self.named.update(parameters)
        return applies

    def value(self, words):
        (found,) = (value for label, value in self.values.items() if words in label)
        return found


def outputs(advice):
    return [advice.tac.item(), *(limit.item() for limit in advice.limits.values())]


def test_advice_and_working_for_2008_are_the_papers():
    working = Working()
    advice = apply_rule(Omp08(), working)
    assert advice.tac == pytest.approx(90_776, abs=0.5)
    assert advice.limits["anchovy_tac"] == 247_500
    assert advice.limits["sardine_tab"] == pytest.approx(28_565.9, abs=0.05)
    assert working.value("(A.1)") == pytest.approx(29_003, abs=0.5)
    assert working.value("TAC*, the") == 90_000
    assert working.value("(A.3)") == pytest.approx(38_097, abs=0.5)
    assert working.value("γ, the") == pytest.approx(0.101276, abs=5e-7)


@given(betas, scales)
def test_directed_tac_agrees_with_the_rule_written_case_by_case(beta, scale):
    survey, previous = np.array(list(itertools.product(SURVEYS_KT, PREVIOUS_KT))).T
    rule = Omp08(beta=beta, scale=scale)
    advice = apply_rule(rule, sardine_survey=1000 * survey, sardine_tac=1000 * previous)
    expected = [
        1000 * scale * directed_kt(*case, beta)
        for case in zip(survey, previous / scale, strict=True)
    ]
    assert advice.tac == pytest.approx(expected, rel=1e-12)


@given(st.floats(0, 3), st.floats(0, 6000))
def test_anchovy_tac_and_tab_agree_with_the_rule_written_case_by_case(alpha, sardine_survey):
    survey, previous = np.array(list(itertools.product(SURVEYS_KT, PREVIOUS_KT))).T
    limits = apply_rule(
        Omp08(anchovy_alpha=alpha),
        sardine_survey=1000 * sardine_survey,
        anchovy_survey=1000 * survey,
        anchovy_tac=1000 * previous,
    ).limits
    expected = np.array([anchovy_kt(*case, alpha) for case in zip(survey, previous, strict=True)])
    assert limits["anchovy_tac"] == pytest.approx(1000 * expected, rel=1e-12)
    assert limits["sardine_tab"] == pytest.approx(1000 * tab_kt(sardine_survey, expected))


@given(betas, scales | st.just(0), previous_tacs)
def test_no_step_in_either_survey(beta, scale, previous):
    # The grid holds each threshold and the points 50 t either side. No slope is above 3.
    survey = np.arange(0, 1_200_000, 50.0)
    advice = apply_rule(
        Omp08(beta=beta, scale=scale),
        sardine_survey=survey,
        anchovy_survey=survey,
        sardine_tac=previous,
        anchovy_tac=previous,
    )
    assert np.abs(np.diff(advice.tac)).max() <= 3 * 50 * scale
    for limit in advice.limits.values():
        assert np.abs(np.diff(limit)).max() <= 3 * 50


@given(betas, scales, st.sampled_from(SURVEYS_KT))
def test_no_step_in_the_previous_tac(beta, scale, survey):
    previous = np.arange(0, 1_400_000, 100.0)
    advice = apply_rule(
        Omp08(beta=beta, scale=scale),
        sardine_survey=1000 * survey,
        sardine_tac=previous,
        anchovy_tac=previous,
    )
    assert np.abs(np.diff(advice.tac)).max() <= 80.001
    assert np.abs(np.diff(advice.limits["anchovy_tac"])).max() <= 75.001


def test_the_lower_bound_of_a2_is_not_the_tac():
    advice = apply_rule(Omp08(beta=0.5), sardine_survey=700_000, sardine_tac=100_000)
    assert advice.tac == 350_000


@given(betas, scales, st.lists(st.floats(0, 6e6), min_size=5, max_size=5))
def test_a_scaled_series_of_tacs_is_scaled_once(beta, scale, surveys):
    plain, scaled = 300_000, scale * 300_000
    for survey in surveys:
        plain = apply_rule(Omp08(beta=beta), sardine_survey=survey, sardine_tac=plain).tac
        rule = Omp08(beta=beta, scale=scale)
        scaled = apply_rule(rule, sardine_survey=survey, sardine_tac=scaled).tac
        assert scaled == pytest.approx(scale * plain)


@pytest.mark.parametrize(("scale", "expected"), [(0.5, 0.8 * 90_000), (0.1, 0.8 * 25_500), (0, 0)])
def test_a_tac_from_before_the_rule_counts_up_to_the_scaled_two_tier_threshold(scale, expected):
    advice = apply_rule(Omp08(scale=scale), sardine_survey=800_000, sardine_tac=90_000)
    assert advice.tac == pytest.approx(expected)
    assert outputs(advice)[1:] == outputs(apply_rule(Omp08(), sardine_survey=800_000))[1:]


def test_each_species_has_its_own_flag():
    steps = Steps()
    surveys = [249_999, 250_000, 399_999, 400_000]
    apply_rule(Omp08(), steps, sardine_survey=surveys, anchovy_survey=surveys)
    assert steps.flags["exceptional_circumstances"].tolist() == [True, False, False, False]
    assert steps.flags["anchovy_exceptional_circumstances"].tolist() == [True, True, True, False]


def test_a_simulation_is_unaffected_by_a_neighbour_in_exceptional_circumstances():
    rule = Omp08(exceptional_power=1.7, closure_fraction=0.1)
    together = apply_rule(rule, sardine_survey=[100_000, 250_000, 333_333]).tac
    assert together[1:].tolist() == apply_rule(rule, sardine_survey=[250_000, 333_333]).tac.tolist()


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, set()),
        ({"sardine_tac": 400_000}, {"two_tier_threshold"}),
        ({"anchovy_tac": 130_000}, {"anchovy_min_tac"}),
        ({"sardine_survey": 2e5, "sardine_tac": 4e5}, {"closure_fraction", "exceptional_power"}),
        ({"sardine_survey": 50_000}, {"closure_fraction"}),
        (
            {"anchovy_survey": 300_000},
            {"closure_fraction", "exceptional_power", "anchovy_exceptional_threshold"},
        ),
        (
            {"anchovy_survey": 50_000, "anchovy_tac": 130_000},
            {"closure_fraction", "anchovy_exceptional_threshold"},
        ),
    ],
)
def test_assumed_defaults_matter_only_in_their_own_branches(changes, expected):
    working = Working()
    usual = outputs(apply_rule(Omp08(), working, **changes))
    assumed = {
        info.name: info.default
        for info in describe_parameters(Omp08)
        if info.origin.basis == "assumed"
    }
    moving = {
        name
        for name, default in assumed.items()
        for factor in (0.99, 1.01)
        if outputs(apply_rule(Omp08(**{name: factor * default}), **changes)) != usual
    }
    assert moving | (working.named & assumed.keys()) == expected


def test_usual_ranges_hold_the_real_inputs_but_not_the_same_in_thousands():
    for series in Omp08().needs:
        low, high = series.usual
        assert 10 * INPUTS_2008[series.name] / 1000 < low < INPUTS_2008[series.name] < high


@pytest.mark.parametrize(
    "wrong",
    [
        {"beta": 11.1},
        {"scale": -1},
        {"min_tac": 600_000},
        {"anchovy_max_tac": 600},
        {"stability_threshold": 800},
        {"closure_fraction": 1},
    ],
)
def test_impossible_parameters_are_refused_by_name(wrong):
    with pytest.raises(InputError, match=next(iter(wrong))):
        Omp08(**wrong)
