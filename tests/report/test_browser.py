"""The report in headless Chromium, and proof that each check can fail."""

import re
import shutil
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import attrs
import pytest

from mse_core import load_scenario, run, write_report

FIGURES = [
    "trade-off",
    "statistics",
    "outcomes",
    "biomass",
    "catch",
    "harvest",
    "catch-share",
    "biomass-2",
]
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-sync"]
DRAWN = """[...document.querySelectorAll("figure img")]
    .filter(image => image.naturalWidth > 0 && image.getBoundingClientRect().height > 50)
    .map(image => image.closest("figure").id.replace("figure-", ""))"""


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("Chromium is not on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture(scope="module")
def report(browser, tmp_path_factory):
    results = run(attrs.evolve(load_scenario("sardine-areas"), sims=20))
    return write_report(results, tmp_path_factory.mktemp("report") / "report.html")


@pytest.fixture
def mock_server():
    class Empty(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(204)
            self.end_headers()

    with ThreadingHTTPServer(("127.0.0.1", 0), Empty) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def faults(browser, path, width=1200):
    """Open a file, and return whatever is wrong with it by kind."""
    found = {"requests": [], "errors": []}
    with browser.new_page(viewport={"width": width, "height": 800}) as page:
        page.on("request", lambda request: found["requests"].append(request.url))
        page.on("console", lambda said: said.type == "error" and found["errors"].append(said.text))
        page.on("pageerror", lambda error: found["errors"].append(error.message))
        page.goto(path.as_uri())
        drawn = page.evaluate(DRAWN)
        found["overflow"] = page.evaluate("document.documentElement.scrollWidth") > width
    found["missing"] = [name for name in FIGURES if name not in drawn]
    own = (path.as_uri(), "data:")
    found["requests"] = [url for url in found["requests"] if not url.startswith(own)]
    return {kind: fault for kind, fault in found.items() if fault}


def spoilt(report, folder, pattern, replacement):
    text = re.sub(pattern, replacement, report.read_text(encoding="utf-8"), count=1)
    (folder / "spoilt.html").write_text(text, encoding="utf-8")
    return folder / "spoilt.html"


@pytest.mark.parametrize("width", [1200, 360])
def test_every_figure_shows_with_no_request_or_error(browser, report, width):
    assert faults(browser, report, width) == {}


def test_a_broken_figure_is_noticed(browser, report, tmp_path):
    path = spoilt(report, tmp_path, "base64,....", "base64,AAAA")
    assert faults(browser, path) == {"missing": ["trade-off"]}


def test_a_request_is_noticed(browser, report, tmp_path, mock_server):
    link = f'<link rel="stylesheet" href="{mock_server}">'
    path = spoilt(report, tmp_path, "<meta http-equiv[^>]*>", link)
    assert faults(browser, path)["requests"] == [mock_server]


def test_a_console_error_is_noticed(browser, report, tmp_path):
    path = spoilt(report, tmp_path, "<meta http-equiv[^>]*>", "<script>console.error('x')</script>")
    assert faults(browser, path) == {"errors": ["x"]}


def test_a_page_wider_than_the_screen_is_noticed(browser, report, tmp_path):
    path = spoilt(report, tmp_path, "overflow-x: auto", "overflow-x: visible")
    assert faults(browser, path, 360) == {"overflow": True}
