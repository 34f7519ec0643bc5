"""Driving the product in Chromium."""

import os
import shutil
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.contrib.staticfiles.handlers import StaticFilesHandler
from playwright.sync_api import sync_playwright

from operations.launch.packages import BROWSERS
from tests.support import PASSWORD

DESKTOP = {"width": 1280, "height": 800}
PHONE = {"width": 375, "height": 740}
WCAG = {"runOnly": {"type": "tag", "values": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"]}}


@pytest.fixture(scope="session")
def chromium():
    program = next(filter(None, map(shutil.which, BROWSERS)), None)
    if not program:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=program, args=["--disable-gpu", "--disable-quic"]
        )
        yield browser
        browser.close()


@pytest.fixture
def page(chromium, live_server, transactional_db, monkeypatch):
    """A browser tab on the live server. A script error or a breach of the content policy fails the test."""
    # The product serves its own static files, which the browser then keeps from page to page.
    monkeypatch.setattr(StaticFilesHandler, "_should_handle", lambda *_: False)
    faults = []
    # With motion, each click would wait for a smooth scroll to end.
    tab = chromium.new_page(base_url=live_server.url, viewport=DESKTOP, reduced_motion="reduce")
    tab.set_default_timeout(int(os.environ.get("BROWSER_PATIENCE", 60)) * 1000)
    tab.on("pageerror", lambda error: faults.append(str(error)))
    tab.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
    yield tab
    tab.context.close()
    assert faults == []


def sign_in(page, username, password=PASSWORD):
    page.context.clear_cookies()
    page.goto("/sign-in/")
    page.fill("[name=username]", str(username))
    page.fill("[name=password]", password)
    page.get_by_role("button", name="Sign in").click()
    page.get_by_role("button", name="Sign out").wait_for()


def check_page(page, name):
    """No WCAG 2.1 AA violation and no sideways scroll. SCREENSHOTS=folder saves both widths."""
    page.wait_for_load_state()
    violations = Axe().run(page, options=WCAG).response["violations"]
    for width, size in (("phone", PHONE), ("desktop", DESKTOP)):
        page.set_viewport_size(size)
        if folder := os.environ.get("SCREENSHOTS"):
            page.screenshot(path=Path(folder) / f"{name}-{width}.png", full_page=True, caret="initial")
        assert page.evaluate("document.documentElement.scrollWidth") <= size["width"], f"{name} is too wide"
    assert [(v["id"], v["nodes"][0]["html"]) for v in violations] == [], name


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name).first.click()


def follow(page, name):
    with page.expect_navigation():
        page.get_by_role("link", name=name).first.click()


def type_in(page, values):
    for label, value in values.items():
        page.get_by_label(label).first.fill(value)
