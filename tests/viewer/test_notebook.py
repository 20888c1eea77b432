"""`tdesign.show` and its kin, with no browser."""

import inspect
import threading
from pathlib import Path

import nbformat
import numpy as np
import panel as pn
import psutil
import pytest
from bokeh.document import Document

import tdesign
from tests.support import wait_until
from tests.viewer.reading import text_of
from viewer.components import Verdict
from viewer.state.scenes import scene_of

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
    display = ["colour", "colour_range", "cells", "filled", "axes", "point_size", "values", "label"]
    assert set(inspect.signature(tdesign.show_sphere).parameters) == {*common, *display}


@pytest.mark.parametrize("form", ["array", "result", "path", "point set"])
def test_points_in_any_form_are_shown_and_verified(form, design, closing, tmp_path):
    tdesign.write_points(path := tmp_path / "design.npy", design)
    forms = {"array": design.points, "result": design, "path": path}
    view = closing(tdesign.show_spectrum(forms.get(form, tdesign.read_points(path))))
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
        ({"degree": 5, "n_points": -3}, "number of points"),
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


def test_a_file_keeps_its_display_arguments_and_a_refused_one_raises(closing, design, tmp_path):
    tdesign.write_points(tmp_path / "a.txt", design)
    assert (
        snapshot(closing(tdesign.show_sphere(tmp_path / "a.txt", colour="area"))).display.colour
        == "area"
    )
    (tmp_path / "empty.txt").touch()
    for function in (tdesign.show, tdesign.show_spectrum):
        with pytest.raises(tdesign.InputError, match="empty"):
            function(tmp_path / "empty.txt")


@pytest.mark.parametrize(("shift", "is_about_zero"), [(0, True), (5, False), (-5, False)])
def test_values_colour_the_points_on_a_scale_that_suits_them(closing, design, shift, is_about_zero):
    values = design.points[:, 2] + shift
    values[0] = np.nan
    scene = scene_of(snapshot(closing(tdesign.show_sphere(design, values=values, label="Height"))))
    (scale,), colours = scene.scales, scene.spheres[0][-1].mesh["rgb"]
    assert (scale.title, scale.low == -scale.high) == ("Height", is_about_zero)
    assert scale.low <= np.nanmin(values) < np.nanmax(values) <= scale.high
    np.testing.assert_array_equal(colours, scale.paint(values))
    assert len(np.unique(colours, axis=0)) > 20


@pytest.mark.parametrize(
    "values", [np.ones(5), np.ones(36) * 1j, np.full(36, np.nan), np.ones((36, 2))]
)
def test_values_that_cannot_be_colours_are_refused(design, values):
    with pytest.raises(tdesign.InputError, match="values"):
        tdesign.show_sphere(design, values=values)


def test_a_users_own_rule_races_a_method_object(closing):
    def mine(s, y):
        return abs(s @ y) / (y @ y)

    rival = tdesign.Algorithm1(tau=0.3)
    view = closing(tdesign.show(degree=2, n_points=4, start="random", method=mine, compare=rival))
    view._session.speed = "full"
    view.play()
    wait_until(lambda: snapshot(view).is_over)
    own, other = snapshot(view).tracks
    assert own.label == "mine"
    for track, method in ((own, mine), (other, rival)):
        alone = tdesign.construct(2, start=own.at(0).points, method=method)
        assert track.result.iterations == alone.iterations


def test_a_failing_rule_shows_its_own_traceback_as_text(closing):
    def mine(s, y):
        raise KeyError("<b>oops")

    view = closing(tdesign.show(degree=2, method=mine))
    view._session.speed = "full"
    view.play()
    wait_until(lambda: snapshot(view).phase == "Failed")
    words = text_of(Verdict(view._session))
    assert all(part in words for part in ("raise KeyError", "&lt;b&gt;oops", Path(__file__).name))


def test_kept_points_can_be_watched(closing):
    view = closing(tdesign.show(degree=4, keep=np.eye(3)))
    view._session.speed = "full"
    view.play()
    assert wait_until(lambda: snapshot(view).result).is_design
    np.testing.assert_array_equal(view.points[:3], np.eye(3))


def test_a_users_own_objects_are_not_captured(closing):
    closing(tdesign.show())
    assert type(pn.panel(tdesign.lookup(3))) is pn.pane.HTML


@pytest.mark.parametrize("path", sorted(Path(__file__).parents[2].glob("docs/*.ipynb")), ids=str)
def test_the_notebooks_hold_no_outputs(path):
    example = nbformat.read(path, 4)
    nbformat.validate(example)
    assert [cell for cell in example.cells if cell.get("outputs")] == []


def test_a_view_that_serves_itself_listens_on_this_computer_only():
    def addresses():
        sockets = psutil.Process().net_connections()
        return {each.laddr for each in sockets if each.status == psutil.CONN_LISTEN}

    view, before = tdesign.show_sphere(tdesign.lookup(2)), addresses()
    server = view.show(threaded=True, open=False, verbose=False)
    try:
        opened = wait_until(lambda: addresses() - before)
        assert {each.ip for each in opened} <= {"127.0.0.1", "::1"}
    finally:
        server.stop()
        server.join()
        view.close()
