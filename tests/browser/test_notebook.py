"""The example notebook in a real JupyterLab, which may ask no outside host for anything."""

import io

import nbformat
import numpy as np
import pytest
from PIL import Image

from tests.browser.jupyter import ROOT, Notebook, jupyter_lab
from tests.support import wait_until

LIVE, INSPECTOR, SPARE = 4, 5, 6
"""Places among the code cells."""
WORKERS = "sum(each.name == 'tdesign' for each in __import__('threading').enumerate())"


@pytest.fixture(scope="module")
def opened(browser, tmp_path_factory, private_cache):
    example = nbformat.read(ROOT / "docs" / "example.ipynb", 4)
    example.cells.append(nbformat.v4.new_code_cell())
    size = {"width": 1100, "height": 900}
    with (
        jupyter_lab(tmp_path_factory.mktemp("lab")) as lab,
        browser.new_context(viewport=size, reduced_motion="reduce") as context,
    ):
        notebook = Notebook(context, lab, example)
        notebook.command("notebook:run-all-cells")
        yield notebook


@pytest.fixture
def notebook(opened):
    yield opened
    assert opened.faults == [], opened.faults
    complaints = ".jp-OutputArea [data-mime-type='application/vnd.jupyter.stderr']"
    assert opened.page.locator(complaints).all_inner_texts() == []


def pixels(surface):
    return np.asarray(Image.open(io.BytesIO(surface.screenshot())).convert("RGB")).astype(int)


def await_change(surface, before):
    """More than a button's hint or a colour bar could account for."""
    wait_until(lambda: (np.abs(pixels(surface) - before).max(axis=2) > 20).mean() > 0.15)


def test_results_are_tables_and_the_inspector_verifies(notebook):
    for index, words in enumerate(["a 10-design", "exact to rounding", "An exact spherical 10"]):
        output = notebook.cells.nth(index).locator(".jp-OutputArea-output", has_text=words)
        output.get_by_role("row").first.wait_for()
    assert abs(float(notebook.cells.nth(3).locator(".jp-OutputArea-output").inner_text())) < 1e-12
    inspector = notebook.cells.nth(INSPECTOR)
    inspector.get_by_role("heading", name="A spherical 10-design").wait_for()
    inspector.locator(".surface[data-points='144']").wait_for()


def test_the_sphere_plays_and_turns_in_a_layout_of_the_users(notebook):
    cell = notebook.cells.nth(LIVE)
    surface = cell.locator(".surface[data-points='100']")
    start = pixels(surface)
    assert (np.ptp(start, axis=2) > 40).mean() > 0.4  # The coloured cells.
    cell.get_by_role("combobox", name="Speed").select_option(label="Full speed")
    cell.get_by_role("button", name="Play", exact=True).click()
    cell.locator(".phase", has_text="Finished").wait_for()
    cell.locator(".spectrum-panel", has_text="the theorem applies").wait_for()
    await_change(surface, start)
    assert notebook.evaluate("tdesign.verify(live.points, 8).is_design") == "True"

    end, box = pixels(surface), surface.bounding_box()
    notebook.page.mouse.move(box["x"] + 5, box["y"] + 5)
    notebook.page.mouse.down()
    notebook.page.mouse.move(box["x"] + 120, box["y"] + 40, steps=3)
    notebook.page.mouse.up()
    await_change(surface, end)

    notebook.run(SPARE, "live").locator(".surface[data-points='100']").wait_for()
    cell.get_by_text("now shown in another cell").wait_for()


def test_running_a_cell_again_or_clearing_it_stops_its_worker(notebook):
    """A step in two seconds: the run would go on for far longer than this test waits."""
    source = "tdesign.show_sphere(degree=30, n_points=400, method='bb', start='random')"
    for end in (lambda: notebook.run(SPARE, "pass"), notebook.clear):
        cell = notebook.run(SPARE, source)
        cell.get_by_role("combobox", name="Speed").select_option(label="A step in 2 s")
        cell.get_by_role("button", name="Play", exact=True).click()
        cell.locator(".phase", has_text="Running").wait_for()
        assert notebook.evaluate(WORKERS) != "0"
        end()
        wait_until(lambda: notebook.evaluate(WORKERS) == "0", seconds=60)
