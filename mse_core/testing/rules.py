"""Each check by name, with what it demands and how to mend a failure."""

from collections.abc import Callable
from functools import partial

import attrs

from mse_core.discovery.entries import CATEGORIES, Category
from mse_core.errors import MseError
from mse_core.testing import depletion, reproducibility, summaries
from mse_core.testing.subject import Subject


@attrs.frozen
class Rule:
    """`test` raises an `MseError` if the plug-in breaks the rule."""

    name: str
    test: Callable[[Subject], object]
    cure: str
    categories: tuple[Category, ...] = tuple(CATEGORIES)


# The kit lets the closed loop's own guards find these faults, and sorts them by their wording.
# A fault that matches none still fails, under `runs`.
_WORDING = {
    "inputs_unchanged": ("read-only", "WRITEABLE", "mappingproxy"),
    "finite_values": ("It must be finite",),
    "conserves_catch": ("does not sum to the TAC", "more than was allocated"),
    "shapes": ("the shape", "must be a N", "must be a n", " return ", "its layout", "`areas` are"),
}


def broken_rule(error: MseError) -> str:
    """Return the name of the rule that stopped a plain run."""
    matching = (name for name, words in _WORDING.items() if any(w in str(error) for w in words))
    return next(matching, "runs")


def _plain_run(name: str, cure: str, categories: tuple[Category, ...] = tuple(CATEGORIES)) -> Rule:
    return Rule(name, partial(_raise_first_fault, name), cure, categories)


def _raise_first_fault(name: str, subject: Subject) -> None:
    for result in subject.first_results.values():
        if isinstance(result, MseError) and broken_rule(result) == name:
            raise result


_NO_STATE = (
    "Keep nothing on self, on the class or in a global between calls. A procedure reads its past "
    "TACs as the series 'tac', and a model keeps all that changes in its state."
)

DECLARATIONS = Rule(
    "declarations",
    lambda subject: subject.cases,
    "Correct what the class declares. If it serves only a model of yours, load that model with "
    "--plugin, or pass it to conformance_checks as model=.",
)

PLAIN_RUN = (
    _plain_run(
        "runs",
        "Mend that error. A rule must cope with zeros, unless its series is declared "
        "with positive=True. An allocator names the layouts that it cannot serve in `misfit`.",
    ),
    _plain_run(
        "shapes",
        "Return what the method's docstring asks for, with the simulation as the last axis.",
    ),
    _plain_run(
        "finite_values",
        "Guard each division and logarithm against zero (mse_core.population.safe_ratio does), "
        "and keep tonnes from going negative with numpy.maximum(x, 0).",
    ),
    _plain_run("inputs_unchanged", "Work on a copy: write x = x * 2, or x = x.copy() first."),
    _plain_run(
        "conserves_catch",
        "An allocator's shares must sum to 1 in every simulation, even with no fish. A model "
        "catches at most what is allocated to each component.",
        ("allocator", "operating model"),
    ),
)

STAGES: tuple[tuple[Rule, ...], ...] = (
    (DECLARATIONS,),
    PLAIN_RUN,
    (
        Rule(
            "random_streams",
            reproducibility.random_streams,
            "Draw from a named stream: data.normal(name) in a procedure, season.random in an "
            "allocator, `random` in a model's start. A fixed seed is no cure: its numbers change "
            "with the batch.",
        ),
    ),
    (
        Rule(
            "repeatable",
            reproducibility.repeatable,
            f"Use no clock and no random generator of your own. {_NO_STATE}",
        ),
    ),
    (Rule("stateless", reproducibility.stateless, _NO_STATE),),
    (
        Rule(
            "independent_of_batch",
            reproducibility.independent_of_batch,
            "Never combine simulations: give mean, sum, min and max an axis that is not the last. "
            "Use no generator of your own and keep nothing from an earlier batch. If only the "
            "last digits differ, replace @, dot or polyfit by products and sum(axis=0).",
        ),
        Rule(
            "independent_of_horizon",
            reproducibility.independent_of_horizon,
            "Let a year use only its own row of a random stream and the rows before it, and not "
            "the number of years.",
            ("allocator", "operating model"),
        ),
        Rule(
            "one_simulation",
            reproducibility.one_simulation,
            "Do not squeeze arrays, or assume that there is a second simulation.",
        ),
        Rule(
            "pickles",
            reproducibility.pickles,
            "Hold only numbers, text, arrays and functions: no open file, lock or connection. "
            "Read files when the object is built.",
        ),
        Rule(
            "remembers_catch",
            depletion.remembers_catch,
            "Take the catch out of the stock, and store what is left in the state that advance was "
            'given, as in state["biomass"] = left. Writing state = ... changes nothing outside.',
            ("operating model",),
        ),
        Rule(
            "summary",
            summaries.summary,
            "Return one number from summarise, whatever the order and number of the simulations. "
            "Use NaN only where it is undefined, and infinity only for never.",
            ("statistic",),
        ),
        Rule(
            "uses_weights",
            summaries.uses_weights,
            "Use `weights` in summarise: trials have unequal weights in the reference set.",
            ("statistic",),
        ),
    ),
)
"""A stage is tried only if those before it pass, since one fault would fail many checks."""
