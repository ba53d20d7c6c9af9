"""Small studies for the report's tests, and a reader of the page."""

import base64
import math
from html.parser import HTMLParser
from xml.etree import ElementTree

import attrs
import numpy as np

from mse_allocation import FixedShares
from mse_core import Meaning, PerformanceStatistic, Scenario, Trial
from mse_standard import ConstantCatch, Mean, NoCatch, Risk
from toys import Pond, Rule

STEADY = Pond(process_sd=0, survey_sd=0)
STATISTICS = {"mean_catch": Mean(), "risk": Risk(tonnes=700, label="Risk")}


def study(procedures=None, trials=None, **settings):
    return Scenario(
        trials=trials or {"pond": Trial(Pond())},
        procedures=procedures
        or {"light": ConstantCatch(tac=20), "heavy": ConstantCatch(tac=120), "closed": NoCatch()},
        **{
            "sims": 100,
            "years": 6,
            "statistics": STATISTICS,
            "default_statistics": False,
            "headline": ("mean_catch", "risk"),
            **settings,
        },
    )


def two_ponds(model=STEADY, names=("north", "south"), shares=(0.25, 0.75), **settings):
    return Trial(attrs.evolve(model, components=names), FixedShares(shares=shares), **settings)


def by_simulation(*tacs):
    """A rule that gives each of a few simulations its own TAC, however many are rehearsed."""
    return Rule(lambda data: np.resize(np.array(tacs, float), len(data.latest("survey"))))


@attrs.frozen
class YearsToFall(PerformanceStatistic):
    """The longest wait until biomass is below 900 t, which may be never."""

    def per_simulation(self, run):
        low = run.select("biomass") < 900
        return np.where(low.any(axis=0), low.argmax(axis=0) + 1, 999)

    def summarise(self, values, weights):
        return math.inf if values.max() == 999 else values.max()

    def meaning(self, run):
        return Meaning("The wait.", "years", better="lower", label="Years to fall")


@attrs.frozen
class DrawnPond(Pond):
    """Its biomass starts from one of 30 values, which `sample` draws afresh."""

    sample: int = 0

    @property
    def layout(self):
        return attrs.evolve(super().layout, draws=30)

    def start(self, random):
        state, past = super().start(random)
        starts = np.random.default_rng(self.sample).uniform(400, 1000, 30)
        state["biomass"] = starts[random.draw_indices(30)][np.newaxis]
        return state, past


class Page(HTMLParser):
    """A report's text, tags, table rows, and the text of each figure."""

    def __init__(self, path):
        super().__init__()
        self.text, self.tags, self.rows, self.figures = "", [], [], {}
        self._open, self._findings = None, []
        self.feed(path.read_text(encoding="utf-8").replace("\N{NO-BREAK SPACE}", " "))
        self.findings = dict(zip(self._findings[::2], self._findings[1::2], strict=True))

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.tags.append((tag, attributes))
        if tag == "figure":
            self._figure = attributes["id"].removeprefix("figure-")
        elif tag == "img":
            svg = ElementTree.fromstring(base64.b64decode(attributes["src"].partition(",")[2]))
            self.figures[self._figure] = [text.text for text in svg.findall(".//{*}text")]
        elif tag == "tr":
            self.rows.append([])
        elif attributes.get("class") == "answer":
            self._open = self._findings
            self._open += ["Answer", ""]
        elif tag in ("th", "td", "dt", "dd"):
            self._open = self._findings if tag[0] == "d" else self.rows[-1]
            self._open.append("")
        elif tag == "small":
            self.handle_data(" | ")

    def handle_endtag(self, tag):
        if tag in ("th", "td", "dt", "dd", "p"):
            self._open = None

    def handle_data(self, data):
        self.text += data
        if self._open is not None:
            self._open[-1] += data

    def row(self, heading, nth=0):
        """Return the cells of a row with this heading."""
        return [row[1:] for row in self.rows if row[0].partition(" | ")[0] == heading][nth]
