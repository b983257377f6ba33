"""Debian's Chromium, kept off the network."""

from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from rig.daemon import DEADLINE_S
from rig.programs import need

_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@contextmanager
def chromium():
    """No asyncio test can run while it is open, since Playwright has an event loop of its own."""
    program = need("chromium")
    expect.set_options(timeout=DEADLINE_S * 1000)
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=program, args=_FLAGS) as browser,
    ):
        yield browser


@contextmanager
def opened(browser, daemon, fragment="", **options):
    """Fails on any script error, breach of the page's own policy, or request to another host."""
    faults = []
    with browser.new_context(**options) as context:
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("dialog", lambda dialog: faults.append(dialog.message) or dialog.dismiss())
        page.on("console", lambda line: "Failed to load" in line.text or faults.append(line.text))
        page.on("request", lambda request: request.url.startswith(daemon.url) or faults.append(request.url))
        page.goto(f"{daemon.url}/{fragment}")
        expect(page.locator("#pulse")).to_contain_text("Live")
        yield page
    assert not faults
