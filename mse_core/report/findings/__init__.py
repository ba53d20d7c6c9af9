"""The sentences that open the report. None claims a difference that is within noise."""

from collections.abc import Iterator
from typing import NamedTuple

from mse_core.report.findings.answer import the_answer
from mse_core.report.findings.candidates import against_baseline, beaten
from mse_core.report.findings.factors import on_factors
from mse_core.report.findings.precision import on_precision
from mse_core.report.findings.trials import across_trials
from mse_core.report.findings.tuned import on_regret, on_tuning
from mse_core.report.wording import NO_BREAK
from mse_core.results.choice import Choice
from mse_core.results.records import Records
from mse_core.results.study import Study

ANSWER, TRIALS, PRECISION = "Answer", "Other trials", "Precision"


class Finding(NamedTuple):
    topic: str
    sentences: list[str]


def findings(choice: Choice) -> Iterator[Finding]:
    """Yield each topic on which there is something to say, the answer first."""
    for topic, write in {
        ANSWER: the_answer,
        "Against the baseline": against_baseline,
        "Beaten": beaten,
        TRIALS: across_trials,
        "Factors": on_factors,
        "Tuning": on_tuning,
        "Regret": on_regret,
        PRECISION: on_precision,
    }.items():
        if sentences := list(filter(None, write(choice))):
            yield Finding(topic, sentences)


def findings_in_words(results: Records) -> list[str]:
    """Return the findings as plain text: a short paragraph for each topic, the answer first."""
    study = Study(results)
    found = findings(Choice(study, study.basis))
    return [" ".join(each.sentences).replace(NO_BREAK, " ") for each in found]
