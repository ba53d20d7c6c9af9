"""The page's tables and caveats. Runs keep only statistics, so that few figures are drawn."""

import math

import attrs
import pytest

from mse_core import Meaning, PerformanceStatistic, Regret, Trial, Tuning, run, write_report
from mse_standard import ConstantCatch, Mean, NoCatch, Risk
from report_studies import STATISTICS, STEADY, Page, YearsToFall, by_simulation, study
from toys import Pond


@pytest.fixture
def page_of(tmp_path):
    def page(*arguments, **settings):
        results = run(study(*arguments, **settings), statistics_only=True)
        return Page(write_report(results, tmp_path / "report.html"))

    return page


def test_a_clear_difference_is_stated_and_marked(page_of):
    page = page_of()
    assert [cell.partition(" | ")[2] for cell in page.row("heavy")] == ["better", "worse"]
    assert [cell[0] for cell in page.row("Mean catch (t)")] == ["▽", "★", "0"]
    assert [cell[0] for cell in page.row("Risk")] == ["★", "▽", "0"]


def test_a_difference_within_noise_is_not_claimed(page_of):
    # The differences are +11 and -9: a mean of 1 with an error of 10 / √99 = 1.005.
    page = page_of({"a": ConstantCatch(tac=20), "b": by_simulation(31, 11)}, {"t": Trial(STEADY)})
    assert page.row("b")[0] == "+1.0 ±1.0 | within noise"
    # 100 (2.8 × 1.005)² = 792, rounded up.
    assert page.row("b − a")[0] == "1.0 ±1.0 | within noise; needs about 800 simulations"
    assert "no true difference, one in twenty still seems clear" in page.text
    assert "★" not in page.text


def test_a_runner_up_within_noise_shares_first_place(page_of):
    procedures = {"a": ConstantCatch(tac=20), "b": by_simulation(31, 11), "c": ConstantCatch(tac=5)}
    page = page_of(procedures, {"t": Trial(STEADY)})
    assert [cell[0] for cell in page.row("Mean catch (t)")] == ["★", "★", "▽"]


def test_rounding_is_no_difference(page_of):
    procedures = {"a": ConstantCatch(tac=20), "b": ConstantCatch(tac=20 + 1e-12)}
    page = page_of(procedures, {"t": Trial(STEADY)})
    assert page.row("b − a")[0] == "0 ±0 | no difference seen"
    assert "★" not in page.text


def test_one_simulation_supports_no_comparison(page_of):
    page = page_of(trials={"a": Trial(Pond()), "b": Trial(STEADY)}, sims=1)
    assert "errors are unknown" in page.text
    assert "cannot tell the candidates apart" in page.findings["Answer"]
    assert "★" not in page.text
    assert "Between procedures" not in page.text


def test_a_risk_of_zero_is_not_called_certain(page_of):
    page = page_of({"light": ConstantCatch(tac=1)}, {"t": Trial(STEADY)})
    assert page.row("Risk") == ["†0 ±0"]
    # (1 - 0.0295)^100 = 0.05.
    assert "not mean certainty" in page.findings["Precision"]
    assert "up to 0.03 (95% bound)" in page.findings["Precision"]
    assert "There is no no-catch procedure" in page.text


def test_the_reference_set_is_weighted_and_robustness_trials_stay_out(page_of):
    def pond(capacity, **settings):
        return Trial(attrs.evolve(STEADY, capacity=capacity), **settings)

    trials = {"odd": pond(9000, role="robustness"), "a": pond(1000, weight=3), "b": pond(2000)}
    statistics = STATISTICS | {"size": Mean(variable="biomass")}
    procedures = {"trickle": ConstantCatch(tac=1e-9)}
    page = page_of(procedures, trials, statistics=statistics, headline=("mean_catch", "size"))
    assert "mean biomass is 1,250 t" in page.findings["Answer"]
    assert page.row("b", -2)[1].startswith("-7,000")
    assert {row[0] for row in page.rows if "outside the" in row[0]} == {
        "odd | outside the reference set"
    }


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
    tuning, regret = page.findings["Tuning"], page.findings["Regret"]
    assert tuning.startswith("rule was tuned to bring mean biomass to 700. Tuning set ")
    assert tuning.endswith("A fresh seed agrees, within noise.")
    assert page.row("rule", -1)[0] == "200 | tac"
    assert page.row("rule", -1)[-1] == "0 ±0 | within noise"
    assert "tuned for big but small is true, mean biomass breaks its limit by 200 t." in regret
    assert "The tuning for small (tac = 100) is within the limits under every hypothesis" in regret
    assert regret.endswith("forgoes up to 200 t of mean catch, if big is true.")
    assert page.row("big")[:2] == ["at the limit", "✗200 ±0"]


