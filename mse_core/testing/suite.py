"""The checks of one plug-in, run in stages."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache, partial
from pathlib import Path
from typing import Any, Literal

import attrs
import numpy as np

from mse_core.discovery.entries import CATEGORIES
from mse_core.discovery.registry import Registry
from mse_core.errors import InputError, MseError, describe_exception
from mse_core.interfaces.model import OperatingModel
from mse_core.testing.examples import build_with_examples
from mse_core.testing.rules import PLAIN_RUN, STAGES, Rule
from mse_core.testing.setting import Setting
from mse_core.testing.subject import Subject


@attrs.frozen
class Verdict:
    """The result of one check. It is "blocked" where another failure kept it from finishing."""

    name: str
    status: Literal["passed", "failed", "blocked"]
    problem: str = ""
    cure: str = ""


@attrs.frozen(eq=False)
class Check:
    """One named check of one plug-in. Calling it raises an AssertionError unless it passes."""

    name: str
    _verdicts: Callable[[], Mapping[str, Verdict]] = attrs.field(repr=False)

    def verdict(self) -> Verdict:
        """Return the result, without raising."""
        return self._verdicts()[self.name]

    def __call__(self) -> None:
        __tracebackhide__ = True
        verdict = self.verdict()
        if verdict.status != "passed":
            raise AssertionError(f"{self.name} {verdict.status}. {verdict.problem} {verdict.cure}")

    def __str__(self) -> str:
        return self.name


def conformance_checks(
    plugin: object,
    *,
    plugins: Iterable[str | Path] = (),
    model: OperatingModel[Any] | None = None,
) -> list[Check]:
    """Return the checks for an object, a kind, or a mapping of `kind` and parameters.

    `plugins` are local files that define further kinds. With a `model`, the made-up inputs have
    its years, components and variables. Nothing is run until a check is called.
    """
    registry = Registry(map(Path, plugins))
    if isinstance(plugin, str | Mapping):
        plugin, _ = build_with_examples(registry, plugin)
    categories = [name for name, (_, base) in CATEGORIES.items() if isinstance(plugin, base)]
    if not categories:
        cure = f"{plugin.__name__}(), with brackets" if isinstance(plugin, type) else "a kind"
        raise InputError(f"{plugin!r:.60} is no plug-in object. Give {cure}.")
    subject = Subject(plugin, categories[0], Setting(registry, model))
    verdicts = cache(partial(_verdicts, subject))
    return [Check(rule.name, verdicts) for stage in STAGES for rule in _applying(stage, subject)]


def _applying(stage: Iterable[Rule], subject: Subject) -> list[Rule]:
    return [rule for rule in stage if subject.category in rule.categories]


def _verdicts(subject: Subject) -> dict[str, Verdict]:
    verdicts: dict[str, Verdict] = {}
    for stage in STAGES:
        rules = _applying(stage, subject)
        if not _failures(verdicts.values()):
            tried = [_try(rule, subject) for rule in rules]
            # A plain run stops at its first fault, so the other faults cannot be ruled out.
            kept = (_failures(tried) or tried) if stage is PLAIN_RUN else tried
            verdicts |= {verdict.name: verdict for verdict in kept}
        for rule in rules:
            if rule.name not in verdicts:
                first = _failures(verdicts.values())[0]
                problem = f"Mend {first.name} first: {first.problem}"
                verdicts[rule.name] = Verdict(rule.name, "blocked", problem, first.cure)
    return verdicts


def _failures(verdicts: Iterable[Verdict]) -> list[Verdict]:
    return [verdict for verdict in verdicts if verdict.status == "failed"]


def _try(rule: Rule, subject: Subject) -> Verdict:
    try:
        # What counts is the result: numpy.where may well divide by zero in the branch not taken.
        with np.errstate(all="ignore"):
            rule.test(subject)
    except Exception as error:
        problem = str(error) if isinstance(error, MseError) else describe_exception(error)
        return Verdict(rule.name, "failed", problem, rule.cure)
    return Verdict(rule.name, "passed")
