import os
import shutil

import pytest
from driving import FLAGS, Hand, Running, Table


@pytest.fixture
def table(tmp_path):
    """Opens a session with no network: on a text, a path, or nothing."""
    opened = []

    def make(scene=None):
        opened.append(Table(tmp_path, scene))
        return opened[-1]

    yield make
    for one in opened:
        one.session.close()


@pytest.fixture
def served(tmp_path):
    """Starts a server in this process."""
    started = []

    def make(scene=None):
        started.append(Running(tmp_path, scene))
        return started[-1]

    yield make
    for one in started:
        one.stop()


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        program = None
    if not program:
        why = "the page's tests need Chromium on the PATH, and `python3 dev.py pip install -e .[browser]`"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(why)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=FLAGS)


@pytest.fixture
def hand(browser, served):
    """Opens the page. Any error in it, or any request to another host, fails the test."""
    hands = []

    def make(scene=None, **context):
        server = served(scene)
        hands.append(Hand(browser, server.address(), **context))
        hands[-1].server = server
        return hands[-1]

    yield make
    for one in hands:
        one.page.context.close()
        assert not one.errors
