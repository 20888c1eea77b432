"""What a new user tries first, and the ways there and back."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from tests import oracles
from tests.browser.looking import coordinates, drag, place_of
from tests.support import wait_until
from viewer.state.examples import EXAMPLES

ROUTES = {
    "tetrahedron": [(11, "Efficient", 72), (4, "Antipodal", 12)],
    "icosahedron": [(15, "Efficient", 128)],
    "trap": [(7, "Fewest", 24)],
    "too-few": [(9, "Antipodal", 48)],
    "l10": [(12, "Conditioned", 264)],
    "l50": [(16, "Efficient", 146)],
    "l127": [(6, "The theorem's", 64)],
    "t300": [(13, "Antipodal", 94)],
    "lattice": [(11, "Most even", 72)],
    "weights": [(5, "Fewest", 12)],
}


def chosen(visit, label, text):
    expect(visit.menu(label).locator("option:checked")).to_contain_text(text)


@pytest.mark.parametrize("example", [name for name, each in EXAMPLES.items() if each.label])
def test_from_an_example_a_degree_a_size_and_play_give_a_design(visit, example):
    visit.click(EXAMPLES[example].label)
    visit.sees("introduction", EXAMPLES[example].title)
    for degree, size, n_points in ROUTES[example]:
        visit.enter("Degree t", degree)
        visit.choose("Size", size)  # At once, while the server is still answering the degree.
        expect(visit.page.get_by_label("Points N")).to_have_value(str(n_points))
        chosen(visit, "Size", size)
        chosen(visit, "Method", "Automatic")
        visit.play_through()
        visit.page.get_by_role(
            "heading", name=re.compile(f"{degree}-design|rule of degree {degree}")
        ).wait_for()
        visit.sees("verdict", f"These {n_points} ")


def test_play_is_heard_in_the_same_instant_as_a_choice(visit):
    visit.menu("Speed").evaluate(
        """(menu, play) => {
            menu.value = "Full speed";
            menu.dispatchEvent(new Event("change"));
            play.click();
        }""",
        visit.button("Play").element_handle(),
    )
    visit.sees("verdict", "A spherical 2-design")
    chosen(visit, "Speed", "Full speed")


def test_a_looked_up_design_is_labelled_and_proved(visit):
    visit.enter("Degree t", 5)
    visit.choose("Size", "Fewest")
    visit.sees("verdict", "Looked up")
    visit.sees("verdict", "Symmetry found: Ih")
    visit.click("Prove")
    visit.sees("verdict", "An exact spherical 5-design of 12 points exists")


def test_a_group_shows_its_axes_and_a_drag_moves_an_orbit(visit):
    visit.enter("Points N", 12)
    visit.unfold("Start and weights")
    visit.choose("Symmetry", "T,")
    visit.page.locator(".surface[data-points='12'][data-layers*=ax]").wait_for()
    before = wait_until(lambda: len(points := coordinates(visit)) == 12 and [points])[0]
    nearest = before[np.argmax(before @ (0.9226, 0.2998, 0.2428))]
    visit.click("Move points")  # This start is a design already, so its run has finished.
    visit.sees("sphere", "drag a point")
    x, y = place_of(visit, nearest)
    drag(visit, (x, y), (x + 25, y + 15))
    visit.sees("introduction", "You moved")
    after = coordinates(visit)
    assert np.abs(after - before).max(axis=1).min() > 1e-3
    assert oracles.residual(after, 2) < 1e-3  # Any orbit of T is a 2-design.


def test_back_and_forward_bring_the_problems_again_and_a_reload_explains(new_visit, tmp_path):
    visit = new_visit()
    for name in ("icosahedron", "trap"):
        visit.click(EXAMPLES[name].label)
        visit.page.wait_for_url(re.compile(f"example={name}$"))
    for move, name in (
        ("back", "icosahedron"),
        ("back", "tetrahedron"),
        ("forward", "icosahedron"),
    ):
        visit.page.evaluate(f"history.{move}()")
        visit.sees("introduction", EXAMPLES[name].title)

    np.savetxt(tmp_path / "octahedron.txt", np.vstack([np.eye(3), -np.eye(3)]))
    visit.open_file(tmp_path / "octahedron.txt")
    visit.page.wait_for_url(re.compile("start=file$"))
    visit.page.reload()
    visit.sees("notices", "Open the file again")


def test_space_plays_after_enter_on_an_example_or_in_a_field(visit):
    keyboard = visit.page.keyboard
    visit.button(EXAMPLES["icosahedron"].label).focus()
    keyboard.press("Tab")
    keyboard.press("Enter")
    visit.sees("introduction", EXAMPLES["trap"].title)
    expect(visit.button(EXAMPLES["trap"].label)).to_be_focused()
    keyboard.press("Space")
    visit.reaches("Running")

    field = visit.page.get_by_label("Points N")
    field.fill("40")
    keyboard.press("Enter")
    keyboard.press("Space")
    visit.sees("verdict", "These 40 points are a spherical 5-design")
