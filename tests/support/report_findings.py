"""Studies for the findings' tests. In the steady pond, one year leaves 1 000 t less the catch."""

import attrs

from mse_core import Objective, Trial, run
from mse_core.report.findings import findings
from mse_core.results.choice import Choice
from mse_core.results.study import Study
from mse_standard import ConstantCatch, Mean, NoCatch
from report_studies import STEADY, study

LEFT = {"mean_catch": Mean(), "left": Mean(variable="biomass", label="Fish left")}
KEEP_800 = {"left": Objective(at_least=800)}


def scenario_of(catches, trials=None, **settings):
    procedures = {
        name: ConstantCatch(tac=each) if isinstance(each, int) else each
        for name, each in catches.items()
    }
    settings = {"statistics": LEFT, "headline": tuple(LEFT), "years": 1} | settings
    return study(procedures | {"closed": NoCatch()}, trials or {"t": Trial(STEADY)}, **settings)


def said(scenario):
    found = Study(run(scenario, statistics_only=True))
    return {
        each.topic: " ".join(each.sentences).replace("\N{NO-BREAK SPACE}", " ")
        for each in findings(Choice(found, found.basis))
    }


def pond(capacity, **settings):
    return Trial(attrs.evolve(STEADY, capacity=capacity), **settings)
