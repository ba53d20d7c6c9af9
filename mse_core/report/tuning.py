"""The tables of tuning and regret."""

from collections.abc import Iterator
from statistics import mode

from mse_core.analysis.comparison import Row
from mse_core.plots.view import View
from mse_core.report.findings.tuned import breaks_limit, fresh_miss, fresh_verdict
from mse_core.report.tables import (
    UNDEFINED,
    Entry,
    Table,
    procedure_entry,
    statistic_entry,
    with_unit,
)
from mse_core.report.wording import looks_certain, named, not_certain
from mse_core.results.formatting import format_number, format_tuned, without_dust
from mse_core.results.scores import Score, rows_of
from mse_core.results.study import Study, place_in_words

_UNBOUND = {"range": "The end of the range searched", "peak": "The peak of the catch"}


def tuning_tables(view: View) -> Iterator[Table]:
    study, rows, notes = view.study, [], []
    for tuned in rows_of(study.results.tuning):
        value = format_tuned(tuned["value"], tuned["value_se"])
        heading = procedure_entry(view, tuned["procedure"], f"in {place_in_words(tuned['trial'])}")
        row = [heading, Entry(value, note=tuned["parameter"])]
        if not tuned["statistic"]:
            rows.append([*row, Entry(_UNBOUND[tuned["bound_by"]]), *[UNDEFINED] * 4])
            continue
        trial, statistic, verdict = tuned["trial"], tuned["statistic"], fresh_verdict(tuned)
        asked = study.scenario["tuning"].get(tuned["procedure"], {})
        relation = {"difference": "no catch {:+g}", "ratio": "no catch × {:g}"}.get(
            asked.get("relative_to_no_catch"), ""
        )
        scores = [
            Score(tuned["achieved"], tuned["se"]),
            Score(tuned["confirmed"], tuned["confirmed_se"]),
        ]
        if any(looks_certain(score, study.meaning(trial, statistic)) for score in scores):
            notes = [not_certain(study.results.sims)]
        tone = "bad" if verdict == "beyond noise" else ""
        row += [
            statistic_entry(study, trial, statistic),
            Entry(format_number(tuned["target"]), note=relation.format(asked.get("target"))),
            *(Entry.of(*score) for score in scores),
            Entry.of(fresh_miss(tuned), tuned["confirmed_excess_se"], note=verdict, tone=tone),
        ]
        rows.append(row)
    if rows:
        columns = ["Procedure", "Tuned value", "Set by", "Target", "Achieved", "Fresh seed"]
        note = (
            "Tuning makes the achieved value look exact, so it is checked on a fresh seed, where a "
            "target relative to no catch is worked out again. Both seeds have noise, so a miss is "
            "judged against √2 times its standard error."
        )
        headings = [*map(Entry, columns), Entry("Miss on fresh seed")]
        yield Table("Tuned procedures", headings, rows, [note, *notes], folded=len(rows) > 12)


def regret_tables(study: Study) -> Iterator[Table]:
    records = rows_of(study.results.regret)
    if not records:
        return
    procedure, catch = records[0]["procedure"], study.scenario["regret"]["catch"]
    truths = dict.fromkeys(record["true_trial"] for record in records)
    columns = [Entry("Tuned for ↓, true →"), *map(Entry, truths)]
    usual = mode(record["statistic"] for record in records)
    excess: dict[str, list[Entry]] = {}
    forgone: dict[str, list[Entry]] = {}
    for record in records:
        name = record["tuned_for"]
        safe = "; within the limits everywhere" if record["robust"] else ""
        heading = Entry(name, note=f"{record['parameter']} = {record['value']:.4g}{safe}")
        excess.setdefault(name, [heading]).append(_excess(study, record, usual))
        lost = without_dust(record["catch_forgone"], record["catch"])
        forgone.setdefault(name, [heading]).append(Entry.of(lost, record["catch_forgone_se"]))
    first = records[0]["true_trial"]
    notes = ["✗ Breaks the limit by more than noise. A negative number is room to spare."]
    if any(record["statistic"] != usual for record in records):
        notes.append("Where another objective is the tightest, it is given instead, and named.")
    caption = f"{procedure}: how far {named(study, usual)} is beyond its limit"
    yield Table(
        with_unit(caption, study.meaning(first, usual).unit), columns, list(excess.values()), notes
    )
    yield Table(
        with_unit(f"{procedure}: catch forgone", study.meaning(first, catch).unit),
        columns,
        list(forgone.values()),
        ["The catch of the right tuning, less this one's. A negative number is extra catch."],
    )


def _excess(study: Study, record: Row, usual: str) -> Entry:
    which = study.label(record["statistic"]) * (record["statistic"] != usual)
    if record["tuned_for"] == record["true_trial"] and record.get("bound_by") not in _UNBOUND:
        return Entry("at the limit", note=which)
    excess = without_dust(record["excess"], record["limit"])
    if breaks_limit(record):
        return Entry.of(excess, record["excess_se"], mark="✗", tone="bad", note=which)
    over = "over, within noise" * (excess > 0)
    return Entry.of(excess, record["excess_se"], note="; ".join(filter(None, [over, which])))
