import json

import numpy as np
import pytest
import typer
from typer.testing import CliRunner

from mse_core import DoubtfulInputWarning, InputError
from mse_core.tables import TableFormat, write_table
from mse_sardine import (
    FitOptions,
    SardineTwoComponent,
    bundled_draws,
    condition,
    read_assessment,
    read_draws,
)
from mse_sardine.commands.condition import condition_command
from mse_sardine.conditioning.estimation import Objective
from mse_sardine.conditioning.fitting import SeriesFit
from mse_sardine.conditioning.hindcasts import SardineHindcast
from mse_sardine.conditioning.robust_fit import robust_fit
from sardine_history import MATURITY, RATIO, observed_tables, simulated_truth
from sardine_models import project

TRUTH = simulated_truth()
ANCHOR = {"anchor_biomass": TRUTH["biomass"][-1]}


def test_exact_data_give_back_the_parameters_that_made_them():
    errors = ("biomass_sd", "spawning_sd", "recruits_sd", "anchor_sd", "survey_cv")
    options = FitOptions(**ANCHOR, **dict.fromkeys(errors, 0.001))
    draws = condition(read_assessment(**observed_tables(TRUTH)), options, draws=2).draws
    logits = np.log(TRUTH["movement"] / (1 - TRUTH["movement"]))[-10:]
    expected = {
        "movement_ratio": RATIO,
        "movement_mean": logits.mean(),
        "movement_sd": logits.std(ddof=1),
        "anchovy_numbers": TRUTH["anchovy_numbers"],
        "anchovy_survey_bias": 1_380_280 / TRUTH["anchovy_biomass"][:16].mean(),
    }
    for index, coast in enumerate(["west", "south"]):
        expected[f"{coast}_numbers"] = TRUTH["numbers"][index]
        expected[f"{coast}_maturity"] = MATURITY[index]
        expected[f"{coast}_biomass"] = TRUTH["biomass"][:, index]
    for name, value in expected.items():
        assert draws[name].mean(axis=0) == pytest.approx(value, rel=0.02), name
    # Until 2000 the west gives all the catch but the juveniles.
    adults = TRUTH["catch"] - np.minimum(0.05 * TRUTH["anchovy_catch"], 0.2 * TRUTH["catch"])
    harvest = [np.nan, *(adults[1:16] / TRUTH["biomass"][:15, 0])]
    assert draws["west_harvest_proportion"][0, :16] == pytest.approx(harvest, 0.02, nan_ok=True)
    assert draws["movement"][0, 1:] == pytest.approx(TRUTH["movement"][1:], abs=0.005)
    assert draws["west_recruits"][0, :-1] == pytest.approx(TRUTH["recruits"][:-1, 0], rel=0.01)


def test_draws_from_noisy_data_cover_the_truth_and_keep_correlations():
    assessment = read_assessment(**observed_tables(TRUTH, noise=1))
    result = condition(assessment, FitOptions(**ANCHOR), draws=25)
    draws = result.draws
    true = {
        "west_biomass": TRUTH["biomass"][:, 0],
        "south_biomass": TRUTH["biomass"][:, 1],
        "all_biomass": TRUTH["biomass"].sum(axis=1),
        "anchovy_biomass": TRUTH["anchovy_biomass"],
    }
    scores = [np.log(draws[k] / v).mean(0) / np.log(draws[k]).std(0) for k, v in true.items()]
    assert 0.7 < np.sqrt(np.mean(np.square(scores))) < 1.4
    fit = result.fits["two-component"]
    assert fit.chi_square == pytest.approx(fit.degrees_of_freedom, rel=0.35)
    assert result.warnings == []
    # The data fix the total better than its split, so the coasts must vary against each other.
    west, south = (draws[name] - draws[name].mean(0) for name in ("west_biomass", "south_biomass"))
    assert np.corrcoef(west.ravel(), south.ravel())[0, 1] < -0.2


def spoilt(table, column, change):
    tables = observed_tables(TRUTH)
    tables[table][column] = change(tables[table][column])
    return tables


def at(row, value):
    return lambda values: np.where(np.arange(len(values)) == row, value, values)


