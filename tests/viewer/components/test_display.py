import numpy as np
import pytest

import solver
from tests.viewer.reading import widget
from viewer.components import Sphere
from viewer.components.display import DisplayControls
from viewer.scene.model import Display


@pytest.fixture
def controls(open_session):
    return DisplayControls(open_session(example="icosahedron"))


def test_a_colour_range_belongs_to_its_measure(controls):
    controls.colour = "area"
    widget(controls, "Colours from").value = "0.9"
    widget(controls, "Point size").value = 2
    display = controls.session.display
    assert (display.colour_range, display.point_size) == ((0.9, None), 2)
    controls.colour = "spacing"
    assert controls.session.display.colour_range == (None, None)
    assert widget(controls, "Colours from").value == ""


@pytest.mark.parametrize("text", ["much", "nan", "inf", "0.5"])
def test_a_bad_end_is_refused_in_words_and_the_old_one_comes_back(controls, text):
    controls.colour = "area"
    controls.param.update(low="0.9", high="1.1")
    widget(controls, "Colours to").value = text
    (notice,) = controls.session.snapshot.notices
    assert "colour range" in notice
    assert controls.session.display.colour_range == (0.9, 1.1)
    assert widget(controls, "Colours to").value == "1.1"


def test_the_symmetry_found_in_rounded_points_is_drawn(open_session, tmp_path):
    icosahedron = solver.construct(5, 12, start="random", method="bb").points
    np.savetxt(tmp_path / "rounded.txt", icosahedron, "%.5f")
    session = open_session(tmp_path / "rounded.txt")
    assert session.verification().symmetry == "Ih"
    session.display = Display(axes=True, colour="orbit")
    canvas = Sphere(session).canvas
    key = session.until(lambda: canvas.scene and canvas.scene.key)
    assert [entry.text for entry in key] == [
        "1 orbit",
        "6 axes of order 5",
        "10 axes of order 3",
        "15 axes of order 2",
        "15 mirrors",
    ]


def test_the_menu_names_the_colour_of_filled_cells(controls):
    controls.switches = ["filled"]
    assert controls.colour == "area"
    controls.switches = []
    assert controls.colour == "plain"
    controls.switches = ["filled"]
    controls.colour = "plain"
    assert controls.switches == []
