from typing import Literal

import attrs
import numpy as np
import pytest

from mse_core import ManagementProcedure, PluginError, Series, advise, parameter, published
from toys import Rule

IN_2007 = {
    "year": 2007,
    "sardine_survey_t": 260_685,
    "anchovy_survey_t": 2_507_501,
    "sardine_tac_t": 162_436,
    "anchovy_tac_t": 386_942,
}
SURVEYS = {"year": [2005, 2006, 2007], "survey_t": [900, 1000, 1400]}


def named(procedure, table):
    return {default.name for default in advise(procedure, table, 2008).assumed}


@pytest.mark.parametrize(
    ("settings", "changes", "expected"),
    [
        ({}, {}, set()),
        ({}, {"sardine_tac_t": 254_000}, set()),
        ({}, {"sardine_tac_t": 255_000}, {"two_tier_threshold"}),
        ({}, {"sardine_tac_t": 400_000}, {"two_tier_threshold"}),
        ({"two_tier_threshold": 255_000}, {"sardine_tac_t": 400_000}, set()),
        ({}, {"anchovy_tac_t": 130_000}, {"anchovy_min_tac"}),
        ({}, {"sardine_survey_t": 200_000}, {"closure_fraction", "exceptional_power"}),
        ({}, {"sardine_survey_t": 50_000}, {"closure_fraction"}),
        ({"kind": "two-area-fixed"}, {}, {"west_share"}),
    ],
)
def test_only_the_defaults_that_affect_this_answer_are_named(settings, changes, expected):
    table = {header: [value] for header, value in (IN_2007 | changes).items()}
    assert named({"kind": "omp08", **settings}, table) == expected


@attrs.frozen
class Outsider(ManagementProcedure):
    rate: float = parameter(0.1, origin=published("a paper"))
    weights: tuple[float, float] = parameter((0.0, 1.0), at_least=0, at_most=1)
    years: int = parameter(3, at_least=1)
    average: Literal["mean", "median"] = parameter("mean")
    offset: float = 0.0
    cap: float = parameter(112.0)
    rounded: bool = parameter(False, origin=published("a paper"))
    unused: bool = parameter(True)
    label: str = parameter("draft")

    needs = (Series("survey"),)

    def advise(self, data):
        index = getattr(np, self.average)(data.recent("survey", self.years), axis=0)
        tac = np.minimum(self.rate * self.weights[1] * index + self.offset, self.cap)
        return np.round(tac) if self.rounded else tac


def test_every_type_of_default_is_tried():
    assert named(Outsider(), SURVEYS) == {"weights", "years", "average", "offset"}
    assert named(Outsider(years=1), SURVEYS) == {"cap"}


def test_rounding_does_not_hide_a_default():
    assert named(Outsider(years=1, rounded=True), SURVEYS) == {"cap"}


def test_a_default_that_chooses_the_data_is_named():
    assert named({"kind": "harvest-rate", "rate": 0.1}, SURVEYS) == {"index", "lag"}


def test_a_branch_must_name_real_parameters():
    rule = Rule(lambda data: 1.0 * data.steps.branch("closed", np.array([True]), ["functoin"]))
    with pytest.raises(PluginError, match="Did you mean 'function'"):
        advise(rule, SURVEYS, 2008)
