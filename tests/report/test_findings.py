"""What the findings tell a chair. In the steady pond, one year leaves 1 000 t less the catch."""

import attrs
import pytest

from command_line import mse
from mse_core import Objective, Trial, Tuning, run, vary, write_report
from mse_standard import AnnualVariation, ConstantCatch, HarvestRate, Mean, Risk
from report_findings import KEEP_800, LEFT, pond, said, scenario_of
from report_studies import STEADY, DrawnPond, Page, by_simulation
from toys import Rule


def test_the_choice_has_the_most_catch_within_the_objectives_and_its_cost_is_given():
    text = said(scenario_of({"now": 100, "more": 150, "most": 300}, objectives=KEEP_800))
    assert text["Answer"] == (
        "The choice is more. It has the highest mean catch of the 2 candidates that meet every "
        "objective. Against the baseline (now), more raises mean catch by 50.0 t (50%). The cost "
        "is that it lowers fish left by 50.0 t (5.6%)."
    )
    assert text["Against the baseline"] == (
        "most is better than now on mean catch, but worse on fish left."
    )
    assert text["Beaten"] == "No candidate is beaten on everything by another."


def test_a_named_baseline_that_fails_is_pointed_out():
    text = said(scenario_of({"low": 100, "now": 300}, objectives=KEEP_800, baseline="now"))
    assert "The choice is low. It is the only candidate that clearly meets" in text["Answer"]
    assert (
        "The baseline, now, fails on fish left: 700 t against a minimum of 800." in text["Answer"]
    )
    assert "The cost is that it lowers mean catch by 200 t (67%)." in text["Answer"]


def test_a_lead_within_noise_is_not_claimed():
    # The catches of `b` differ from 20 t by +11 and -9: a mean of 1 with an error of 10 / √99.
    text = said(scenario_of({"a": 20, "b": by_simulation(31, 11), "c": 5}, objectives=KEEP_800))
    assert text["Answer"].startswith("The choice lies between b and a.")
    # 100 × (2.8 × 1.005)² = 792.
    assert "1.0 ±1.0 t, is within noise, and needs about 800 simulations" in text["Answer"]
    assert "b is not clearly different from the baseline (a)." in text["Answer"]


def test_a_richer_candidate_that_is_too_close_to_call_is_mentioned():
    text = said(scenario_of({"safe": 100, "edge": by_simulation(210, 189)}, objectives=KEEP_800))
    assert text["Answer"].startswith("The choice is safe.")
    assert "better mean catch under edge, but whether" in text["Answer"]


def test_when_none_meets_the_objectives_the_nearest_is_named():
    answer = said(scenario_of({"a": 400, "b": 300}, objectives=KEEP_800))["Answer"]
    assert answer.startswith(
        "No candidate meets every objective. The nearest is b. Its fish left is 700 t against a "
        "minimum of 800."
    )
    assert "Even with no catch" not in answer
    hopeless = scenario_of({"a": 400, "b": 300}, objectives={"left": Objective(at_least=1100)})
    assert "Even with no catch the objective on fish left is not met." in said(hopeless)["Answer"]


def test_with_no_objectives_a_trade_off_is_called_one():
    assert said(scenario_of({"a": 100, "b": 200}))["Answer"] == (
        "No candidate is best on everything, so the choice is a trade-off. b is best on mean "
        "catch. a is best on fish left. Objectives in the scenario would settle it."
    )


def test_a_candidate_that_is_beaten_on_everything_is_named():
    statistics = {"mean_catch": Mean(), "variation": AnnualVariation()}
    jumpy = Rule(lambda data: 10.0 if data.year % 2 else 50.0)
    settings = {"statistics": statistics, "headline": tuple(statistics), "years": 2}
    text = said(scenario_of({"jumpy": jumpy, "even": 40}, **settings))
    assert text["Answer"].startswith("The best choice is even.")
    # The catches are 10 t and 50 t, so they vary by 40 / 60.
    assert "yearly variation in catch from 0.667 to 0. No headline" in text["Answer"]
    assert text["Beaten"].startswith("even beats jumpy:")


def test_the_trials_in_which_the_choice_fails_are_named():
    robust = {"role": "robustness"}
    trials = {"t": pond(1000), "small": pond(920, **robust), "large": pond(2000, **robust)}
    text = said(scenario_of({"now": 100, "more": 150}, trials, objectives=KEEP_800))
    assert text["Other trials"] == (
        "Under more an objective fails in trial small. There, fish left is 770 t against a "
        "minimum of 800. The objectives are met in every trial by now. The gain over now in mean "
        "catch holds in all 3 trials."
    )


