import json

import numpy as np
import pytest
from PIL import Image

import solver
from benchmarks.page_driver import Visit
from solver.formats.layout import Layout
from solver.starts.lattices import fibonacci
from tests import oracles
from tests.browser.looking import camera, drag, objective, picture, place_of
from tests.support import wait_until


@pytest.fixture(scope="module")
def shared_visit(desk, server):
    """A tab of their own: the plots that they bring into view would slow every later test."""
    visit = Visit(desk, server)
    yield visit
    visit.page.close()


@pytest.fixture(scope="module")
def icosahedron():
    return solver.construct(5, 12, method="bb", start="random").points


def saved(folder, name, points, **style):
    np.savetxt(folder / name, points, **style)
    return folder / name


def download(visit, button, choices=()):
    visit.click("Download")
    for choice in choices:
        visit.choose(*choice)
    with visit.page.expect_download() as arriving:
        visit.click(button)
    if choices:
        visit.page.keyboard.press("Escape")
    else:
        visit.page.locator("h1").click()
    visit.page.locator(".pop-up .menu").wait_for(state="detached")
    return arriving.value


@pytest.mark.route
def test_a_dropped_file_is_named_as_text_verified_and_polished(visit, icosahedron, tmp_path):
    name = "<img src=x onerror=alert(1)>.txt"
    rough = icosahedron + np.random.default_rng(0).normal(0, 3e-6, (12, 3))
    dropped = visit.page.evaluate_handle(
        """([name, text]) => {
            const carried = new DataTransfer();
            carried.items.add(new File([text], name));
            return carried;
        }""",
        [name, saved(tmp_path, "rough.txt", rough).read_text()],
    )
    visit.page.dispatch_event(".dashboard", "drop", {"dataTransfer": dropped})
    visit.sees("verdict", "An approximate 5-design")
    assert visit.page.locator("h1").inner_text() == name
    assert visit.page.locator("img").count() == 0
    visit.sees("introduction", "x, y, z")

    visit.click("Polish it")
    visit.sees("verdict", "exact to rounding")
    layout = Layout.parse("azimuth,elevation:deg").described()
    file = download(visit, "Download the points", [("Format", "CSV"), ("Columns", layout)])
    assert file.suggested_filename == "design-t5-n12.csv"
    azimuth, elevation = np.radians(np.loadtxt(file.path(), delimiter=",", skiprows=1)).T
    across = np.cos(elevation)
    polished = np.stack([across * np.cos(azimuth), across * np.sin(azimuth), np.sin(elevation)], 1)
    assert oracles.residual(polished, 5) < 1e-12
    assert np.abs(polished - rough).max() < 1e-4


def test_a_file_with_several_arrays_asks_which(visit, icosahedron, tmp_path):
    np.savez(tmp_path / "two.npz", first=icosahedron, second=fibonacci(20))
    visit.open_file(tmp_path / "two.npz")
    visit.sees("notices", "two.npz")
    visit.choose("Choose here", "second")
    visit.draws(20)
    visit.choose("Array", "first")
    visit.sees("verdict", "These 12 points are a spherical 5-design")


def test_12_then_5000_then_12_points_leave_nothing_behind(visit, icosahedron, tmp_path):
    small = saved(tmp_path, "small.txt", icosahedron)
    visit.open_file(small)
    visit.draws(12)
    visit.sees("verdict", "These 12 points")
    visit.page.mouse.move(0, 0)
    first = picture(visit)

    visit.open_file(saved(tmp_path, "large.txt", fibonacci(5000)))
    visit.draws(5000)
    visit.unfold("Show")
    visit.page.get_by_label("Voronoi cells").check()
    visit.page.locator(".surface[data-layers*=cells]").wait_for()
    visit.page.mouse.click(
        *place_of(visit, fibonacci(5000)[np.argmax(fibonacci(5000) @ camera(visit)["eye"])])
    )
    visit.sees("sphere", "Point ")

    visit.open_file(small)
    visit.draws(12)
    visit.sees("verdict", "These 12 points")
    visit.page.get_by_label("Voronoi cells").uncheck()  # The choice has outlived the file.
    wait_until(lambda: np.array_equal(picture(visit), first))


def test_the_faults_of_a_set_can_be_flown_to_clicked_and_mapped(visit, tmp_path):
    points = fibonacci(3000)
    hole = points[1500].copy()
    points = points[points @ hole < np.cos(0.15)]
    points[700] = points[701] + 1e-3 * np.cross(points[701], (0, 0, 1))
    visit.open_file(saved(tmp_path, "faulty.txt", points))
    visit.draws(len(points))

    visit.unfold("Show")
    visit.click("Largest hole")
    wait_until(lambda: np.dot(camera(visit)["eye"], hole) > 0.999)
    visit.click("Closest pair")
    visit.sees("sphere", "points 701 and 702")
    wait_until(lambda: np.dot(camera(visit)["eye"], points[701]) > 1 - 2e-7)
    assert camera(visit)["zoom"] > 2
    neighbour = np.argsort(points @ points[701])[-3]
    visit.page.mouse.click(*place_of(visit, points[neighbour]))
    visit.sees("sphere", f"Point {neighbour + 1:,} ({points[neighbour][0]:.6f}".replace("-", "−"))

    visit.page.locator(".spacing-panel").scroll_into_view_if_needed()
    visit.sees("map", "Distance to the nearest point")
    bars = "Array.from(model.renderers[0].data_source.data.top)"
    wait_until(lambda: visit.model("spacing plot", bars)[:2] == [2, 0.5])
    wait_until(
        lambda: (
            visit.model("map plot", "model.renderers[2].data_source.data.x.length") == len(points)
        )
    )


def test_a_million_points_pass_the_websocket_limit_and_can_be_turned(new_visit, tmp_path):
    np.save(tmp_path / "million.npy", fibonacci(1_000_000))
    assert (tmp_path / "million.npy").stat().st_size > 20 * 2**20
    visit = new_visit()
    visit.open_file(tmp_path / "million.npy")
    visit.draws(1_000_000)
    before = camera(visit)
    x, y = place_of(visit, before["eye"])
    drag(visit, (x, y), (x + 100, y), steps=1)  # In software, each frame takes seconds.
    assert np.dot(camera(visit)["eye"], before["eye"]) < 0.97


def test_a_plot_the_verdict_and_the_sphere_are_saved_one_after_another(visit):
    visit.play_through()
    visit.sees("verdict", "A spherical 2-design")
    file = download(visit, "Download the plot", [("Plot", "Convergence"), ("Plot as", "CSV")])
    objectives = np.loadtxt(file.path(), delimiter=",", skiprows=1, usecols=3)
    # The result is evaluated afresh, so its residual differs by a transform's rounding.
    assert objectives[-1] ** 0.5 == pytest.approx(objective(visit) ** 0.5, abs=1e-13)
    assert json.loads(download(visit, "Verdict as JSON").path().read_bytes())["strength"] == 2
    visit.click("Reset")
    visit.reaches("Ready")
    file = download(visit, "Sphere as PNG")
    with Image.open(file.path()) as image:
        assert image.format == "PNG"
        assert (np.ptp(np.asarray(image.convert("RGB")), axis=2) > 40).mean() > 0.15
