"""What the findings must say if the tables are not to surprise. Values follow from the ponds."""

import attrs
import pytest

from command_line import mse
from mse_core import DoubtfulInputWarning, Objective, Trial, Tuning, run, write_report
from mse_standard import AnnualVariation, CatchShare, ConstantCatch, Mean, Risk
from report_findings import KEEP_800, LEFT, pond, said, scenario_of
from report_studies import STEADY, Page, by_simulation, two_ponds
from toys import Rule

ROBUST = {"role": "robustness"}
KEEP_100 = {"left": Objective(at_least=100)}


def judged_on(**statistics):
    return {"statistics": statistics, "headline": tuple(statistics)}


def share_of_survey(share):
    return Rule(lambda data: share * data.latest("survey"))


def page_of(scenario, folder):
    return Page(write_report(run(scenario, statistics_only=True), folder / "report.html"))


@attrs.frozen
class AreaCatches(ConstantCatch):
    north: float = 0
    areas = ("north", "south")

    def advise(self, data):
        return {"north": self.north, "south": self.tac - self.north}


@pytest.mark.parametrize(("north", "moves"), [(30, True), (54, False)])
def test_catch_that_moves_between_components_is_a_cost(north, moves):
    parts = {name: Mean(component=name) for name in ("north", "south")}
    catches = {"one": 100, "two": AreaCatches(tac=110, north=north)}
    settings = {"statistics": LEFT | parts, "headline": ("mean_catch",)}
    answer = said(scenario_of(catches, {"t": two_ponds(shares=(0.5, 0.5))}, **settings))["Answer"]
    assert moves == answer.endswith(
        "Catch moves between components: mean north catch falls by 40%, from 50.0 to 30.0 t, "
        "while mean south catch rises from 50.0 to 80.0 t."
    )
    assert moves != answer.endswith("No headline statistic gets clearly worse.")


@pytest.mark.parametrize(("even", "named"), [(96, True), (90, False)])
def test_a_steadier_candidate_with_nearly_the_catch_is_named(even, named):
    catches = {
        "now": 50,
        "jumpy": Rule(lambda data: 50.0 if data.year % 2 else 150.0),
        "even": even,
    }
    settings = judged_on(mean_catch=Mean(), variation=AnnualVariation())
    objectives = {"mean_catch": Objective(at_least=10)}
    answer = said(scenario_of(catches, years=2, objectives=objectives, **settings))["Answer"]
    assert answer.startswith("The choice is jumpy.")
    assert named == answer.endswith(
        "Consider even too, which gives up only 4% of mean catch. Against jumpy, it lowers yearly "
        "variation in catch from 0.500 to 0."
    )
    assert named == ("even" in answer)


def test_a_runner_up_must_meet_the_objectives():
    catches = {"now": 99, "jumpy": Rule(lambda data: 60.0 if data.year % 2 else 150.0), "even": 102}
    settings = judged_on(mean_catch=Mean(), variation=AnnualVariation())
    objectives = {"mean_catch": Objective(at_least=103)}
    answer = said(scenario_of(catches, years=2, objectives=objectives, **settings))["Answer"]
    assert "Consider" not in answer


def test_a_tuned_statistic_is_followed_into_the_other_trials():
    target = {"statistic": "left", "target": 800}
    tuning = {
        "fixed": Tuning(parameter="tac", between=(0, 500), **target),
        "share": Tuning(parameter="tac", between=(0, 1), **target),
    }
    catches = {"fixed": 1, "share": ShareOfSurvey(tac=1)}
    text = said(
        scenario_of(catches, {"t": pond(1000), "small": pond(500, **ROBUST)}, tuning=tuning)
    )
    # Both take 200 t of 1 000 t. Of 500 t, one takes 200 t and the other 100 t.
    assert "The tuning holds in trial t, but not in trial small." in text["Other trials"]
    assert "from 400 t under share to 300 t under fixed." in text["Other trials"]


@attrs.frozen
class ShareOfSurvey(ConstantCatch):
    needs = Rule(None).needs

    def advise(self, data):
        return self.tac * data.latest("survey")


def test_a_win_that_does_not_hold_in_another_trial_says_so():
    trials = {"t": pond(1000), "small": pond(500, **ROBUST)}
    catches = {"fixed": 100, "share": share_of_survey(0.15)}
    beaten = said(scenario_of(catches, trials, headline=("mean_catch",)))["Beaten"]
    assert beaten.startswith("share beats fixed")
    assert beaten.endswith(
        "That does not hold in trial small. There, mean catch is 75.0 t under share and 100 t "
        "under fixed."
    )


def test_a_breach_that_the_reference_set_hides_is_given(tmp_path):
    trials = {"large": pond(1200), "small": pond(800)}
    catches = {"now": 100, "share": Rule(lambda data: 0.6 * data.latest("survey") - 480)}
    page = page_of(scenario_of(catches, trials, objectives=KEEP_800), tmp_path)
    assert (
        "now meets the objectives only on average over the reference set: an objective fails in "
        "trial small. There, fish left is 700 t against a minimum of 800."
    ) in page.findings["Other trials"]
    assert page.row("now")[0].endswith("but 700 t in small")


