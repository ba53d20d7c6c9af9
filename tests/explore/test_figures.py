import attrs
import pytest

from mse_core import Implementation, Objective, Scenario, Trial, run
from mse_core.explore.charts import BOTTOM, LEFT, RIGHT
from mse_core.explore.figures import Figures
from mse_core.explore.state import State
from mse_core.results.study import Study
from mse_standard import ConstantCatch
from toys import Pond


@pytest.fixture(scope="module")
def figures():
    """The catch is the TAC in a world of weight 1, and twice the TAC in one of weight 3."""
    keen = Trial(Pond(), weight=3, implementation=Implementation(bias=2))
    scenario = Scenario(
        trials={"exact": attrs.evolve(keen, weight=1, implementation=None), "keen": keen},
        procedures={"low": ConstantCatch(tac=10), "high": ConstantCatch(tac=20)},
        objectives={"mean_catch": Objective(at_least=30)},
        sims=8,
        years=3,
    )
    return Figures(State(None, "high", {}), Study(run(scenario)), {"low": "red", "high": "blue"})


def test_lines_and_bands_pool_the_trials_with_their_weights(figures):
    chart = figures.through_time("catch", None)
    drawn = {(mark.look, mark.label): list(mark.y) for mark in chart.marks}
    assert drawn["line", "low"] == [20, 20, 20]
    assert drawn["line chosen", "high"] == [40, 40, 40]
    assert drawn["band", ""] == [20, 20, 20, 40, 40, 40]
    assert chart.x.place([2001, 2003]) == [LEFT, RIGHT]
    assert chart.y.place(0) == [BOTTOM]


def test_the_trade_off_has_each_candidate_and_the_objective(figures):
    marks = figures.trade_off("mean_catch", "final_biomass").marks
    across = {mark.label: mark.x[0] for mark in marks if mark.label}
    assert across == pytest.approx({"low": 17.5, "high": 35, "objective": 30})
