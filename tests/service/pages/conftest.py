"""A real server on loopback, and the system's Chromium."""

import os
import shutil
import socket
import threading
import time
from dataclasses import dataclass

import pytest
import uvicorn
from fastapi import FastAPI

from service.api import create_app
from service.ops.settings import Settings

PHONE = {"width": 360, "height": 740}


@dataclass
class Site:
    url: str
    app: FastAPI
    key: str


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    app = create_app(Settings(api_key="the-key", data_dir=tmp_path_factory.mktemp("site")))
    server = uvicorn.Server(uvicorn.Config(app, log_config=None, access_log=False))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        while not server.started:
            assert thread.is_alive(), "The server did not start."
            time.sleep(0.01)
        yield Site(f"http://127.0.0.1:{listener.getsockname()[1]}", app, "the-key")
        server.should_exit = True
        thread.join()


# Playwright holds an event loop in this thread, in which other modules' tests could not start their own.
@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    if not chromium:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed.")
    from playwright.sync_api import sync_playwright

    flags = [
        "--disable-background-networking",
        "--no-proxy-server",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=flags)


@pytest.fixture
def new_page(browser, site):
    """Opens pages at a phone's width. A script's error or a breach of the policy fails the test."""
    contexts, complaints = [], []

    def logged(message):
        # Chromium logs the status of a page that refuses a form, or of a link that is revoked.
        refusal = "status of 4" in message.text and "/static/" not in message.location["url"]
        # The report names an empty icon so that none is fetched, and its policy here allows no image at all.
        if message.type == "error" and not refusal and "'data:,'" not in message.text:
            complaints.append(message.text)

    def open_page(**options):
        contexts.append(browser.new_context(**{"base_url": site.url, "viewport": PHONE, **options}))
        page = contexts[-1].new_page()
        page.set_default_timeout(20_000)
        page.on("console", logged)
        page.on("pageerror", lambda error: complaints.append(str(error)))
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert complaints == []


@pytest.fixture
def page(new_page):
    return new_page()


@pytest.fixture(scope="session")
def audit():
    """Checks that a page fits its width, and breaks none of axe-core's rules of accessibility."""
    from axe_playwright_python.sync_playwright import Axe

    axe = Axe()

    def check(page):
        assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]
        found = axe.run(page)
        assert found.violations_count == 0, found.generate_report()

    return check
