"""`tdesign.show` and its kin, with no browser."""

import inspect
import threading
from pathlib import Path

import nbformat
import numpy as np
import panel as pn
import pytest
from bokeh.document import Document

import tdesign
from tests.support import wait_until

ENDLESS = {"degree": 30, "n_points": 400, "method": "bb", "start": "random"}


@pytest.fixture
def closing():
    views = []
    yield lambda view: views.append(view) or view
    for view in views:
        view.close()


@pytest.fixture(scope="module")
def design():
    return tdesign.construct(4, seed=3, start="random")


def snapshot(view):
    view._session.refresh()
    return view._session.snapshot


def test_the_promised_arguments():
    common = ["points", "degree", "theme", "problem"]
    for function in (tdesign.show, tdesign.show_curves, tdesign.show_spectrum):
        assert list(inspect.signature(function).parameters) == common
    display = ["colour", "colour_range", "cells", "filled", "axes", "point_size"]
    assert set(inspect.signature(tdesign.show_sphere).parameters) == {*common, *display}


@pytest.mark.parametrize("form", ["array", "result", "path", "point set"])
def test_points_in_any_form_are_shown_and_verified(form, design, closing, tmp_path):
    tdesign.write_points(path := tmp_path / "design.npy", design)
    forms = {"array": design.points, "result": design, "path": path}
    view = closing(tdesign.show_spectrum(forms.get(form, tdesign.read_points(path))))
    wait_until(lambda: view.points is not None)  # A file is read in the background.
    assert wait_until(lambda: snapshot(view).findings.check).degree == 4
    np.testing.assert_allclose(view.points, design.points, atol=1e-15)


def test_the_curves_of_a_result_end_at_its_points(design, closing):
    view = closing(tdesign.show_curves(design))
    assert wait_until(lambda: snapshot(view).result).iterations == design.iterations
    np.testing.assert_array_equal(view.points, design.points)


def test_a_run_stops_when_its_view_leaves_a_layout(closing):
    others = set(threading.enumerate())
    view = closing(tdesign.show_sphere(**ENDLESS))
    layout = pn.Column(view)
    layout.server_doc(Document())
    view._session.speed = "0.5"
    view.play()
    assert snapshot(view).is_playing
    layout.clear()
    assert not snapshot(view).is_playing
    wait_until(lambda: set(threading.enumerate()) <= others)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"points": 20}, "write degree=20"),
        ({"points": "nowhere.txt"}, "no file nowhere.txt"),
        ({"points": np.eye(3), "seed": 1}, "`seed` is for a design to construct"),
        ({"n_points": 12}, "needs its degree"),
        ({"degree": 5, "n_points": -3}, "n_points"),
        ({"degree": 2.5}, "degree"),
        ({"degree": 5, "method": "best"}, "method"),
        ({"degree": 5, "theme": "blue"}, "light"),
        ({"degree": 5, "colour": "red"}, "spacing"),
        ({"degree": 5, "colour_range": [2, 1]}, "from a lower number"),
    ],
)
def test_bad_arguments_are_refused_at_once(arguments, words):
    with pytest.raises(tdesign.InputError, match=words):
        tdesign.show_sphere(**arguments)


def test_a_range_may_be_a_list(closing):
    view = closing(tdesign.show_sphere(np.eye(3), colour="spacing", colour_range=[80, None]))
    assert snapshot(view).display.colour_range == (80, None)


def test_the_example_holds_no_outputs():
    example = nbformat.read(Path(__file__).parents[2] / "docs" / "example.ipynb", 4)
    nbformat.validate(example)
    assert [cell for cell in example.cells if cell.get("outputs")] == []
