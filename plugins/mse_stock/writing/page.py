"""A page of checks, for the terminal and as one HTML file."""

import base64
import io
import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import attrs

from mse_core.console import print_table, say

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TEMPLATE = """\
<!doctype html>
<html lang="en"><head><meta charset="utf-8"><title>{{ page.title }}</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
body { font: 16px/1.5 system-ui, sans-serif; max-width: 56rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse } img { max-width: 100% }
th, td { padding: .2rem .7rem; border-bottom: 1px solid #ddd; text-align: right }
th:first-child, td:first-child { text-align: left; padding-left: 0 }
</style></head><body>
<h1>{{ page.title }}</h1>
<p><strong>{{ page.verdict }}</strong></p>
{% for title, rows in page.tables.items() %}<h2>{{ title }}</h2>
<table><tr>{% for cell in rows[0] %}<th>{{ cell }}</th>{% endfor %}</tr>
{% for row in rows[1:] %}<tr>{% for cell in row %}<td>{{ cell }}</td>{% endfor %}</tr>
{% endfor %}</table>
{% endfor %}<h2>Figure</h2>
<img alt="{{ page.caption }}" src="data:image/png;base64,{{ image }}">
<p>{{ page.caption }}</p>
{% for title, items in page.lists.items() if items %}<h2>{{ title }}</h2>
<ul>{% for item in items %}<li>{{ item }}</li>
{% endfor %}</ul>
{% endfor %}</body></html>
"""


@attrs.frozen(kw_only=True)
class Page:
    """`tables` and `lists` are by title. A table's first row is its header."""

    title: str
    verdict: str
    tables: Mapping[str, Sequence[Sequence[str]]]
    figure: "Figure"
    caption: str
    lists: Mapping[str, Sequence[str]]

    def html(self) -> str:
        import jinja2

        image = io.BytesIO()
        self.figure.savefig(image, format="png", dpi=110)
        template = jinja2.Template(_TEMPLATE, autoescape=True)
        return str(template.render(page=self, image=base64.b64encode(image.getvalue()).decode()))

    def print(self) -> None:
        for title, (headers, *rows) in self.tables.items():
            print_table(headers, rows, title=title)
        for title, items in self.lists.items():
            if items:
                say("\n".join([title, *(f"- {item}" for item in items), ""]))
        say(self.verdict)


def shown(value: float) -> str:
    """Return a number for a table, to at least four figures."""
    if not math.isfinite(value):
        return "none"
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e10 else f"{value:.4g}"
