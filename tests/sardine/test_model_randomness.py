import math

import numpy as np
import pytest

from mse_core import RandomStreams
from mse_sardine import SardineOneComponent, SardineTwoComponent, bundled_draws
from sardine_models import one_draw, project

MODELS = [SardineTwoComponent, SardineOneComponent]


def moments(series):
    """The mean, spread and lag-1 correlation of (year, sim)."""
    correlation = np.corrcoef(series[1:].ravel(), series[:-1].ravel())[0, 1]
    return series.mean(), series.std(), correlation


def logit(share):
    return np.log(share / (1 - share))


def known_model():
    changes = {"movement_mean": -0.4, "movement_sd": 0.7, "movement_correlation": 0.3}
    changes |= {"movement_residual": 1.0, "anchovy_survey_bias": 0.6}
    for stock, curve in [("west", (17, 1, 0.8, 0.5, -1)), ("south", (3, 1, 1.0, -0.2, 0))]:
        names = ("maximum", "spawners", "sd", "correlation", "residual")
        changes |= {f"{stock}_recruitment_{k}": v for k, v in zip(names, curve, strict=True)}
    return SardineTwoComponent(draws=one_draw(**changes))


@pytest.fixture(scope="module")
def known():
    return project(known_model(), 25, sims=4000)[1]


def test_recruitment_has_the_curve_as_its_median_and_the_stated_residuals(known):
    west, south = np.log(known["recruits"][8:]).swapaxes(0, 1)
    assert moments(west) == pytest.approx((math.log(17), 0.8, 0.5), abs=0.02)
    assert moments(south) == pytest.approx((math.log(3), 1.0, -0.2), abs=0.02)
    assert np.corrcoef(west.ravel(), south.ravel())[0, 1] == pytest.approx(0, abs=0.02)


def test_movement_has_the_stated_logit(known):
    assert moments(logit(known["movement"][8:])) == pytest.approx((-0.4, 0.7, 0.3), abs=0.02)


def test_residuals_carry_on_from_the_history():
    _, known, _ = project(known_model(), 1, sims=50_000)
    # The last fitted recruits are those of 2014, and the last movement that of 2015.
    assert np.log(known["recruits"][0, 0] / 17).mean() == pytest.approx(-(0.5**2), abs=0.012)
    assert logit(known["movement"][0]).mean() == pytest.approx(-0.4 + 0.3, abs=0.012)


def test_surveys_have_their_bias_as_median_and_independent_errors(known):
    west = known["survey_west"] / known["biomass"][:, 0]
    south = known["survey_south"] / known["biomass"][:, 1]
    anchovy = known["anchovy_survey"] / known["anchovy_biomass"]
    for ratio, bias, cv in [(west, 0.749, 0.3), (south, 0.749, 0.3), (anchovy, 0.6, 0.2)]:
        assert np.median(ratio) == pytest.approx(bias, rel=0.005)
        assert ratio.std() / ratio.mean() == pytest.approx(cv, abs=0.003)
        assert moments(np.log(ratio))[2] == pytest.approx(0, abs=0.015)
    assert np.corrcoef(west.ravel(), south.ravel())[0, 1] == pytest.approx(0, abs=0.015)


def test_the_bundled_future_resembles_the_fitted_past():
    draws = bundled_draws()
    _, run, _ = project(SardineTwoComponent(), 20, sims=2000)
    years = np.array(draws.years)
    usual = (years > 1984) & (years < 2015) & ((years < 2000) | (years > 2002))
    past_and_future = [
        (np.log(draws["west_recruits"][:, usual]), np.log(run["recruits"][:, 0])),
        (np.log(draws["anchovy_biomass"]), np.log(run["anchovy_biomass"])),
        (logit(draws["movement"][:, -10:]), logit(run["movement"])),
    ]
    for past, future in past_and_future:
        assert np.median(future) == pytest.approx(np.median(past), abs=0.25)
        spread = np.median(past.std(axis=1, ddof=1))
        assert np.median(future.std(axis=0, ddof=1)) == pytest.approx(spread, rel=0.2)


def test_resampled_movement_picks_evenly_from_the_draws_own_years():
    model = SardineTwoComponent(movement="resampled", movement_years=(2010, 2013))
    _, run, _ = project(model, 400, sims=3)
    picks = RandomStreams(1, np.arange(3), range(2016, 2017)).draw_indices(len(bundled_draws()))
    for sim, draw in enumerate(picks):
        shares, counts = np.unique(run["movement"][:, sim], return_counts=True)
        assert shares == pytest.approx(np.sort(bundled_draws()["movement"][draw, 26:30]))
        assert counts.min() > 70


@pytest.mark.parametrize("model", MODELS)
def test_the_projection_joins_the_history_without_a_jump(model):
    past, run, _ = project(model(), 1, sims=1000, catch=90_000 / len(model.components))
    for name in ("biomass", "spawning_biomass", "anchovy_biomass"):
        first_step = np.median(np.log(run[name][0] / past[name][-1]), axis=-1)
        recent_steps = np.diff(np.log(past[name][-11:]), axis=0).std(axis=(0, -1))
        assert (abs(first_step) < 1.5 * recent_steps).all(), name
    assert np.median(past["survey"] / past["biomass"][-1].sum(axis=0)) == pytest.approx(
        0.749, rel=0.05
    )


@pytest.mark.parametrize(
    "model",
    [
        SardineOneComponent,
        SardineTwoComponent,
        lambda: SardineTwoComponent(movement="constant", recruitment="beverton-holt"),
        lambda: SardineTwoComponent(movement="resampled", move_shortfall=True),
    ],
)
def test_a_simulation_is_the_same_alone_and_in_a_shorter_run(model):
    model, fishing = model(), {"catch": 120_000, "anchovy_tac": 3e5, "tab": 2e4}
    _, together, _ = project(model, 12, sims=40, **fishing)
    for sim in (0, 17, 39):
        _, alone, _ = project(model, 9, sims=[sim], **fishing)
        for name, values in alone.items():
            assert np.array_equal(values, together[name][:9, ..., [sim]]), name
