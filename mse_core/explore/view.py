"""The page's controls and results as HTML, in which every name is escaped."""

from functools import cache
from itertools import cycle
from typing import NamedTuple

import jinja2

from mse_core.analysis.verdicts import MET, NOT_MET, TOO_CLOSE, TUNED
from mse_core.explore import charts
from mse_core.explore.figures import Figures
from mse_core.explore.panel import Panel
from mse_core.plots.view import PROCEDURE_COLOURS
from mse_core.report.findings import findings_in_words
from mse_core.report.wording import looks_certain, not_certain
from mse_core.results.formatting import format_estimate, format_number
from mse_core.results.study import Study, place_in_words

_VERDICTS = {MET: ("✓", "good"), TUNED: ("✓", "good"), NOT_MET: ("✗", "bad"), TOO_CLOSE: ("?", "")}
_NO_CATCH_COLOUR = "#777777"


class Entry(NamedTuple):
    """One statistic of one procedure, as text."""

    value: str = "–"
    error: str = ""
    change: str = ""
    tone: str = ""
    verdicts: tuple[str, ...] = ()


def render(panel: Panel) -> dict[str, str]:
    state, study = panel.state, panel.study
    colours = dict(zip(study.fishing, cycle(PROCEDURE_COLOURS), strict=False))
    colours = {name: colours.get(name, _NO_CATCH_COLOUR) for name in study.procedures}
    figures, views = Figures(state, study, colours), panel.views
    chosen = {name: str(control.value) for name, control in views.items()}
    statistics, templates = study.headline(study.basis), _templates()
    results = templates.get_template("results.html").render(
        state=state,
        study=study,
        place=place_in_words(study.basis),
        answer=findings_in_words(study.results)[:1],
        warning=_on_certainty(study),
        statistics=statistics,
        table={p: {s: _entry(study, p, s) for s in statistics} for p in study.procedures},
        verdicts=_VERDICTS,
        colours=colours,
        views=views,
        compared=figures.compared,
        trade_off=figures.trade_off(chosen["x"], chosen["y"]),
        through_time={
            n: figures.through_time(*panel.quantities[chosen[n]]) for n in ("stock", "catch")
        },
        frame=charts,
        number=format_number,
    )
    controls = templates.get_template("controls.html").render(groups=panel.groups)
    return {"results": results, "controls": controls}


def _entry(study: Study, procedure: str, statistic: str) -> Entry:
    place, baseline = study.basis, study.baseline
    if (score := study.scores(place, statistic).get(procedure)) is None:
        return Entry()
    rows = study.objectives.get((place, procedure), ())
    verdicts = tuple(row["verdict"] for row in rows if row["statistic"] == statistic)
    unit = study.meaning(place, statistic).unit
    entry = Entry(*format_estimate(*score, unit), verdicts=verdicts)
    if procedure == baseline or procedure not in study.fishing:
        return entry
    if (gap := study.difference(statistic, (place, procedure), (place, baseline))) is None:
        return entry
    size, error = format_estimate(abs(gap.value), gap.se, unit)
    sign = "−" if gap.value < 0 else "+" if gap.value > 0 else ""
    change = f"{sign}{size} ±{error}" if error else sign + size
    tone = {1: "good", -1: "bad", 0: ""}[study.advantage(place, statistic, procedure, baseline)]
    return entry._replace(change="the same" if gap.value == gap.se == 0 else change, tone=tone)


def _on_certainty(study: Study) -> str:
    """Return a warning if a risk in the table is exactly 0 or 1."""
    for name in study.headline(study.basis):
        meaning, scores = study.meaning(study.basis, name), study.scores(study.basis, name)
        if any(looks_certain(score, meaning, fishes=False) for score in scores.values()):
            return not_certain(study.results.sims)
    return ""


@cache
def _templates() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "page"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
