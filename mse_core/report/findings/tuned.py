"""What tuning did, and the cost of tuning under the wrong hypothesis."""

import math
from collections.abc import Iterator

from mse_core.analysis.comparison import Row
from mse_core.report.wording import agreeing, amount, beyond_noise, named, some
from mse_core.results.choice import Choice
from mse_core.results.formatting import format_number, without_dust
from mse_core.results.scores import rows_of


def on_tuning(choice: Choice) -> Iterator[str]:
    study = choice.study
    every = list(study.tuned.values())
    rows = [row for row in every if not row.get("doubt")]
    if short := [row["procedure"] for row in every if row.get("doubt")]:
        yield f"The tuning of {some(short)} stopped at the end of its range, just short of its aim."
    groups: dict[tuple[str, str, str], list[str]] = {}
    for row in rows:
        outcome = row.get("bound_by", "target"), row["statistic"], format_number(row["target"])
        groups.setdefault(outcome, []).append(row["procedure"])
    if free := [row["procedure"] for row in rows if row.get("bound_by", "target") != "target"]:
        who = (
            "Each candidate was"
            if free == study.fishing and free[1:]
            else agreeing(free, "was", "were")
        )
        yield f"{who} tuned to the most catch that meets the objectives."
    for (bound_by, statistic, target), names in groups.items():
        if bound_by == "target":
            subject = agreeing(names, "was", "were")
            yield f"{subject} tuned to bring {named(study, statistic)} to {target}."
        elif bound_by == "objective":
            yield f"The limit that binds {some(names)} is that on {named(study, statistic)}."
        else:
            stop = "the end of the range searched" if bound_by == "range" else "a peak in the catch"
            yield f"No objective binds {some(names)}: the search stopped at {stop}."
    if len({row["parameter"] for row in rows}) == 1:
        low, high = (format_number(end(row["value"] for row in rows)) for end in (min, max))
        span = low if low == high else f"between {low} and {high}"
        yield f"Tuning set {rows[0]['parameter']} to {span}."
    verdicts = {row["procedure"]: fresh_verdict(row) for row in rows if row["statistic"]}
    if missed := [name for name, verdict in verdicts.items() if verdict == "beyond noise"]:
        yield f"On a fresh seed the target is missed by more than noise under {some(missed)}."
    elif verdicts and study.results.sims == 1:
        yield "One simulation cannot confirm that."
    elif verdicts:
        yield "A fresh seed agrees, within noise."


def fresh_miss(tuned: Row) -> float:
    return without_dust(tuned["confirmed_excess"], tuned["target"])


def fresh_verdict(tuned: Row) -> str:
    """Both seeds have noise, so a miss is judged against √2 times its error."""
    se = tuned["confirmed_excess_se"]
    if math.isnan(se):
        return "error unknown"
    return "beyond noise" if beyond_noise(fresh_miss(tuned), math.sqrt(2) * se) else "within noise"


def breaks_limit(regret: Row) -> bool:
    excess = without_dust(regret["excess"], regret["limit"])
    return not regret["meets_limit"] and beyond_noise(excess, regret["excess_se"])


def on_regret(choice: Choice) -> Iterator[str]:
    study = choice.study
    rows = rows_of(study.results.regret)
    if not rows:
        return
    procedure, catch = rows[0]["procedure"], study.scenario["regret"]["catch"]
    if broken := [row for row in rows if breaks_limit(row)]:
        worst = max(broken, key=lambda row: row["excess"] / (abs(row["limit"]) or 1))
        unit = study.meaning(worst["true_trial"], worst["statistic"]).unit
        yield (
            f"If {procedure} is tuned for {worst['tuned_for']} but {worst['true_trial']} is true, "
            f"{named(study, worst['statistic'])} breaks its limit by "
            f"{amount(worst['excess'], worst['excess_se'], unit)}."
        )
    else:
        yield f"Tuning {procedure} for the wrong hypothesis breaks no limit by more than noise."
    robust = [row for row in rows if row["robust"]]
    if not robust:
        yield "No tuning is within the limits under every hypothesis."
        return
    dearest = max(robust, key=lambda row: row["catch_forgone"])
    forgone, se = dearest["catch_forgone"], dearest["catch_forgone_se"]
    yield (
        f"The tuning for {dearest['tuned_for']} ({dearest['parameter']} = {dearest['value']:.4g}) "
        "is within the limits under every hypothesis."
    )
    if without_dust(forgone, dearest["catch"]) > 0 and beyond_noise(forgone, se):
        unit = study.meaning(dearest["true_trial"], catch).unit
        yield (
            f"It forgoes up to {amount(forgone, se, unit)} of {named(study, catch)}, if "
            f"{dearest['true_trial']} is true."
        )
    else:
        yield "Its cost in catch is within noise."
