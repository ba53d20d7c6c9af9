import numpy as np
import pytest

from mse_core import RandomStreams
from mse_sardine import SardineOneComponent, SardineTwoComponent


def past_of(model):
    return model.start(RandomStreams(1, np.arange(4000), range(2016, 2018), "model"))[1]


@pytest.mark.parametrize("kind", [SardineOneComponent, SardineTwoComponent])
def test_without_error_ten_years_of_surveys_are_the_history_times_the_bias(kind):
    past = past_of(kind(survey_cv=0))
    np.testing.assert_allclose(past["survey"], 0.749 * past["biomass"][-10:].sum(axis=1), rtol=1e-3)


def test_past_survey_errors_are_independent_with_the_stated_cv():
    past = past_of(SardineTwoComponent())
    errors = np.log(past["survey_west"] / (0.749 * past["biomass"][-10:, 0]))
    np.testing.assert_allclose(np.cov(errors), np.log(1 + 0.3**2) * np.eye(10), atol=0.007)
    np.testing.assert_allclose(errors.mean(axis=1), 0, atol=0.02)