def test_never_is_a_word(page_of):
    statistics = STATISTICS | {"wait": YearsToFall()}
    page = page_of(
        trials={"t": Trial(STEADY)}, statistics=statistics, headline=("mean_catch", "wait")
    )
    assert page.row("Years to fall (years)") == ["▽never", "★1.00 ±0", "never"]
    assert "lowers years to fall from never to 1.00" in page.findings["Answer"]


def test_each_procedure_is_described_and_equal_labels_are_told_apart(page_of):
    page = page_of(statistics=STATISTICS | {"again": Mean()})
    assert page.row("light", -1)[0].startswith("The same TAC every year, whatever the data. | ")
    assert page.row("Mean catch [again] (t)") == page.row("Mean catch [mean_catch] (t)")


@attrs.frozen
class MeanIfFished(PerformanceStatistic):
    """Mean catch, where there is any."""

    def per_simulation(self, run):
        return run.select("catch").mean(axis=0)

    def summarise(self, values, weights):
        return float((values * weights).sum()) or math.nan


def test_an_undefined_statistic_is_a_dash(page_of):
    page = page_of(statistics=STATISTICS | {"odd": MeanIfFished()}, headline=("odd", "risk"))
    assert page.row("Odd")[2] == "–"
    assert "Not defined for this procedure" in page.text


def test_a_statistic_that_is_nowhere_defined_leaves_a_report(page_of):
    page = page_of({"closed": NoCatch()}, statistics={"odd": MeanIfFished()}, headline=("odd",))
    assert (page.findings, page.figures) == ({}, {})
    assert page.row("closed")[0].startswith("No catch of any kind")


@attrs.frozen
class Doubtful(Pond):
    caveat: str = "Made up."

    @property
    def layout(self):
        return attrs.evolve(super().layout, caveat=self.caveat)


def test_caveats_come_before_the_findings_and_name_their_trials(page_of):
    page = page_of(trials={"a": Trial(Pond()), "b": Trial(Doubtful())})
    assert page.text.index("In b: Made up.") < page.text.index("Findings")
    assert all("Made up." in texts for texts in page.figures.values())


def test_a_risk_that_only_some_reference_trials_have_is_pointed_out(page_of):
    trials = {"a": Trial(Pond(components=("north",))), "b": Trial(Pond())}
    page = page_of(
        trials=trials,
        statistics=STATISTICS | {"risk": Risk(component="north", tonnes=700, label="Risk")},
    )
    assert "do not all define risk alike" in page.text


class NeverTrue(PerformanceStatistic):
    def per_simulation(self, run):
        return run.select("catch").min(axis=0) < 0

    def meaning(self, run):
        return Meaning("A probability.", "")


def test_a_blank_unit_is_no_unit_so_its_zero_is_not_called_certain(page_of):
    page = page_of(statistics=STATISTICS | {"never": NeverTrue()})
    assert page.row("Never")[0] == "†0 ±0"


def test_what_caveats_have_in_common_is_said_once(page_of):
    page = page_of(trials={"a": Trial(Doubtful()), "b": Trial(Doubtful(caveat="Made up. Twice."))})
    assert page.text[: page.text.index("Findings")].count("Made up.") == 1
    assert "In b: Twice." in page.text


def test_headline_statistics_that_do_not_fit_are_pointed_out(page_of):
    statistics = STATISTICS | {f"size_{n}": Mean(variable="biomass") for n in range(7)}
    trials = {"a": Trial(Pond()), "b": Trial(STEADY)}
    page = page_of(trials=trials, statistics=statistics, headline=tuple(statistics))
    assert "Only the first 8 of 9 are drawn." in page.text


def test_only_the_allocation_options_in_use_are_explained_and_where_they_appear(page_of):
    page = page_of()
    assert ["Allocation option | i, one TAC on one stock.", "i", "i", "i"] in page.rows
    assert "split between components" not in page.text
