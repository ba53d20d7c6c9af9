"""Each check fails for a procedure that is broken in its way, and for that reason alone."""

import itertools
import random
import threading

import numpy as np
import pytest
from numpy.random import default_rng

from conformance import failures
from mse_core import Advice, ManagementProcedure, Series
from toys import Rule

COUNTER = itertools.count()


def survey(data):
    return data.latest("survey")


def with_fixed_seed(data):
    np.random.seed(1)  # noqa: NPY002
    return survey(data) * np.random.random(data.size)  # noqa: NPY002


def in_place(data):
    values = survey(data)
    values *= 0.1
    return values


def unlocking(data):
    survey(data).setflags(write=True)
    return 1.0


def undeclared_flag(data):
    data.steps.flag("low", survey(data) < 1)
    return 1.0


class Remembering(ManagementProcedure):
    """It starts afresh in a run's first year, so a plain repeat agrees."""

    needs = (Series("survey"),)
    year = None

    def advise(self, data):
        last = self.last if self.year == data.year - 1 else survey(data)
        self.year, self.last = data.year, (last + survey(data)) / 2
        return self.last


class Locked(ManagementProcedure):
    def __init__(self):
        self.lock = threading.Lock()

    def advise(self, data):
        return 1.0


class Poaching(ManagementProcedure):
    fishes = False

    def advise(self, data):
        return 1.0


BROKEN = {
    "needs without a comma": ("declarations", Rule(survey, Series("survey"))),
    "areas as text": ("declarations", Rule(survey, areas="west")),
    "if on an array": ("runs", Rule(lambda data: 1.0 if survey(data) > 1 else 0.0)),
    "looks ahead": ("runs", Rule(lambda data: data.at("survey", data.year))),
    "undeclared flag": ("runs", Rule(undeclared_flag)),
    "fishes though closed": ("runs", Poaching()),
    "a window": ("shapes", Rule(lambda data: data.recent("survey", 3))),
    "nothing": ("shapes", Rule(lambda data: None)),
    "one TAC for two areas": ("shapes", Rule(survey, areas=("west", "south"))),
    "wrong area": ("shapes", Rule(lambda data: Advice({"east": 1.0}))),
    "zero over zero": ("finite_values", Rule(lambda data: survey(data) / survey(data))),
    "negative": ("finite_values", Rule(lambda data: survey(data) - 1000)),
    "negative limit": ("finite_values", Rule(lambda data: Advice(1.0, {"tab": -1.0}))),
    "in place": ("inputs_unchanged", Rule(in_place)),
    "unlocks its input": ("inputs_unchanged", Rule(unlocking)),
    "numpy.random": ("random_streams", Rule(lambda data: np.random.random(data.size))),  # noqa: NPY002
    "fixed seed": ("random_streams", Rule(with_fixed_seed)),
    "generator": ("random_streams", Rule(lambda data: np.random.default_rng(1).random(data.size))),
    "module random": ("random_streams", Rule(lambda data: random.random())),
    "imported generator": ("repeatable", Rule(lambda data: default_rng().random(data.size))),
    "counts its calls": ("repeatable", Rule(lambda data: next(COUNTER))),
    "remembers last year": ("stateless", Remembering()),
    "imported, fixed seed": (
        "independent_of_batch one_simulation",
        Rule(lambda data: default_rng(1).random(data.size)),
    ),
    "averages": ("independent_of_batch one_simulation", Rule(lambda data: survey(data).mean())),
    "squeezes": ("one_simulation", Rule(lambda data: data.recent("survey", 3).squeeze().T[:, 0])),
    "holds a lock": ("pickles", Locked()),
}


@pytest.mark.parametrize(("expected", "procedure"), BROKEN.values(), ids=BROKEN)
def test_a_broken_procedure_fails_its_check(expected, procedure):
    assert list(failures(procedure)) == expected.split()


@pytest.mark.parametrize(
    "procedure",
    [
        Rule(lambda data: survey(data) * np.exp(data.normal("error"))),
        Rule(lambda data: np.where(survey(data) > 0, 1 / survey(data), 0)),
        Rule(lambda data: 1 / survey(data), (Series("survey", positive=True),)),
        Rule(lambda data: data.recent("survey", 30).mean(axis=0)),
    ],
)
def test_a_sound_procedure_passes(procedure):
    assert failures(procedure) == {}


def test_a_failure_names_the_case_the_year_the_simulation_and_the_cure():
    verdict = failures(BROKEN["zero over zero"][1])["finite_values"]
    assert "survey at zero: the advice for 2031: the TAC is nan in simulation 0" in verdict.problem
    assert "safe_ratio" in verdict.cure
