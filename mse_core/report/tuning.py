"""Tuning and regret, as tables and as findings."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from mse_core.plots.study import Score, Study, in_words
from mse_core.report.tables import Entry, Table, with_unit
from mse_core.report.wording import (
    amount,
    beyond_noise,
    listed,
    looks_certain,
    not_certain,
)
from mse_core.results.formatting import format_number

Record = Mapping[Any, Any]


def tuning_tables(study: Study) -> Iterator[Table]:
    rows, notes = [], []
    for tuned in study.results.tuning.to_dict("records"):
        meaning = study.meaning(tuned["trial"], tuned["statistic"])
        asked = study.scenario["tuning"].get(tuned["procedure"], {})
        relation = {"difference": "no catch {:+g}", "ratio": "no catch × {:g}"}.get(
            asked.get("relative_to_no_catch"), ""
        )
        scores = [
            Score(tuned["achieved"], tuned["se"]),
            Score(tuned["confirmed"], tuned["confirmed_se"]),
        ]
        if any(looks_certain(score, meaning) for score in scores):
            notes = [not_certain(study.scenario["sims"])]
        verdict = _verdict(tuned)
        rows.append(
            [
                Entry(tuned["procedure"], colour=study.looks[tuned["procedure"]].colour),
                Entry(
                    f"{tuned['parameter']} = {tuned['value']:.4g}",
                    note=f"±{format_number(tuned['value_se'], 2)}" if tuned["value_se"] > 0 else "",
                ),
                Entry(with_unit(tuned["statistic"], meaning.unit), note=f"in {tuned['trial']}"),
                Entry(format_number(tuned["target"]), note=relation.format(asked.get("target"))),
                *(Entry.of(*score) for score in scores),
                Entry.of(
                    tuned["confirmed_excess"],
                    tuned["confirmed_excess_se"],
                    note=verdict,
                    tone="bad" if verdict == "beyond noise" else "",
                ),
            ]
        )
    if rows:
        columns = ["Procedure", "Tuned value", "Statistic", "Target", "Achieved", "Fresh seed"]
        note = (
            "Tuning makes the achieved value look exact, so it is checked on a fresh seed, where a "
            "target relative to no catch is worked out again. Both seeds have noise, so a miss is "
            "judged against √2 times its standard error."
        )
        headings = [*map(Entry, columns), Entry("Miss on fresh seed")]
        yield Table("Tuned procedures", headings, rows, [note, *notes])


def tuning_finding(study: Study) -> str:
    records = study.results.tuning.to_dict("records")
    if not records:
        return ""
    groups: dict[str, list[str]] = {}
    for tuned in records:
        aim = f"{in_words(tuned['statistic'])} of {format_number(tuned['target'])}"
        groups.setdefault(aim, []).append(tuned["procedure"])
    aims = [f"{listed(names)} to a target {aim}" for aim, names in groups.items()]
    missed = [tuned["procedure"] for tuned in records if _verdict(tuned) == "beyond noise"]
    check = "A fresh seed agrees, within Monte Carlo noise."
    if missed:
        check = f"On a fresh seed the target is missed by more than noise under {listed(missed)}."
    elif study.scenario["sims"] == 1:
        check = "One simulation cannot confirm that."
    return f"The run tuned {'; '.join(aims)}. {check}"


def _verdict(tuned: Record) -> str:
    miss, se = tuned["confirmed_excess"], tuned["confirmed_excess_se"]
    if math.isnan(se):
        return "error unknown"
    # With no noise at all, the solver's own tolerance is no miss.
    solved = abs(miss) <= 1e-5 * abs(tuned["target"])
    return (
        "beyond noise" if beyond_noise(miss, math.sqrt(2) * se) and not solved else "within noise"
    )


def regret_tables(study: Study) -> Iterator[Table]:
    records = study.results.regret.to_dict("records")
    if not records:
        return
    first = records[0]
    truths = list(dict.fromkeys(record["true_trial"] for record in records))
    columns = [Entry("Tuned for ↓, true →"), *map(Entry, truths)]
    excess: dict[str, list[Entry]] = {}
    forgone: dict[str, list[Entry]] = {}
    for record in records:
        name = record["tuned_for"]
        safe = "; meets the limit everywhere" if record["robust"] else ""
        heading = Entry(name, note=f"{record['parameter']} = {record['value']:.4g}{safe}")
        excess.setdefault(name, [heading]).append(_excess_entry(record))
        forgone.setdefault(name, [heading]).append(
            Entry.of(record["catch_forgone"], record["catch_forgone_se"])
        )
    limits = {record["true_trial"]: format_number(record["limit"]) for record in records}
    risk_unit, catch_unit = _regret_units(study, first)
    yield Table(
        with_unit(f"{first['procedure']}: {first['statistic']} beyond its limit", risk_unit),
        [columns[0], *(Entry(truth, note=f"limit {limits[truth]}") for truth in truths)],
        list(excess.values()),
        ["✗ Breaks the limit by more than Monte Carlo noise. A negative number is room to spare."],
    )
    yield Table(
        with_unit(f"{first['procedure']}: catch forgone", catch_unit),
        columns,
        list(forgone.values()),
        [
            "The catch of the right tuning, less this one's. A negative number is extra catch. "
            "The errors include the noise in the tuned values."
        ],
    )


def _breaks_limit(record: Record) -> bool:
    return not record["meets_limit"] and beyond_noise(record["excess"], record["excess_se"])


def _excess_entry(record: Record) -> Entry:
    if _breaks_limit(record):
        return Entry.of(record["excess"], record["excess_se"], mark="✗", tone="bad")
    note = "" if record["meets_limit"] else "over, within noise"
    return Entry.of(record["excess"], record["excess_se"], note=note)


def _regret_units(study: Study, record: Record) -> tuple[str, str]:
    trial, catch = record["true_trial"], study.scenario["regret"]["catch"]
    return study.meaning(trial, record["statistic"]).unit, study.meaning(trial, catch).unit


def regret_finding(study: Study) -> str:
    records = study.results.regret.to_dict("records")
    if not records:
        return ""
    risk_unit, catch_unit = _regret_units(study, records[0])
    procedure, statistic = records[0]["procedure"], in_words(records[0]["statistic"])
    opening = f"No tuning of {procedure} breaks the limit on {statistic} by more than noise."
    if broken := [record for record in records if _breaks_limit(record)]:
        worst = max(broken, key=lambda record: record["excess"])
        opening = (
            f"If {procedure} is tuned for {worst['tuned_for']} but {worst['true_trial']} is true, "
            f"{statistic} breaks its limit by "
            f"{amount(worst['excess'], worst['excess_se'], risk_unit)}."
        )
    robust = [record for record in records if record["robust"]]
    if not robust:
        return f"{opening} No tuning meets the limit under every hypothesis."
    dearest = max(robust, key=lambda record: record["catch_forgone"])
    forgone, se = dearest["catch_forgone"], dearest["catch_forgone_se"]
    cost = "Its cost in catch is not clear of Monte Carlo noise."
    if forgone > 0 and beyond_noise(forgone, se):
        cost = (
            f"It forgoes up to {amount(forgone, se, catch_unit)} of "
            f"{in_words(study.scenario['regret']['catch'])} "
            f"(if {dearest['true_trial']} is true)."
        )
    return (
        f"{opening} The tuning for {dearest['tuned_for']} ({dearest['parameter']} = "
        f"{dearest['value']:.4g}) meets the limit under every hypothesis in these simulations. "
        + cost
    )