@pytest.mark.parametrize(("tac", "remarked"), [(3600, True), (300, False)])
def test_a_tac_that_cannot_be_taken_is_remarked_on(tac, remarked):
    # The pond yields at most 900 t.
    statistics = LEFT | {"missed": Mean(variable="shortfall", better="lower")}
    scenario = scenario_of({"now": tac, "low": 100}, statistics=statistics, objectives=KEEP_800)
    sentence = "Under now the TAC cannot all be taken: the fleet seeks 3,600 t a year, and catches"
    answer = said(scenario)["Answer"]
    assert (f"{sentence} 25% of it." in answer) == ("TAC" in answer) == remarked


def test_the_answer_counts_the_trials_in_which_the_objectives_are_met():
    trials = {"t": pond(1000)} | {f"k{k}": pond(k, **ROBUST) for k in (920, 850, 700, 2000)}
    answer = said(scenario_of({"now": 100, "more": 150}, trials, objectives=KEEP_800))["Answer"]
    assert "more clearly meets the objectives in only 2 of the 5 trials, and now in 3." in answer


def test_slight_differences_are_neither_wins_nor_costs():
    text = said(
        scenario_of({"now": 10, "a": 20, "b": ConstantCatch(tac=20.1)}, objectives=KEEP_800)
    )
    assert "But a is practically level on every headline statistic." in text["Answer"]
    # Fish left falls from 990 t to 979.9 t, which is 1%.
    assert text["Answer"].endswith("No headline statistic gets clearly worse by 2% or more.")
    assert text["Beaten"].startswith("No candidate")
    level = said(scenario_of({"now": 100, "a": 101}, objectives=KEEP_800))["Answer"]
    assert "a is practically level with the baseline (now)." in level
    safer = said(scenario_of({"now": 201, "a": 199}, objectives=KEEP_800))["Answer"]
    assert "Its mean catch is practically the same (1.0% lower)." in safer


def test_an_uncertain_candidate_is_told_apart_from_one_that_is_clearly_behind():
    catches = {"wild": by_simulation(180, 0), "top": 100, "second": 95}
    answer = said(scenario_of(catches, objectives=KEEP_100))["Answer"]
    assert "second is clearly behind in that. wild seems further behind, but that gap" in answer


def test_only_the_limit_that_binds_is_marked_as_tuned(tmp_path):
    # A second limit, 1 t looser than the first, is within noise too.
    statistics = LEFT | {"twin": Mean(variable="biomass", label="Twin")}
    scenario = scenario_of(
        {"a": 1},
        {"t": Trial(attrs.evolve(STEADY, process_sd=0.1))},
        statistics=statistics,
        objectives=KEEP_800 | {"twin": Objective(at_least=799)},
        tuning={"a": Tuning(parameter="tac", between=(0, 500))},
    )
    notes = [cell.partition(" | ")[2] for cell in page_of(scenario, tmp_path).row("a")]
    assert notes == ["just within, as tuned", "within, but not clearly"]


def test_a_headline_statistic_with_no_better_direction_is_described():
    trials = {"t": two_ponds(), "even": two_ponds(shares=(0.5, 0.5), **ROBUST)}
    text = said(
        scenario_of({"a": 100}, trials, **judged_on(**LEFT, north=CatchShare(component="north")))
    )
    assert "north share of the catch is 0.250" in text["Answer"]
    assert "is highest in trial even: 0.500, against 0.250 in trial t." in text["Other trials"]


@attrs.frozen
class UnevenPond(type(STEADY)):
    """Its simulations start in turn at 500, 1 000, 1 000 and 1 000 t."""

    def start(self, random):
        state, past = super().start(random)
        state["biomass"] = state["biomass"].copy()
        state["biomass"][:, ::4] = 500
        return state, past


@pytest.mark.parametrize(
    ("tacs", "high"), [((150, 150, 150, 300, *[150] * 4), True), ((300,), False)]
)
def test_a_risk_that_is_high_even_with_no_catch_is_said_to_be(tacs, high):
    scenario = scenario_of(
        {"now": 50, "more": by_simulation(*tacs)},
        {"t": Trial(UnevenPond(process_sd=0, survey_sd=0))},
        objectives={"mean_catch": Objective(at_least=10)},
        sims=80,
        **judged_on(mean_catch=Mean(), risk=Risk(tonnes=750, label="Risk")),
    )
    answer = said(scenario)["Answer"]
    assert "The cost is that it raises risk from 0.25" in answer
    assert ("(it is 0.25 even with no catch)" in answer) == high


def test_a_tuning_that_stops_short_is_not_said_to_have_reached_its_target():
    noisy = {"t": Trial(attrs.evolve(STEADY, process_sd=0.1))}
    at_the_end = run(scenario_of({"a": 200}, noisy)).performance.set_index(
        ["procedure", "statistic"]
    )
    value, se = at_the_end.loc[("a", "left"), ["value", "se"]]
    tuning = {
        "a": Tuning(parameter="tac", between=(0, 200), statistic="left", target=value - se / 2)
    }
    with pytest.warns(DoubtfulInputWarning, match="no value in the range"):
        text = said(scenario_of({"a": 1}, noisy, tuning=tuning))
    assert (
        text["Tuning"] == "The tuning of a stopped at the end of its range, just short of its aim."
    )


def test_the_terminal_gives_the_names_that_objectives_need(tmp_path):
    outcome = mse("run", "sardine-splits", "--sims", 2, "--no-report", "--out", tmp_path)
    assert "their names are mean_catch, west_risk_2, west_share," in " ".join(outcome.out.split())
