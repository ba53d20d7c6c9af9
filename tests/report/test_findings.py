"""What the page says. Runs keep only statistics, so that few figures are drawn."""

import math

import attrs
import numpy as np
import pytest

from mse_core import Meaning, PerformanceStatistic, Regret, Trial, Tuning, run, write_report
from mse_standard import ConstantCatch, Mean, NoCatch, Risk
from report_studies import STATISTICS, STEADY, Page, study
from toys import Pond, Rule


@pytest.fixture
def page_of(tmp_path):
    def page(*arguments, **settings):
        results = run(study(*arguments, **settings), statistics_only=True)
        return Page(write_report(results, tmp_path / "report.html"))

    return page


def by_simulation(*tacs):
    """A rule that gives each of a few simulations its own TAC, however many are rehearsed."""
    return Rule(lambda data: np.resize(np.array(tacs, float), len(data.latest("survey"))))


def test_a_clear_difference_is_stated_and_marked(page_of):
    page = page_of()
    assert "higher under heavy" in page.findings[0]
    assert "lower under light" in page.findings[1]
    assert "With no catch it is" in page.findings[1]
    assert [cell[0] for cell in page.row("mean_catch (t)")] == ["▽", "★", "0"]
    assert [cell[0] for cell in page.row("risk")] == ["★", "▽", "0"]


def test_a_difference_within_noise_is_not_claimed(page_of):
    # The differences are +11 and -9: a mean of 1 with an error of 10 / √99 = 1.005.
    page = page_of({"a": ConstantCatch(tac=20), "b": by_simulation(31, 11)}, {"t": Trial(STEADY)})
    assert "higher" not in page.findings[0]
    # 100 (2.8 × 1.005)² = 792, rounded up.
    assert "within Monte Carlo noise; about 800 simulations" in page.findings[0]
    assert page.row("b − a")[0] == "1.0 ±1.0 | within noise; needs about 800 simulations"
    assert "no true difference, one in twenty still seems clear" in page.text
    assert "★" not in page.text


def test_a_runner_up_within_noise_shares_first_place(page_of):
    procedures = {"a": ConstantCatch(tac=20), "b": by_simulation(31, 11), "c": ConstantCatch(tac=5)}
    page = page_of(procedures, {"t": Trial(STEADY)})
    assert "higher under b" in page.findings[0]
    assert "cannot tell b from a." in page.findings[0]
    assert [cell[0] for cell in page.row("mean_catch (t)")] == ["★", "★", "▽"]


def test_rounding_is_no_difference(page_of):
    procedures = {"a": ConstantCatch(tac=20), "b": ConstantCatch(tac=20 + 1e-12)}
    page = page_of(procedures, {"t": Trial(STEADY)})
    assert page.findings[0].startswith("It is 20.0")
    assert page.row("b − a")[0] == "0 ±0 | no difference seen"
    assert "★" not in page.text


def test_one_simulation_supports_no_comparison(page_of):
    page = page_of(trials={"a": Trial(Pond()), "b": Trial(STEADY)}, sims=1)
    assert "errors are unknown" in page.text
    assert page.findings[0].startswith("It runs from 120 t under heavy to 20.0 t under light.")
    assert "★" not in page.text
    assert "Between procedures" not in page.text


def test_a_risk_of_zero_is_not_called_certain(page_of):
    page = page_of({"light": ConstantCatch(tac=1)}, {"t": Trial(STEADY)})
    assert page.row("risk") == ["†0 ±0"]
    # (1 - 0.0295)^100 = 0.05.
    assert "not mean certainty" in page.findings[1]
    assert "up to 0.03 (95% bound)" in page.findings[1]
    assert "There is no no-catch procedure" in page.text


def test_the_reference_set_is_weighted_and_robustness_trials_stay_out(page_of):
    def pond(capacity, **settings):
        return Trial(attrs.evolve(STEADY, capacity=capacity), **settings)

    trials = {"odd": pond(9000, role="robustness"), "a": pond(1000, weight=3), "b": pond(2000)}
    statistics = STATISTICS | {"size": Mean(variable="biomass")}
    procedures = {"trickle": ConstantCatch(tac=1e-9)}
    page = page_of(procedures, trials, statistics=statistics, headline=("mean_catch", "size"))
    assert page.findings[1].startswith("It is 1,250")
    assert "in trial odd (outside the reference set)" in page.findings[2]
    assert page.row("b − odd")[1].startswith("-7,000")
    assert page.text.index("Reference trials") < page.text.index("Robustness trials")


