import re

import numpy as np
import pytest
from playwright.sync_api import expect

import solver
from solver.starts.example import PAPER_EXAMPLE
from tests import oracles
from tests.browser.looking import (
    await_start_dot,
    camera,
    coordinates,
    curve,
    drag,
    objective,
    picture,
    place_of,
)
from tests.support import wait_until

PAPERS_TETRAHEDRON = [
    (0, 0, 1),
    (0.9428, 0, -0.3333),
    (-0.4714, 0.8165, -0.3333),
    (-0.4714, -0.8165, -0.3333),
]


def colourful_share(pixels):
    return (np.ptp(pixels, axis=2) > 40).mean()


@pytest.mark.route
def test_play_takes_the_papers_points_to_its_tetrahedron(new_visit):
    visit = new_visit()
    visit.draws(4)
    expect(visit.menu("Method").locator("option:checked")).to_have_text("Algorithm 1")
    before = picture(visit)
    await_start_dot(visit)
    visit.click("Step")
    # The page keeps count, since a slow poll from here could miss the run's first seconds.
    visit.page.evaluate("window.lengths = []")
    visit.model(
        "objective 1 line", "model.streaming.connect(() => lengths.push(model.get_length()))"
    )

    visit.click("Play")
    visit.sees("verdict", "These 4 points are a spherical 2-design")
    assert any(1 < length < 20 for length in visit.page.evaluate("lengths"))

    assert objective(visit) < 1e-16
    np.testing.assert_array_equal(coordinates(visit), PAPERS_TETRAHEDRON)
    run = list(solver.iterate(2, method="algorithm1", start=PAPER_EXAMPLE, tolerance=1e-8))
    assert len(run) <= 31
    wait_until(lambda: len(curve(visit, "objective")) == len(run))
    assert curve(visit, "objective") == pytest.approx(
        [each.objective for each in run], rel=1e-3, abs=0
    )
    assert curve(visit, "gradient")[0] == pytest.approx(1.3127216284)
    replaced = [each.index for each in run[1:] if each.step.outcome == "replaced"]
    assert curve(visit, "replaced", column="x") == replaced
    visit.sees("spectrum", "the theorem does not apply")
    # The painted field covered much of the sphere, and has faded.
    assert colourful_share(before) > 0.15
    wait_until(lambda: colourful_share(picture(visit)) < colourful_share(before) / 2)
    for part in (
        ".surface",
        ".curves-panel",
        ".sentence",
        ".spectrum-panel",
        ".step-panel",
    ):
        expect(visit.page.locator(part)).to_be_in_viewport(ratio=0.99)


def test_keys_step_and_the_timeline_scrubs(visit):
    keyboard = visit.page.keyboard
    keyboard.press("ArrowRight")
    visit.sees("step", "Step 1: replaced")
    visit.sees("step", "Armijo-Goldstein window")
    visit.page.locator(".surface").click(position={"x": 5, "y": 100})  # It must not keep the keys.
    keyboard.press("ArrowRight")
    visit.sees("transport", "Iteration 2")
    at_two = coordinates(visit)
    visit.choose("Speed", "A step in 2 s")
    keyboard.press("Space")
    visit.reaches("Running")
    keyboard.press("Space")
    visit.reaches("Paused")
    visit.play_through()

    line = visit.page.locator(".timeline .noUi-base").bounding_box()
    last = float(visit.page.get_by_role("slider", name="Timeline").get_attribute("aria-valuemax"))
    visit.page.mouse.click(line["x"] + line["width"] * 2 / last, line["y"] + 3)
    visit.sees("transport", "Iteration 2 of")
    np.testing.assert_array_equal(coordinates(visit), at_two)
    visit.sees("verdict", "Not a design yet")
    cursor = (
        "model.center.filter((a) => a.dimension == 'height' && a.visible).map((a) => a.location)"
    )
    wait_until(lambda: visit.model("objective plot", cursor) == [2])
    keyboard.press("ArrowLeft")
    visit.sees("transport", "Iteration 1 of")


def test_a_dragged_point_spoils_the_design_and_play_repairs_it(visit):
    visit.play_through()
    visit.click("Move points")
    visit.sees("sphere", "drag a point")
    wait_until(lambda: colourful_share(picture(visit)) < 0.15)
    target = np.array([0.8, 0.6, 0])
    drag(visit, place_of(visit, PAPERS_TETRAHEDRON[1]), place_of(visit, target))

    wait_until(lambda: np.abs(coordinates(visit)[1] - target).max() < 0.01)
    visit.sees("verdict", "not a spherical 2-design")
    assert objective(visit) == pytest.approx(oracles.residual(coordinates(visit), 2) ** 2, rel=1e-2)
    visit.play_through()
    visit.sees("verdict", "A spherical 2-design")