def test_a_gain_that_reverses_in_one_trial_is_not_said_to_hold():
    trials = {"t": pond(1000), "small": pond(500, role="robustness")}
    share = Rule(lambda data: 0.15 * data.latest("survey"))
    objectives = {"left": Objective(at_least=100)}
    text = said(scenario_of({"now": 100, "share": share}, trials, objectives=objectives))
    assert "In trial small, share is worse than now on mean catch." in text["Other trials"]
    assert "mean catch is worst in trial small: 75.0 t, against 150 t" in text["Other trials"]


def test_tuning_names_the_objective_that_binds():
    objectives = KEEP_800 | {"mean_catch": Objective(at_most=250)}
    tuning = {
        "a": Tuning(parameter="tac", between=(0, 500)),
        "b": Tuning(parameter="tac", between=(0, 50)),
    }
    text = said(scenario_of({"a": 1, "b": 1}, objectives=objectives, tuning=tuning))
    assert "The limit that binds a is that on fish left." in text["Tuning"]
    assert "No objective binds b: the search stopped at the end of the range" in text["Tuning"]
    assert text["Answer"].startswith("The choice is a.")


@pytest.mark.parametrize(("sims", "limited"), [(20, False), (600, True)])
def test_the_findings_say_when_more_simulations_cannot_help(sims, limited):
    text = said(scenario_of({"a": 100}, {"t": Trial(DrawnPond(process_sd=0))}, sims=sims))
    assert ("can no longer help" in text.get("Precision", "")) == limited


def test_a_large_grid_ranks_its_factors_and_draws_its_sweep(tmp_path):
    factors = {
        "operating_model.growth": [0.1, 0.2, 0.3],
        "operating_model.capacity": list(range(650, 1400, 100)),
    }
    scenario = scenario_of({"rule": 1}, objectives=KEEP_800, sims=2)
    scenario = vary(vary(scenario, "t", factors), "rule", {"tac": list(range(15, 300, 20))})
    page = Page(write_report(run(scenario), tmp_path / "report.html"))
    assert page.findings["Answer"].startswith("The choice is rule[tac=195].")
    assert (
        "fish left depends most on capacity (from 455 t at 650 to 1,155 t at 1350)."
        in page.findings["Factors"]
    )
    assert {"rule, by tac", "15", "295", "Objective"} <= set(page.figures["trade-off"])
    assert "capacity = 650" in page.figures["effects"]
    assert max(map(len, page.rows)) == 7


def test_the_terminal_ends_with_the_answer_of_the_report(tmp_path):
    outcome = mse("run", "lobster", "--sims", 30, "--out", tmp_path)
    printed = outcome.out.partition("Results are in")[0]
    assert max(map(len, printed.splitlines())) <= 80
    found = Page(tmp_path / "report.html").findings
    ending = f"Answer: {found['Answer']} Other trials: {found['Other trials']}"
    assert " ".join(printed.split()).endswith(ending)


def test_noise_that_hides_a_large_loss_does_not_make_a_winner():
    # One of ten simulations takes 300 t, so the risk rises from 0 to 0.1 with an error of 0.1.
    statistics = {"mean_catch": Mean(), "risk": Risk(tonnes=750, label="Risk")}
    catches = {"low": 50, "high": by_simulation(300, *[150] * 9)}
    text = said(scenario_of(catches, statistics=statistics, headline=tuple(statistics), sims=10))
    assert text["Beaten"].startswith("No candidate is beaten")
    assert "best choice" not in text["Answer"]
    assert "Its rise in risk, 0.10 ±0.10, is within noise" in text["Answer"]


def test_neighbours_in_a_long_sweep_are_still_paired():
    noisy = {"t": Trial(attrs.evolve(STEADY, process_sd=0.1))}
    scenario = scenario_of({"p": HarvestRate(rate=0)}, noisy, years=2, sims=10)
    scenario = attrs.evolve(scenario, objectives={"mean_catch": Objective(at_most=900)})
    text = said(vary(scenario, "p", {"rate": [n / 1000 for n in range(100, 150)]}))
    assert text["Answer"].startswith("The choice is p[rate=0.149].")


@attrs.frozen
class FirstYearOnly(ConstantCatch):
    def advise(self, data):
        return self.tac * (data.year == 2001)


def test_candidates_tuned_to_one_target_are_ranked_by_their_catch():
    # A catch in the first year is partly regrown by the second, so more can be taken then.
    target = {"statistic": "left", "target": 800}
    statistics = LEFT | {
        "left": Mean(variable="biomass", years=(2002, 2002), label="Fish left"),
        "variation": AnnualVariation(),
    }
    tuning = {
        name: Tuning(parameter="tac", between=(0, 500), **target) for name in ("even", "early")
    }
    catches = {"even": 1, "early": FirstYearOnly(tac=1)}
    settings = {"statistics": statistics, "headline": tuple(statistics), "years": 2}
    answer = said(scenario_of(catches, tuning=tuning, **settings))["Answer"]
    assert answer.startswith("At equal fish left, early has the best mean catch.")
    assert "The cost is that it raises yearly variation in catch" in answer
