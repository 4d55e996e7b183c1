import os
import re
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from filelock import FileLock
from playwright.sync_api import sync_playwright

from book._ext.chromium import NO_CHROMIUM, find_chromium
from tests.book import notebooks


@pytest.fixture(params=notebooks.CHAPTERS, ids=lambda path: path.stem)
def path(request):
    return request.param


@pytest.fixture
def chapter(path):
    return notebooks.read(path)


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """The folder above the built site. Parallel workers share one build."""
    shared = tmp_path_factory.getbasetemp()
    folder = (shared.parent if os.environ.get("PYTEST_XDIST_WORKER") else shared) / "site"
    with FileLock(folder.with_suffix(".lock")):
        if not (folder / "finished").exists():
            build = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
            settings = (notebooks.ROOT / "_config.yml").read_text(encoding="utf-8")
            config = folder.with_suffix(".yml")
            config.write_text(
                re.sub("baseurl: .*", f"baseurl: {notebooks.ADDRESS}", settings), "utf-8"
            )
            options = ["-q", "--config", config, "--path-output", folder]
            subprocess.run([*build, "build", notebooks.ROOT, *options], check=True)
            (folder / "finished").touch()
    return folder / "_build"


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def site(built):
    """The site's address. It is served from a subfolder, as many hosts would."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=built)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/html/"
        server.shutdown()


@pytest.fixture(scope="module")
def browser():
    path = find_chromium()
    if path is None:
        stop = pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip
        stop(NO_CHROMIUM)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def page(browser):
    with browser.new_context(viewport={"width": 375, "height": 700}) as context:
        context.set_default_timeout(120_000)
        yield context.new_page()


@pytest.fixture
def calculator(page, built):
    """Open the calculator from a disk, with no network."""

    def open_with(query=""):
        page.goto(f"{(built / 'html/book/calculator.html').as_uri()}?{query}")
        page.evaluate("MathJax.startup.promise")
        return lambda name: page.locator(f"[data-part={name}]")

    page.context.set_offline(True)
    return open_with
