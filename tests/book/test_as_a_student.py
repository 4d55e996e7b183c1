"""Download the zip, install it away from the checkout, and work in JupyterLab."""

import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

from book._ext.chapters import chapters
from book._ext.edition import START
from book._ext.edition.install import WHEEL, ZIP
from book._ext.edition.notebook import student_notebook
from tests.book import notebooks

BIN = Path(".venv", "Scripts" if os.name == "nt" else "bin")


@pytest.fixture(scope="module")
def unzipped(built, tmp_path_factory):
    folder = tmp_path_factory.mktemp("student")
    with zipfile.ZipFile(built / "html/notebooks" / ZIP) as bundle:
        bundle.extractall(folder)
    return folder / Path(ZIP).stem


def new_environment(folder, *packages):
    subprocess.run([sys.executable, "-m", "venv", folder / ".venv"], check=True)
    install = [folder / BIN / "pip", "install", "--no-compile", *packages]
    run = subprocess.run(install, cwd=folder, capture_output=True, text=True)
    if run.returncode and "NewConnectionError" in run.stderr and not os.environ.get("CI"):
        pytest.skip("installing needs a network")
    assert run.returncode == 0, run.stderr


@pytest.fixture(scope="module")
def installed(unzipped):
    new_environment(unzipped, "-r", "requirements.txt")
    return unzipped


@pytest.fixture
def lab(installed, tmp_path):
    """The address of the start page, in a JupyterLab with none of this machine's settings."""
    token, places = secrets.token_hex(), ("CONFIG", "DATA", "RUNTIME")
    environment = os.environ | {f"JUPYTER_{name}_DIR": str(tmp_path) for name in places}
    offline = "--LabApp.news_url=None --LabApp.extension_manager=readonly"
    offline += " --LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"
    options = f"--no-browser --allow-root --ip=127.0.0.1 --IdentityProvider.token={token} {offline}"
    command = [installed / BIN / "jupyter-lab", *options.split()]
    with subprocess.Popen(command, cwd=installed, env=environment) as server:
        try:
            while not (found := [x for x in tmp_path.glob("jpserver-*.json") if x.stat().st_size]):
                assert server.poll() is None
                time.sleep(0.2)
            yield f"{json.loads(found[0].read_text())['url']}lab/tree/{START}?token={token}"
        finally:
            server.terminate()


def test_the_zip_holds_the_chapters_and_no_assignment(unzipped):
    (wheel,) = unzipped.glob("*.whl")
    expected = {START, "README.txt", "requirements.txt", wheel.name}
    files = {path.name for path in unzipped.iterdir() if path.is_file()}
    assert files == expected | {path.name for path in notebooks.CHAPTERS}
    with zipfile.ZipFile(wheel) as library:
        for name in library.namelist():
            assert not name.endswith((".ipynb", "make_data.py"))


def test_a_new_environment_runs_a_chapter_and_holds_no_authors_tool(installed):
    run = [installed / BIN / "jupyter", "execute", "23_your_own_data.ipynb"]
    subprocess.run(run, cwd=installed, check=True)
    listing = subprocess.check_output([installed / BIN / "pip", "list"], text=True).lower()
    assert not [x for x in ("sphinx", "nbgrader", "ruff", "myst", "pytest") if x in listing]


def test_a_lone_notebook_offers_a_line_that_installs_the_library(built, site, tmp_path):
    """In a kernel with nothing else: from the site, and then from an uploaded wheel."""
    locked = notebooks.ROOT / "requirements/students.txt"
    new_environment(tmp_path, "-c", locked, "ipykernel", "nbclient")

    def run(notebook):
        nbformat.write(notebook, tmp_path / "chapter.ipynb")
        command = [tmp_path / BIN / "jupyter", "execute", "--timeout=900", "chapter.ipynb"]
        settings = os.environ | {"PIP_NO_COMPILE": "0", "PIP_CONSTRAINT": str(locked)}
        return subprocess.run(command, cwd=tmp_path, env=settings, capture_output=True, text=True)

    for address in (site, ""):
        notebook = student_notebook(chapters()[23], address)
        stopped = run(notebook)
        assert stopped.returncode and "needs the book's library" in stopped.stderr
        offered = re.search(r"^%pip install .*", stopped.stderr, re.M)[0]
        assert (site in offered) == bool(address)
        notebook.cells.insert(0, nbformat.v4.new_code_cell(offered))
        finished = run(notebook)
        assert finished.returncode == 0, finished.stderr
        subprocess.run([tmp_path / BIN / "pip", "uninstall", "-y", "oddsratio-lib"], check=True)
        shutil.copy(built / "html/notebooks" / WHEEL, tmp_path)


def test_a_chapter_in_jupyterlab(browser, lab):
    def cell(text):
        """Scroll down to the cell with some text, since JupyterLab draws only those in view."""
        found = page.locator(".jp-NotebookPanel:visible .jp-Cell:visible", has_text=text).first
        page.mouse.move(900, 500)
        for _ in range(200):
            if found.count():
                found.scroll_into_view_if_needed()
                return found
            page.mouse.wheel(0, 500)
            page.wait_for_timeout(200)
        raise AssertionError(f"no cell has {text!r}")

    with browser.new_context(viewport={"width": 1366, "height": 900}) as context:
        context.set_default_timeout(120_000)
        page = context.new_page()
        page.goto(lab)
        page.get_by_role("link", name="13. Interval estimation").click()
        page.get_by_role("heading", name="13. Interval estimation").wait_for()
        page.get_by_text("| Idle").wait_for()

        cell("The chapter's data").locator(".cm-content").click()
        page.keyboard.press("ControlOrMeta+a")
        page.keyboard.insert_text("leprosy = [[30, 260], [39, 210]]")
        cell("Drag the slider").click()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.get_by_text("Run All Above Selected Cell").click()

        reading = page.locator(".widget-html-content")
        expect(reading).to_contain_text("P(A ≥ 30) = 0.025", timeout=120_000)
        picture = page.locator(".widget-image").get_attribute("src")
        page.get_by_role("slider").press("ArrowLeft")
        expect(reading).to_contain_text("Rejected", timeout=60_000)
        expect(page.locator(".widget-image")).not_to_have_attribute("src", picture)

        solution = cell("Solution to Exercise 13.1")
        parts = solution.locator("details > :not(summary):visible")
        expect(parts).to_have_count(0)
        solution.locator("summary").click()
        expect(solution.locator("pre").first).to_be_visible()
        expect(solution.locator("mjx-container").first).to_be_visible()
        expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)
