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
STATISTICS = {"mean_catch": Mean(), "risk": Risk(tonnes=700)}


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


class Page(HTMLParser):
    """A report's text, tags, table rows, and the text of each figure."""

    def __init__(self, path):
        super().__init__()
        self.text, self.tags, self.rows, self.figures, self.findings = "", [], [], {}, []
        self._open = None
        self.feed(path.read_text(encoding="utf-8").replace("\N{NO-BREAK SPACE}", " "))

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
        elif tag in ("th", "td", "dd"):
            self._open = self.findings if tag == "dd" else self.rows[-1]
            self._open.append("")
        elif tag == "small":
            self.handle_data(" | ")

    def handle_endtag(self, tag):
        if tag in ("th", "td", "dd"):
            self._open = None

    def handle_data(self, data):
        self.text += data
        if self._open is not None:
            self._open[-1] += data

    def row(self, heading):
        """Return the cells of the first row with this heading."""
        return next(row[1:] for row in self.rows if row[0].partition(" | ")[0] == heading)
