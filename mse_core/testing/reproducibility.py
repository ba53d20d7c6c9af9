"""Checks that a simulation's results depend on nothing but its own inputs."""

import pickle
import random
from itertools import pairwise
from unittest import mock

import numpy as np

from mse_core.errors import PluginError, blamed_on
from mse_core.execution.parcels import packed, unpacked
from mse_core.testing.cases import SIMS, YEARS, Attempt
from mse_core.testing.subject import Subject


def random_streams(subject: Subject) -> None:
    # Moved on first, since a plug-in that sets a seed leaves the same state after every run.
    np.random.random()  # noqa: NPY002
    random.random()
    before = _global_generators()
    with mock.patch.object(np.random, "default_rng", wraps=np.random.default_rng) as new_generator:
        for case in subject.cases:
            case.run(subject.plugin, Attempt())
    if new_generator.called or _global_generators() != before:
        raise PluginError("It calls numpy.random or the module random itself.")


def repeatable(subject: Subject) -> None:
    subject.require_same("run a second time", [Attempt()])


def stateless(subject: Subject) -> None:
    subject.require_same("after other calls", [Attempt(interrupted=True)])


def independent_of_batch(subject: Subject) -> None:
    edges = pairwise([0, 2, 4, 7, 16, SIMS])
    subject.require_same("in a smaller batch", [Attempt(sims=range(*edge)) for edge in edges])


def independent_of_horizon(subject: Subject) -> None:
    subject.require_same("in a shorter run", [Attempt(years=1), Attempt(years=YEARS - 2)])


def one_simulation(subject: Subject) -> None:
    subject.require_same("in a run of one simulation", [Attempt(sims=range(1))])
    if subject.category == "procedure":
        alone = [Attempt(sims=range(sim, sim + 1), real_advice=True) for sim in range(4)]
        subject.require_same("as real advice", alone)


def pickles(subject: Subject) -> None:
    modules = {base.__module__ for base in type(subject.plugin).__mro__}
    with blamed_on("Sending it to a worker"):
        copy = unpacked(packed(subject.plugin, modules))
    subject.require_same("once sent to a worker", [Attempt()], copy)


def _global_generators() -> bytes:
    return pickle.dumps([np.random.get_state(), random.getstate()])  # noqa: NPY002
