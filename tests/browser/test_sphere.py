"""The sphere by itself, in a layout of a user's, served from a thread of this process."""

import io
import json
import socket
from types import SimpleNamespace

import numpy as np
import panel as pn
import pytest
from PIL import Image
from scipy.ndimage import gaussian_filter

from benchmarks.page_driver import PATIENCE
from solver.starts.lattices import fibonacci
from solver.verification.point_measures import MeasuredPoints
from tests.support import wait_until
from viewer.components.sphere_view import SphereView
from viewer.scene.compose import SphereContent, compose
from viewer.scene.model import HALF_VIEW, Camera, Display
from viewer.scene.palette import PALETTES

SIDE = 300
NO_WEBGL = """{
    const get = HTMLCanvasElement.prototype.getContext;
    HTMLCanvasElement.prototype.getContext = function (kind, options) {
        return kind === "2d" ? get.call(this, kind, options) : null;
    };
}"""


def scene_of(points, **display):
    measured = MeasuredPoints(points, 2, points)
    return compose([SphereContent(measured, measured)], Display(**display), PALETTES["light"])


def sphere_of(points, callbacks=(), **display):
    sphere = SphereView(**dict(callbacks))
    sphere.view.param.update(sizing_mode="fixed", width=SIDE, height=SIDE)
    sphere.annotate([], [], can_drag=len(points) < 10)
    sphere.draw(scene_of(points, **display))
    return sphere


def pixels(surface):
    return np.asarray(Image.open(io.BytesIO(surface.screenshot())).convert("RGB")).astype(float)


@pytest.fixture(scope="module")
def site():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    site = SimpleNamespace(origin=f"http://127.0.0.1:{port}/", children=[])
    thread = pn.serve(
        {"own": lambda: pn.Row(*site.children)},
        address="127.0.0.1",
        port=port,
        prefix="/some/where",
        websocket_origin=f"127.0.0.1:{port}",
        threaded=True,
        show=False,
        verbose=False,
    )

    def answers():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    wait_until(answers)
    yield site
    thread.stop()
    thread.join()


@pytest.fixture
def open_page(browser, site):
    page, faults = browser.new_page(), []
    page.set_default_timeout(1000 * PATIENCE)
    own = site.origin, "blob:", "data:"
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("request", lambda asked: asked.url.startswith(own) or faults.append(asked.url))

    def show(*children, first=""):
        site.children = [getattr(child, "view", child) for child in children]
        page.add_init_script(first)
        page.goto(site.origin + "some/where/own")
        return page

    yield show
    page.close()
    assert faults == []


def test_colour_bars_lie_below_two_compared_spheres(open_page):
    points = fibonacci(12)
    measured = MeasuredPoints(points, 5, points)
    display = Display(colour="spacing", field="magnified")
    sphere = SphereView()
    sphere.view.param.update(sizing_mode="fixed", width=2 * SIDE, height=SIDE)
    sphere.annotate([("One", "A"), ("Other", "A")], [])
    scene = compose([SphereContent(measured, measured)] * 2, display, PALETTES["light"])
    sphere.draw(scene)
    page = open_page(sphere)
    page.locator(".colour-bar").nth(1).wait_for()
    surface = page.locator(".surface").bounding_box()
    for bar in page.locator(".colour-bar").all():
        assert bar.bounding_box()["y"] >= surface["y"] + surface["height"]


def test_two_spheres_answer_the_keys_and_the_mouse_apart(open_page):
    heard, eye = [], np.array([Camera().eye]) / np.linalg.norm(Camera().eye)
    callbacks = {name: lambda *args: heard.append(args) for name in ("on_pick", "on_drag")}
    first = sphere_of(np.vstack([-eye, eye]), callbacks)
    second = sphere_of(fibonacci(500), colour="spacing", colour_range=(8.5, None))
    first.annotate([], [("<i>Bold</i>", "<script>")], can_drag=True)
    page = open_page(first, second)
    near, other = (page.locator(f".surface[data-points='{count}']") for count in (2, 500))
    near.wait_for()
    other.wait_for()
    page.get_by_text("<i>Bold</i> <script>").wait_for()
    page.get_by_text("≤ 8.5").wait_for()

    box = near.bounding_box()
    x, y = box["x"] + SIDE / 2, box["y"] + SIDE / 2
    page.mouse.click(x, y)
    wait_until(lambda: heard)
    assert heard[0][0] == 0
    np.testing.assert_allclose(heard[0][1], eye[0], atol=1e-6)
    page.mouse.down()
    page.mouse.move(x + SIDE / (4 * HALF_VIEW), y, steps=3)  # Half the radius: thirty degrees.
    page.mouse.up()
    wait_until(lambda: heard[-1][0] == 1 and abs(heard[-1][1] @ eye[0] - 0.75**0.5) < 0.01)

    page.get_by_role("button", name="Full screen").first.focus()
    for key in ("Tab", "ArrowLeft", "+"):
        page.keyboard.press(key)
    wait_until(lambda: second.camera.zoom == 1.5)
    assert 0.9 < np.dot(second.camera.eye, eye[0]) < 0.99
    assert json.loads(near.get_attribute("data-camera"))["zoom"] == 1

    page.get_by_role("button", name="Full screen").last.click()
    wait_until(lambda: other.bounding_box()["width"] == page.viewport_size["width"])


def test_a_dense_set_has_no_moire_and_shows_its_cells_close_up(open_page):
    plain = sphere_of(fibonacci(100_000))
    filled = sphere_of(fibonacci(70_000), filled=True, cells=True, colour="spacing")
    page = open_page(plain, filled)
    red = pixels(page.locator(".surface[data-points='100000']"))[110:190, 110:190, 0]
    assert red.mean() < 230  # The points darken the globe.
    assert (red - gaussian_filter(red, 8)).std() < 2

    advice = page.get_by_text("Zoom in to see the Voronoi cells.")
    advice.wait_for()
    page.locator(".surface[data-points='70000']").dispatch_event("wheel", {"deltaY": -300})
    for _ in range(6):
        page.locator(".surface[data-points='70000']").dispatch_event("keydown", {"key": "+"})
    close_up = page.locator(".surface[data-layers*='filled cells']")
    close_up.wait_for()
    advice.wait_for(state="detached")
    green = pixels(close_up)[20:220, 20:220, 1]
    assert 0.01 < (green < 0.8 * np.median(green)).mean() < 0.2  # Walls and centres.


def test_without_webgl_it_says_so_and_covers_nothing(open_page):
    button = pn.widgets.Button(label="Beside it")
    sphere = sphere_of(fibonacci(20))
    page = open_page(sphere, button, first=NO_WEBGL)
    page.get_by_text("turn WebGL on").wait_for()
    page.get_by_role("button", name="Beside it").click()
    wait_until(lambda: button.clicks == 1 and sphere.is_ready)


def test_a_lost_context_can_be_had_again(open_page):
    page = open_page(sphere_of(fibonacci(20)))
    page.locator(".surface[data-points='20'] canvas").evaluate(
        "(canvas) => canvas.getContext('webgl2').getExtension('WEBGL_lose_context').loseContext()"
    )
    page.get_by_role("button", name="Try again").click()
    red, _, blue = pixels(page.locator(".surface[data-points='20']")).T
    assert (blue - red > 120).mean() > 0.005
