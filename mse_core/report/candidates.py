"""The tables among the findings: the objectives met, and the changes from the baseline."""

from collections.abc import Iterator, Sequence

from mse_core.analysis.comparison import Row
from mse_core.analysis.verdicts import MET, NOT_MET, TOO_CLOSE, TUNED
from mse_core.plots.view import View
from mse_core.report.tables import UNDEFINED, Entry, Table, procedure_entry, statistic_entry
from mse_core.report.wording import limit_of, named, value_of, worst_of
from mse_core.results.choice import Choice
from mse_core.results.study import Study, place_in_words
from mse_core.scenario.objects import REFERENCE_SET

_SIGNS = {MET: ("✓", "good"), TUNED: ("✓", "good"), NOT_MET: ("✗", "bad"), TOO_CLOSE: ("?", "")}


def objectives_table(view: View, choice: Choice, procedures: Sequence[str]) -> Iterator[Table]:
    study, trial = view.study, choice.trial
    limits = {(r["statistic"], r["side"]): r for name in procedures for r in choice.rows(name)}
    if not limits:
        return
    columns = [
        statistic_entry(study, trial, name, note=_limit_in_words(study, row))
        for (name, _), row in limits.items()
    ]
    each = [one for one in (Choice(study, name) for name in study.trials) if one.objectives]
    rows = []
    for name in procedures:
        own = {(row["statistic"], row["side"]): row for row in choice.rows(name)}
        cells = [_verdict_entry(study, own[key]) if key in own else UNDEFINED for key in limits]
        rows.append([procedure_entry(view, name), *cells, *[_tally(each, name)] * (len(each) > 1)])
    columns += [Entry("Trials in which one fails")] * (len(each) > 1)
    yield Table(f"Objectives in {place_in_words(trial)}", [Entry("Procedure"), *columns], rows)


def objectives_by_trial(view: View) -> Iterator[Table]:
    study = view.study
    each = [one for one in (Choice(study, name) for name in study.trials) if one.objectives]

    numbers = {name: n for n, name in enumerate(study.scenario.get("objectives", ()), 1)}

    def entry(choice: Choice, procedure: str) -> Entry:
        text = choice.standing(procedure)
        mark, tone = _SIGNS[text]
        if text == NOT_MET and len(numbers) > 1:
            missed = (numbers[row["statistic"]] for row in choice.rows(procedure, NOT_MET))
            text = f"fails {', '.join(map(str, missed))}"
        return Entry(text.removesuffix(" to call"), mark=mark, tone=tone)

    if len(each) > 1:
        columns = [Entry("Trial"), *(procedure_entry(view, name) for name in view.shown)]
        rows = [[Entry(one.trial), *(entry(one, name) for name in view.shown)] for one in each]
        key = "; ".join(f"{number}, {named(study, name)}" for name, number in numbers.items())
        notes = [f"The objectives: {key}."]
        yield Table("Objectives in each trial", columns, rows, notes, folded=len(each) > 20)


def changes_table(view: View, choice: Choice, procedures: Sequence[str]) -> Iterator[Table]:
    study, trial, base = view.study, choice.trial, view.study.baseline
    names = study.headline(trial)
    others = [name for name in procedures if name != base and name in study.fishing]
    if not others or not names:
        return

    def value(statistic: str) -> Entry:
        score = study.scores(trial, statistic).get(base)
        return Entry.of(*score, study.meaning(trial, statistic).unit) if score else UNDEFINED

    def change(statistic: str, procedure: str) -> Entry:
        gap = study.difference(statistic, (trial, procedure), (trial, base))
        if gap is None:
            return UNDEFINED
        sign = study.advantage(trial, statistic, procedure, base)
        note, tone = {1: ("better", "good"), -1: ("worse", "bad"), 0: ("", "")}[sign]
        if not gap.is_clear:
            note, tone = "within noise" if gap.value else "the same", "faint"
        return Entry.of_change(gap.value, gap.se, note=note, tone=tone)

    rows = [[procedure_entry(view, base, note="the baseline's own values"), *map(value, names)]]
    rows += [[procedure_entry(view, p), *(change(name, p) for name in names)] for p in others]
    columns = [Entry("Procedure"), *(statistic_entry(study, trial, name) for name in names)]
    yield Table(f"Changes from {base} in {place_in_words(trial)}", columns, rows)


def _verdict_entry(study: Study, row: Row) -> Entry:
    mark, tone = _SIGNS[row["verdict"]]
    score = study.scores(row["trial"], row["statistic"])[row["procedure"]]
    binds = study.tuned.get(row["procedure"], {}).get("statistic") == row["statistic"]
    tuned = "just within, as tuned" if binds else "within, but not clearly"
    note = {TUNED: tuned, TOO_CLOSE: TOO_CLOSE}.get(row["verdict"], "")
    if row["trial"] == REFERENCE_SET and row["verdict"] != NOT_MET:
        note = "; ".join(filter(None, [note, _hidden_breach(study, row)]))
    unit = study.meaning(row["trial"], row["statistic"]).unit
    return Entry.of(*score, unit, mark=mark, tone=tone, note=note)


def _hidden_breach(study: Study, pooled: Row) -> str:
    """Return the worst value of the reference trials that fail, which their average can hide."""
    name, procedure = pooled["statistic"], pooled["procedure"]
    failed = [
        row
        for trial in study.results.reference_weights
        for row in Choice(study, trial).rows(procedure, NOT_MET)
        if (row["statistic"], row["side"]) == (name, pooled["side"])
    ]
    if not failed:
        return ""
    trial = worst_of(failed)["trial"]
    return f"but {value_of(study, trial, name, procedure)} in {trial}"


def _limit_in_words(study: Study, row: Row) -> str:
    asked = study.scenario["objectives"][row["statistic"]]
    relation = {"difference": " (no catch {:+g})", "ratio": " (no catch × {:g})", None: ""}
    basis = relation[asked["relative_to_no_catch"]].format(asked[row["side"]])
    return f"{row['side'].replace('_', ' ')} {limit_of(row)}{basis}"


def _tally(each: Sequence[Choice], procedure: str) -> Entry:
    standings = [one.standing(procedure) for one in each]
    note = f"too close to call in {standings.count(TOO_CLOSE)}" * (TOO_CLOSE in standings)
    return Entry(f"{standings.count(NOT_MET)} of {len(each)}", note=note)
