import io

import numpy as np
import pytest
from scipy.integrate import lebedev_rule

import solver
from solver import InputError
from solver.point_set import as_point_set
from solver.support.progress import silent
from tests.solver.solids import ICOSAHEDRON, OCTAHEDRON
from tests.viewer.reading import click, unfold, widget
from viewer.components import Dashboard, Sphere
from viewer.patches import Script
from viewer.scene.model import Camera, Display
from viewer.state import downloads
from viewer.state.plot_downloads import plot_file
from viewer.state.settings import Settings


def opened_menu(session):
    dashboard = Dashboard(session)
    unfold(dashboard, "Download")
    return dashboard


def downloaded_points(session, arrangement="none", chosen=None):
    dashboard, sent = opened_menu(session), []
    (saver,) = (each for each in dashboard.view.select(Script) if each.entry == "renderSaver")
    saver.send = sent.append
    if chosen is not None:
        pick = {"type": "pick", "sphere": 0, "position": list(chosen)}
        dashboard.sphere.canvas.view.receive(pick)
    widget(dashboard, "Arrange").value = arrangement
    click(dashboard, "Download the points")
    return np.loadtxt(io.BytesIO(session.until(lambda: sent)[0]["content"]))


def test_points_without_a_run_are_offered_a_plot_that_they_have(open_session):
    assert widget(opened_menu(open_session(OCTAHEDRON)), "Plot").value == "residuals"
    assert widget(opened_menu(open_session()), "Plot").value == "convergence"


def test_weights_are_downloaded_by_default(open_session):
    points, weights = lebedev_rule(9)
    table = downloaded_points(open_session(as_point_set(points.T, weights)))
    np.testing.assert_array_equal(table[:, 3], weights)
    session = open_session(example="weights")
    np.testing.assert_array_equal(session.finish().weights, downloaded_points(session)[:, 3])


def test_the_points_can_be_rotated_or_halved_on_the_way_out(open_session):
    top = downloaded_points(open_session(ICOSAHEDRON), "top", chosen=ICOSAHEDRON[4])
    assert top[4] == pytest.approx([0, 0, 1])
    assert len(downloaded_points(open_session(ICOSAHEDRON), "half")) == 6


def test_a_picture_has_the_chosen_colours_and_ring_and_names_both_methods(
    open_session, monkeypatch
):
    drawn = []
    monkeypatch.setattr(downloads, "picture_bytes", lambda pictures, *_: drawn.extend(pictures))
    session = open_session(Settings(t=3, n=25, method="bb", compare="algorithm1"))
    session.finish()
    session.display = Display(colour="area")
    sphere = Sphere(session)
    session.verification()
    session.spotlight = "pair"
    downloads.picture(session.snapshot, Camera(), sphere.annotations(session.snapshot))(silent)
    assert "ring 0" in [layer.name for layer in drawn[0].scene.spheres[0]]
    assert "Closest pair" in drawn[0].caption
    assert "area" in drawn[0].scene.scales[0].title
    assert [each.splitlines()[0] for each in drawn[0].titles] == [
        track.label for track in session.snapshot.tracks
    ]


def test_the_map_is_coloured_by_orbit_when_the_sphere_is(open_session):
    session = open_session(solver.lookup(9))
    session.verification()
    session.display = Display(colour="orbit")
    table = plot_file(session.snapshot, "map", "csv")(silent).content.decode().split()
    assert table[0].endswith(",orbit")
    assert len({row.rpartition(",")[2] for row in table[1:]}) == 2


def test_arranging_by_a_chosen_point_is_refused_while_none_is_chosen(open_session):
    with pytest.raises(InputError):
        downloads.points_file(open_session(ICOSAHEDRON).snapshot, "csv", None, "top", None)
