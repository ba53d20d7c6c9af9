import numpy as np
import pytest
from scipy import stats

from mse_allocation.beta_quantiles import beta_quantile


@pytest.mark.parametrize("size", [0.01, 2, 2.5, 12, 19, 1e4])
def test_the_table_agrees_with_scipy_and_no_value_depends_on_its_batch(size):
    random = np.random.default_rng(0)
    mean, deviate = random.uniform(size=2000), random.uniform(-5, 5, 2000)
    exact = stats.beta.ppf(stats.norm.cdf(deviate), mean * size, (1 - mean) * size)
    found = beta_quantile(mean, size, deviate)
    np.testing.assert_allclose(found, exact, rtol=0, atol=1.5e-6)
    assert np.array_equal(beta_quantile(mean[5:12], size, deviate[5:12]), found[5:12])


def test_a_mean_of_zero_or_one_has_no_spread():
    assert beta_quantile(np.array([0.0, 1.0]), 19, np.ones(2)).tolist() == [0, 1]