def test_regret_names_the_safe_tuning_and_its_cost(page_of):
    # One year leaves capacity less catch: 700 t allows a catch of 300 t, or of 100 t.
    trials = {"big": Trial(STEADY), "small": Trial(attrs.evolve(STEADY, capacity=800))}
    page = page_of(
        {"rule": ConstantCatch(tac=1), "closed": NoCatch()},
        trials,
        years=1,
        statistics=STATISTICS | {"left": Mean(variable="biomass")},
        tuning={"rule": Tuning(parameter="tac", between=(0, 500), statistic="left", target=700)},
        regret=Regret(procedure="rule"),
    )
    tuning, regret = page.findings[-2:]
    assert tuning.startswith("The run tuned rule to a target left of 700. A fresh seed agrees")
    assert page.row("rule")[0] == "tac = 200"
    assert "tuned for big but small is true, left breaks its limit by 200" in regret
    assert "The tuning for small (tac = 100) meets the limit under every hypothesis" in regret
    assert "forgoes up to 200" in regret
    assert regret.endswith("(if big is true).")
    assert page.row("big")[1].startswith("✗200")


@attrs.frozen
class MeanIfFished(PerformanceStatistic):
    """Mean catch, where there is any."""

    def per_simulation(self, run):
        return run.select("catch").mean(axis=0)

    def summarise(self, values, weights):
        return float((values * weights).sum()) or math.nan


def test_an_undefined_statistic_is_a_dash(page_of):
    page = page_of(statistics=STATISTICS | {"odd": MeanIfFished()}, headline=("odd", "risk"))
    assert page.row("odd")[2] == "–"
    assert "Not defined for this procedure" in page.text


def test_a_statistic_that_is_nowhere_defined_leaves_a_report(page_of):
    page = page_of({"closed": NoCatch()}, statistics={"odd": MeanIfFished()}, headline=("odd",))
    assert (page.findings, page.figures) == ([], {})
    assert page.row("closed") == ["no-catch"]


@attrs.frozen
class Doubtful(Pond):
    @property
    def layout(self):
        return attrs.evolve(super().layout, caveat="Made up.")


def test_caveats_come_before_the_findings_and_name_their_trials(page_of):
    page = page_of(trials={"a": Trial(Pond()), "b": Trial(Doubtful())})
    assert page.text.index("In b: Made up.") < page.text.index("Findings")
    assert all("Made up." in texts for texts in page.figures.values())


def test_a_risk_that_only_some_reference_trials_have_is_pointed_out(page_of):
    trials = {"a": Trial(Pond(components=("north",))), "b": Trial(Pond())}
    page = page_of(
        trials=trials, statistics=STATISTICS | {"risk": Risk(component="north", tonnes=700)}
    )
    assert "do not all define risk alike" in page.text


class NeverTrue(PerformanceStatistic):
    def per_simulation(self, run):
        return run.select("catch").min(axis=0) < 0

    def meaning(self, run):
        return Meaning("A probability.", "")


def test_a_blank_unit_is_no_unit_so_its_zero_is_not_called_certain(page_of):
    page = page_of(statistics=STATISTICS | {"never": NeverTrue()})
    assert page.row("never")[0] == "†0 ±0"


@pytest.mark.parametrize("extra", [2, 3])
def test_headline_statistics_that_do_not_fit_are_pointed_out(page_of, extra):
    statistics = STATISTICS | {f"size_{n}": Mean(variable="biomass") for n in range(extra)}
    trials = {"a": Trial(Pond()), "b": Trial(STEADY)}
    page = page_of(trials=trials, statistics=statistics, headline=tuple(statistics))
    assert ("For size 2, see differences.csv." in page.text) == (extra == 3)
    assert ("Only the first 4 of 5 are drawn." in page.text) == (extra == 3)
    assert "risk is" in page.findings[2]
    assert page.findings[2].endswith("the widest clear one between trials in this statistic.")


def test_only_the_allocation_options_in_use_are_explained_and_where_they_appear(page_of):
    page = page_of()
    assert ["Allocation option | i, one TAC on one stock.", "i", "i", "i"] in page.rows
    assert "split between components" not in page.text
