import os
import shutil

import pytest

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
IN_VIEW = "[...document.querySelectorAll('.chart')].filter((chart) => chart.checkVisibility())"


@pytest.fixture(scope="session")
def unavailable():
    """unavailable(reason) skips a test, except in CI, which installs what the tests need."""
    return pytest.fail if os.environ.get("CI") else pytest.skip


@pytest.fixture(scope="module")
def browser(unavailable):
    from playwright.sync_api import sync_playwright

    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not found:
        unavailable("needs Chromium on the PATH")
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=found, args=FLAGS)


class Page:
    """A report in the browser, and all that it should not have done."""

    def __init__(self, tab, path):
        self.tab, self.faults = tab, []
        tab.set_default_timeout(120_000)
        tab.on("console", lambda message: self.faults.append(f"console: {message.text}"))
        tab.on("pageerror", lambda error: self.faults.append(f"error: {error}"))
        tab.on("dialog", lambda dialog: (self.faults.append("a script from the data ran"), dialog.dismiss()))
        tab.on(
            "request", lambda each: each.url == path.as_uri() or self.faults.append(f"request: {each.url}")
        )
        tab.goto(path.as_uri())

    def drawn(self):
        """Wait for the charts in view; for each, the area of the largest line, band or bar on the screen."""
        self.tab.wait_for_function(
            f"() => {IN_VIEW}.every((chart) => chart.layout?.width === chart.clientWidth)"
        )
        return self.tab.evaluate(
            f"""() => {IN_VIEW}.map((chart) => {{
                const boxes = [...chart.querySelectorAll('.trace path')].map((path) => path.getBoundingClientRect());
                return Math.max(0, ...boxes.map((box) => box.width * (box.height + 1)));
            }})"""
        )

    def unfold(self):
        self.tab.evaluate("() => document.querySelectorAll('details').forEach((each) => each.open = true)")

    def bottom(self, selector):
        box = self.tab.locator(selector).bounding_box()
        return box["y"] + box["height"]


@pytest.fixture
def open_page(browser):
    """open_page(path, width, height). The test fails if the page logs, throws or asks for anything."""
    pages = []

    def start(path, width=1440, height=900):
        tab = browser.new_page(viewport={"width": width, "height": height}, offline=True)
        pages.append(Page(tab, path))
        return pages[-1]

    yield start
    for page in pages:
        page.tab.close()
    assert [fault for page in pages for fault in page.faults] == []
