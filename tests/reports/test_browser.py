"""The demo's pages, opened from disk in a real browser."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.support import cli_process

pytestmark = pytest.mark.slow
PAGES = ["index", *(f"stations/{one}" for one in ("99004", "G01", "H02", "99100001", "santa-catarina", "sibayo"))]
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        (pytest.fail if os.environ.get("AGUACERO_REQUIRE_BROWSER") else pytest.skip)("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    ended = cli_process("demo", folder)
    assert ended.status == 0
    assert str(folder / "published" / "index.html") in ended.out
    return folder / "published"


@pytest.mark.parametrize("width", [1200, 390])
@pytest.mark.parametrize("name", PAGES)
def test_a_page_draws_every_chart_offline_and_without_complaint(browser, site, name, width):
    page, complaints, requests = browser.new_page(viewport={"width": width, "height": 900}), [], []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))
    page.goto((site / f"{name}.html").as_uri())
    page.wait_for_function("[...document.querySelectorAll('.plot')].every(plot => plot.querySelector('.marks'))")
    assert page.locator(".plot .marks").count() >= 2
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert complaints == []
    assert all(url.startswith("file:") for url in requests)
    page.close()
