"""A headless Chromium that opens local files and nothing else."""

import os
import shutil

import pytest

import epfd

BROWSER_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def without_browser(reason):
    (pytest.fail if os.environ.get("EPFD_REQUIRE_BROWSER") == "1" else pytest.skip)(reason)


@pytest.fixture(scope="module")
def browser():
    names = [os.environ["EPFD_CHROMIUM"]] if os.environ.get("EPFD_CHROMIUM") else BROWSER_NAMES
    executable = next(filter(None, map(shutil.which, names)), None)
    if executable is None:
        without_browser(f"found no {' or '.join(names)}; install Chromium, or set EPFD_CHROMIUM to its path")
    try:
        from playwright.sync_api import Error, sync_playwright
    except ImportError:
        without_browser("playwright is not installed")
    with sync_playwright() as playwright:
        try:
            chromium = playwright.chromium.launch(executable_path=executable, args=QUIET)
        except Error as error:
            without_browser(f"{executable} does not start: {error}")
        yield chromium
        chromium.close()


@pytest.fixture
def open_report(browser, tmp_path):
    """Write a report and open it. The test then fails on any request, console message, script error or dialog."""
    context = browser.new_context(viewport={"width": 1280, "height": 1400}, offline=True)
    trouble = []

    def open_report(source):
        address = epfd.write_report(source, tmp_path / "report.html").as_uri()
        page = context.new_page()
        page.on("request", lambda sent: sent.url == address or sent.url[:5] == "data:" or trouble.append(sent.url))
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda what: trouble.append(str(what)))
        page.goto(address)
        assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")
        return page

    yield open_report
    context.close()
    assert trouble == []