def test_camera_and_plot_zoom_survive_a_run(visit):
    home = camera(visit)
    x, y = place_of(visit, (0.9, -0.1, 0.42))
    drag(visit, (x, y), (x + 90, y + 30))
    visit.page.mouse.wheel(0, -200)
    turned = wait_until(lambda: (pose := camera(visit))["zoom"] > 1 and pose)
    assert np.dot(home["eye"], turned["eye"]) < 0.97
    span = "[model.x_range.start, model.x_range.end, model.y_range.start, model.y_range.end]"
    for _ in range(5):  # Fewer points get no zoom tool.
        visit.click("Step")
    wait_until(lambda: len(curve(visit, "objective")) == 6)
    whole = visit.model("objective plot", span)
    box = visit.page.locator(".curves-panel .canvas").bounding_box()
    drag(visit, (box["x"] + 120, box["y"] + 45), (box["x"] + 260, box["y"] + 110))
    zoomed = wait_until(lambda: (now := visit.model("objective plot", span)) != whole and now)

    visit.play_through()
    wait_until(lambda: len(curve(visit, "objective")) > 20)
    assert camera(visit) == turned
    assert visit.model("objective plot", span) == zoomed

    visit.choose("Method", "Weighted BB")
    wait_until(lambda: visit.model("objective plot", span)[0] < 0)


def test_two_methods_are_compared_from_one_start(visit):
    visit.click("Icosahedron")
    visit.unfold("Start and weights")
    visit.choose("Compare with", "Quasi-Newton on A")
    visit.sees("sphere", "Quasi-Newton on A")
    visit.play_through()
    wait_until(lambda: len(second := curve(visit, "objective", 2)) > 30 and second[-1] > 0.1)
    wait_until(lambda: curve(visit, "objective", 1)[-1] < 1e-20)
    assert curve(visit, "objective", 1)[0] == pytest.approx(curve(visit, "objective", 2)[0])

    left, right = np.array_split(picture(visit), 2, axis=1)
    assert (left[..., 2] - left[..., 0] > 120).sum() > 500  # Blue dots,
    assert (right[..., 0] - right[..., 2] > 150).sum() > 500  # and orange ones.
    visit.choose("Plot against", "Seconds")
    wait_until(lambda: curve(visit, "objective", column="x")[1] != 1)
    visit.choose("Plot against", "Iterations")


def test_degree_49_runs_live_and_ends_with_its_spectrum(visit):
    visit.enter("Degree t", 49)
    visit.choose("Method", "Weighted BB")
    visit.draws(2601)
    visit.page.wait_for_url(re.compile(r"\?t=49&method=bb"))
    visit.click("Play")
    visit.sees("verdict", "These 2,601 points are a spherical 49-design")
    visit.sees("spectrum", "At t = 49 the theorem applies")
    values = "Array.from(model.data.y)"
    plotted = wait_until(
        lambda: len(found := visit.model("spectrum line", values)) == 2601 and found
    )
    assert f"= {plotted[-1]:#.5g}" in visit.page.locator(".least").inner_text()
    assert plotted[-1] > 1


def test_a_link_with_bad_values_gives_a_message_and_a_working_page(new_visit):
    visit = new_visit("?t=3&n=six&start=/etc/passwd&method=<b>x</b>&theme=dark")
    visit.sees("notices", "got 'six'")
    visit.sees("notices", "got '<b>x</b>'")
    visit.sees("notices", "got '/etc/passwd'")
    visit.play_through()
    visit.sees("verdict", "These 25 points are a spherical 3-design")
    assert picture(visit)[5, 5].max() < 60
    visit.click("Switch between light and dark")
    wait_until(lambda: picture(visit)[5, 5].min() > 240)
    visit.page.wait_for_url(re.compile(r"\?t=3&theme=light$"))


def test_a_refused_setting_is_put_back(visit):
    visit.enter("Points N", 3)
    visit.sees("notices", "No 2-design has fewer than 4 points")
    expect(visit.page.get_by_label("Points N")).to_have_value("4")


def test_every_control_has_a_label_and_a_phone_needs_no_sideways_scrolling(visit):
    for title in ("Start and weights", "More settings", "Show"):
        visit.unfold(title)
    visit.page.get_by_role("slider", name="Point size").wait_for()
    for role in ("button", "combobox", "textbox", "checkbox", "slider"):
        controls = visit.page.get_by_role(role).count()
        assert visit.page.get_by_role(role, name=re.compile(r"\w")).count() == controls > 0
    visit.page.set_viewport_size({"width": 390, "height": 844})
    try:
        visit.page.evaluate("scrollTo(0, 0)")
        visit.page.wait_for_function("document.documentElement.scrollWidth <= 390")
        expect(visit.page.locator(".surface")).to_be_in_viewport(ratio=0.99)
        expect(visit.button("Play")).to_be_in_viewport(ratio=0.99)
    finally:
        visit.page.set_viewport_size({"width": 1440, "height": 900})
