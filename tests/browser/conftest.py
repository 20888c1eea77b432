"""One server and one browser serve all these tests, and most of them share one tab as well."""

import re

import pytest
from playwright.sync_api import expect

from benchmarks.page_driver import PATIENCE, Visit, chromium, find_chromium, serving
from tests.support import require

expect.set_options(timeout=1000 * PATIENCE)  # A page's default timeout does not apply to it.


@pytest.fixture(scope="package")
def browser():
    require(find_chromium(), "Chromium is not on the PATH")
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="package")
def server(browser, private_cache):
    with serving(environment={"TDESIGN_HEAVY_RUNS": "1"}) as running:
        yield running
        # Panel logs a traceback of its own when a tab closes in the middle of a message.
        log = running.log.read_text(errors="replace")
        assert not re.search(r'File ".*[/\\](viewer|solver)[/\\]', log), log


@pytest.fixture(scope="package")
def desk(browser):
    size = {"width": 1440, "height": 900}
    context = browser.new_context(viewport=size, reduced_motion="reduce")
    yield context
    context.close()


@pytest.fixture(scope="package")
def shared_visit(desk, server):
    return Visit(desk, server)


@pytest.fixture
def visit(shared_visit):
    """The shared tab, on the tetrahedron's start."""
    shared_visit.page.bring_to_front()
    shared_visit.click("Tetrahedron")
    shared_visit.sees("introduction", "Four points become")
    shared_visit.reaches("Ready")
    shared_visit.draws(4)
    shared_visit.click("Reset the view")
    yield shared_visit
    faults, shared_visit.faults = shared_visit.faults, []
    shared_visit.click("Tetrahedron")  # Gives up any heavy turn.
    assert faults == [], faults


@pytest.fixture
def new_visit(desk, server):
    opened = []

    def open_tab(query="", *, context=desk, at=server):
        opened.append(Visit(context, at, query))
        return opened[-1]

    yield open_tab
    faults = [fault for each in opened for fault in each.faults]
    for each in opened:
        each.page.close()
    assert faults == [], faults


@pytest.fixture(scope="package")
def lesson_file(tmp_path_factory):
    from viewer.components.recording import lesson_page

    path = tmp_path_factory.mktemp("export") / "lesson.html"
    path.write_bytes(lesson_page(lambda stage, fraction: None))
    return path