@pytest.mark.parametrize(
    ("table", "column", "change", "message"),
    [
        ("totals", "catch_t", at(3, np.nan), "row 5, column 'catch_t': the value is missing"),
        ("totals", "catch_t", at(3, -1), "row 5.*negative"),
        ("totals", "total_biomass_t", at(0, np.nan), "must cover 1984 to 2007"),
        ("components", "ssb_south_t", at(0, 0), "row 2.*above 0"),
        ("components", "recruits_west_billions", lambda v: v * 1e9, "in billions"),
        ("anchovy", "year", at(3, 1984), "1984 appears twice"),
        ("anchovy", "year", at(3, 1950), "no row for 1987"),
        ("west_survey", "year", lambda v: v - 50, "no value from 1984 to 2015"),
        ("totals", "catch_t", lambda v: v * 1000, "two-component fit .* Check the units"),
    ],
)
def test_unusable_series_are_refused(table, column, change, message):
    with pytest.raises(InputError, match=message):
        condition(read_assessment(**spoilt(table, column, change)), draws=1)


def best_biomass(tables, **options):
    hindcast = SardineHindcast(read_assessment(**tables), FitOptions(**ANCHOR, **options), 2)
    objective = Objective(hindcast)
    fit = robust_fit(objective, objective.plain_fit(), hindcast.options.tail_degrees)
    return objective.history(fit.parameters[:, None])["biomass"][..., 0]


def test_a_tenfold_slip_is_named_and_hardly_moves_the_fit():
    clean = best_biomass(observed_tables(TRUTH))
    tables = spoilt("totals", "total_biomass_t", lambda v: at(10, 10 * v[10])(v))
    with pytest.warns(DoubtfulInputWarning, match="row 12, column 'total_biomass_t'"):
        robust, normal = best_biomass(tables), best_biomass(tables, tail_degrees=1e6)
    assert robust == pytest.approx(clean, rel=0.15)
    assert (normal / clean).max() > 2


def test_only_the_named_years_of_west_spawning_biomass_are_left_out():
    tables = spoilt("components", "ssb_west_t", lambda v: at(17, v[17] / 2)(v))
    clean = best_biomass(observed_tables(TRUTH))
    assert np.array_equal(best_biomass(tables), clean)
    assert best_biomass(tables, unused_west_spawning_years=())[17, 0] < 0.9 * clean[17, 0]


def test_a_series_on_the_wrong_scale_brings_a_warning():
    assessment = read_assessment(**spoilt("west_survey", "biomass_t", lambda v: v * 10))
    result = condition(assessment, FitOptions(**ANCHOR), draws=1)
    assert any("west_survey" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    "change", [{"anchor_year": 2016}, {"movement_years": (2014, 2015)}, {"survey_cv": 0}]
)
def test_options_that_the_series_cannot_serve_are_refused(change):
    with pytest.raises(InputError, match=next(iter(change))):
        condition(read_assessment(**observed_tables(TRUTH)), FitOptions(**change))


@pytest.fixture
def command(tmp_path):
    app, arguments = typer.Typer(), ["--draws", "2", "--out", str(tmp_path / "mine.csv")]
    app.command()(condition_command)
    for name, table in spoilt("components", "ssb_west_t", at(5, np.nan)).items():
        write_table(tmp_path / f"{name}.csv", table)
        arguments += [f"--{name.replace('_', '-')}", str(tmp_path / f"{name}.csv")]
    return lambda *more: CliRunner().invoke(app, [*arguments, *more], catch_exceptions=False)


def test_the_command_writes_draws_that_remember_their_biology(command, tmp_path, monkeypatch):
    report = json.loads(command("--json", "--set", "adult_mortality=0.9").stdout)
    assert (
        report["models"]["two-component"]["series"]["west_spawning_biomass"]["years"] == 32 - 1 - 2
    )
    assert len(list(tmp_path.glob("mine-*.png"))) == 3
    monkeypatch.setattr("mse_core.plots.save_figure", lambda figure, path: None)  # It is slow.
    shown = command("--set", "adult_mortality=0.9")
    assert "Lag-1 r" in shown.stdout
    assert "leaves out the west spawning biomass of 2001, 2002" in shown.stderr
    draws = read_draws(tmp_path / "mine.csv")
    assert "adult_mortality" in SardineTwoComponent(draws=draws).layout.caveat
    assert "other" not in SardineTwoComponent(draws=draws, adult_mortality=0.9).layout.caveat


