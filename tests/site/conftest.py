"""Serves the built site on loopback to a headless Chromium that can reach nothing else."""

import os
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from pdf import SITE, find_chromium, page_names
from playwright.sync_api import sync_playwright


def pytest_generate_tests(metafunc):
    if "name" in metafunc.fixturenames:
        metafunc.parametrize("name", page_names())


def unavailable(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="session")
def site():
    if not (SITE / "index.html").exists():
        unavailable("The site is not built: run python3 run.py book.")
    return SITE


@pytest.fixture(scope="session")
def address(site):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=site)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture(scope="session")
def chromium():
    reason = "No Chromium on the PATH or in CHROMIUM, so the browser tests cannot run."
    return find_chromium() or unavailable(reason)


@pytest.fixture(scope="module")
def browser(chromium):
    with sync_playwright() as playwright:
        no_hosts = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        yield playwright.chromium.launch(executable_path=chromium, args=[no_hosts])


@pytest.fixture
def visit(browser, address):
    """Opens a page. The test fails on a script error, a missing file or an outside request."""
    problems, pages = [], []

    def note_if_outside(request):
        if not request.url.startswith((address, "data:", "blob:")):
            problems.append(f"outside request: {request.url}")

    def open_page(name, query="", width=1280, color_scheme="light"):
        page = browser.new_page(viewport={"width": width, "height": 800}, color_scheme=color_scheme)
        pages.append(page)
        page.on("request", note_if_outside)
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("response", lambda r: r.status < 400 or problems.append(f"missing: {r.url}"))
        page.goto(f"{address}{name}.html{query}")
        page.evaluate("async () => { await window.MathJax?.startup?.promise }")
        return page

    yield open_page
    for page in pages:
        page.close()
    assert not problems
