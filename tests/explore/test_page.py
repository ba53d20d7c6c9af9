"""The explorer in headless Chromium, and its server's guards."""

import http.client
from urllib.parse import urlsplit

import pytest

from command_line import mse
from exploring import CHROMIUM, chromium, explorer, settled
from mse_core import open_results
from mse_core.results.formatting import with_error

ON_SCREEN = """() => [...document.querySelectorAll("td .estimate")].map(each => [
    each.closest("tr").dataset.procedure, each.closest("td").dataset.statistic, each.textContent
])"""


@pytest.fixture(scope="module")
def address():
    with explorer("sardine-areas", "--sims", 40) as address:
        yield address


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        pytest.skip("Chromium is not on PATH")
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser, address):
    faults = []
    with browser.new_page() as page:
        own = (address, "data:", "blob:")
        page.on("request", lambda asked: asked.url.startswith(own) or faults.append(asked.url))
        page.on("console", lambda said: said.type == "error" and faults.append(said.text))
        page.on("pageerror", lambda error: faults.append(error.message))
        page.goto(address)
        settled(page)
        yield page
    assert faults == []


def numbers(page):
    settled(page)
    return {(procedure, name): text for procedure, name, text in page.evaluate(ON_SCREEN)}


def test_the_downloaded_scenario_gives_the_numbers_on_screen(page, tmp_path):
    catch, risk = ("single-area", "mean_catch"), ("single-area", "west_risk_1")
    first = numbers(page)
    page.get_by_label("scale slider", exact=True).fill("0.6")
    lower = numbers(page)
    page.get_by_label("How one TAC is split").select_option("south-cap")
    shown = numbers(page)
    assert page.get_by_label("How one TAC is split").input_value() == "south-cap"
    assert lower[catch] != first[catch]
    assert shown[risk] != lower[risk]
    with page.expect_download() as download:
        page.get_by_role("button", name="Download").click()
    file = tmp_path / download.value.suggested_filename
    download.value.save_as(file)

    assert mse("run", file, "--out", tmp_path, "--no-report").code == 0
    with open_results(tmp_path) as results:
        assert results.scenario["procedures"]["single-area"]["scale"] == 0.6
        assert results["two-component"].allocator[0] == "south-cap"
        rows = results.performance.query("trial == 'two-component'").itertuples()
    run = {
        (row.procedure, row.statistic): with_error(row.value, row.se_with_draws, row.units)
        for row in rows
    }
    assert len(shown) >= 25
    assert shown == {cell: run[cell] for cell in shown}


def test_a_bad_value_gives_a_message_and_the_page_lives_on(page):
    before, box = numbers(page), page.get_by_label("scale", exact=True)
    value = box.input_value()
    box.fill("-1")
    box.press("Enter")
    assert numbers(page) == before
    assert "scale must be at least 0" in page.get_by_role("alert").inner_text()
    assert box.input_value() == value
    box.fill("0.3")
    box.press("Enter")
    assert numbers(page) != before
    assert page.get_by_role("alert").inner_text() == ""


def test_an_answer_to_an_earlier_change_is_never_current(page):
    moment = page.get_by_label("scale slider", exact=True).evaluate(
        """slider => {
            slider.value = 1.4;
            slider.dispatchEvent(new Event("input", { bubbles: true }));
            const late = { current: true, received: 0, messages: [], progress: ["", 0, 1] };
            socket.onmessage({ data: JSON.stringify(late) });
            return [getComputedStyle(element("results")).opacity, element("download").disabled];
        }"""
    )
    assert moment == ["0.35", True]
    settled(page)
    assert "scale = 1.4" in page.locator("footer").inner_text()


def status_of(address, path, **headers):
    if path == "/live":
        headers |= {"Upgrade": "websocket", "Connection": "Upgrade", "Sec-WebSocket-Version": "13"}
        headers["Sec-WebSocket-Key"] = "AAAAAAAAAAAAAAAAAAAAAA=="
    connection = http.client.HTTPConnection(urlsplit(address).netloc, timeout=20)
    try:
        connection.request("GET", path, headers=headers)
        return connection.getresponse().status
    finally:
        connection.close()


@pytest.mark.parametrize(("path", "welcome"), [("/", 200), ("/live", 101)])
def test_only_the_pages_own_origin_is_served(address, path, welcome):
    assert urlsplit(address).hostname == "127.0.0.1"
    assert status_of(address, path, Origin=address.rstrip("/")) == welcome
    for origin in ("http://other.example", "null", "http://127.0.0.1:1"):
        assert status_of(address, path, Origin=origin) == 403
    assert status_of(address, path, Host="other.example", Origin="http://other.example") == 403


@pytest.mark.parametrize("path", ["/results.html", "/../server.py", "/%2e%2e/server.py"])
def test_no_other_file_is_served(address, path):
    assert status_of(address, path) == 404