def test_own_headers_and_units_reach_whichever_table_has_them():
    tables = observed_tables(TRUTH)
    tables["west_survey"]["Acoustic"] = tables["west_survey"].pop("biomass_t") / 1000
    tables["totals"]["Landings (t)"] = tables["totals"].pop("catch_t")
    reading = TableFormat(
        columns={"biomass": "Acoustic", "catch": "Landings (t)"}, units={"biomass": "kt"}
    )
    found = read_assessment(**tables, reading=reading)
    assert found.west_survey == pytest.approx(0.749 * TRUTH["biomass"][:, 0])
    assert np.array_equal(
        [found.catch, found.anchovy_catch], [TRUTH["catch"], TRUTH["anchovy_catch"]]
    )


def test_the_command_refuses_mistakes_before_fitting(command, tmp_path):
    for arguments, message in [
        (("--set", "adult_mortalty=1"), "Did you mean 'adult_mortality'"),
        (("--set", "adult_mortality=high"), "adult_mortality must be a number"),
        (("--column", "biomas=Acoustic"), "--column biomas.*Did you mean 'biomass'"),
        (("--draws", "0"), "from 1 to 10,000"),
        (("--out", str(tmp_path / "a.txt")), r"\.nc or \.csv"),
        (("--out", str(tmp_path / "totals.csv")), "one of the input tables"),
    ]:
        with pytest.raises(InputError, match=message):
            command(*arguments)
    assert len(list(tmp_path.iterdir())) == 4


def test_the_bundled_draws_meet_the_published_biomass_of_2015():
    draws = bundled_draws()
    for stock, published in [("west", 142_000), ("south", 546_000), ("all", 688_000)]:
        assert np.median(draws[f"{stock}_biomass"][:, -1]) == pytest.approx(published, rel=0.1)


@pytest.fixture
def assessment(outside_data):
    return read_assessment(
        totals=outside_data / "data/sardine_assessment_2015.csv",
        components=outside_data / "data/sardine_two_component_2019.csv",
        west_survey=outside_data / "data/sardine_west_november_survey.csv",
        anchovy=outside_data / "data/anchovy_assessment_2015.csv",
    )


def test_the_bundled_draws_are_a_close_fit_to_the_assessment_that_can_be_remade(assessment):
    draws, remade = bundled_draws(), condition(assessment, draws=3).draws
    for total in (draws["west_biomass"] + draws["south_biomass"], draws["all_biomass"]):
        assert np.sqrt(np.mean(np.log(total / assessment.biomass) ** 2)) <= 0.2
    for name in ("west_biomass", "all_numbers", "anchovy_biomass", "west_recruitment_maximum"):
        assert remade[name] == pytest.approx(draws[name][:3], rel=0.02), name


MOMENTS = ("mean_log_error", "sd_log_error", "serial_correlation")


@pytest.mark.parametrize(
    ("residuals", "expected"),
    [
        # About their mean of 2 these are -2, -1, a gap, 1 and 2.
        ([0, 1, np.nan, 3, 4], (2, (10 / 3) ** 0.5, (2 + 2) / 10)),
        ([1, np.nan, 3], (2, 2**0.5, None)),
        ([np.nan, 0.5], (0.5, None, None)),
    ],
)
def test_a_fit_reports_the_mean_spread_and_correlation_of_its_residuals(residuals, expected):
    ones = np.ones(len(residuals))
    series = SeriesFit(name="a", observed=np.exp(residuals), fitted=ones, drawn=ones, assumed_sd=1)
    assert [series.summary()[name] for name in MOMENTS] == pytest.approx(expected)


def test_nine_simulated_surveys_often_have_the_errors_that_the_fit_found(assessment):
    found = condition(assessment, draws=1).summary()["two-component"]["series"]["west_survey"]
    _, run, _ = project(SardineTwoComponent(), found["years"], sims=4000)
    errors = np.log(run["survey_west"] / (0.749 * run["biomass"][:, 0]))
    assert errors.shape == (9, 4000)
    assert (errors.mean(), errors.std()) == pytest.approx((0, np.log(1.09) ** 0.5), abs=0.005)
    centred = errors - errors.mean(axis=0)
    correlation = (centred[1:] * centred[:-1]).sum(axis=0) / np.square(centred).sum(axis=0)
    simulated = [errors.mean(axis=0), errors.std(axis=0, ddof=1), correlation]
    for name, values in zip(MOMENTS, simulated, strict=True):
        assert 0.025 < np.mean(values > found[name]) < 0.975, name
