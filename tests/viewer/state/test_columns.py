"""A point keeps its label, channel and marks on its way through the page."""

import csv
import io
from dataclasses import replace

import numpy as np
import pytest

import solver
from solver.starts.lattices import fibonacci
from solver.support.progress import silent
from tests.solver.solids import ICOSAHEDRON, OCTAHEDRON
from tests.viewer.reading import labels_of, widget
from viewer.components import Sphere, Verdict
from viewer.components.introduction import Introduction
from viewer.state.downloads import points_file
from viewer.state.scenes import scene_of

LABELS = ["<b>L</b>", *(f"S{number}" for number in range(11))]
DOME = fibonacci(24)[fibonacci(24)[:, 2] > 0]


@pytest.fixture
def rig(open_session, tmp_path):
    rows = (
        f"{label},{20 + number},{x},{y},{z}"
        for number, (label, (x, y, z)) in enumerate(zip(LABELS, DOME, strict=True))
    )
    (tmp_path / "rig.csv").write_text("\n".join(["label,channel,x,y,z", *rows]))
    session = open_session(tmp_path / "rig.csv")
    session.verification()
    return session


def downloaded(session):
    file = points_file(session.snapshot, "csv", None)(silent)
    return list(csv.DictReader(io.StringIO(file.content.decode())))


def step(session):
    session.step_forward()
    session.until(lambda: session.snapshot.index == 1)


@pytest.mark.parametrize(
    "use",
    [
        step,
        lambda session: session.finish(),
        lambda session: (session.fit_weights(voronoi=True), session.verification()),
        lambda session: (session.move_point(3, [1, 1, 1]), session.finish()),
        lambda session: (session.keep_points(), session.reach("Ready"), step(session)),
    ],
    ids=["a step", "a run", "weights", "a drag", "added points"],
)
def test_labels_and_channels_reach_the_download(rig, use):
    use(rig)
    rows = downloaded(rig)
    assert [row["label"] for row in rows[:12]] == LABELS
    assert [int(row["channel"]) for row in rows] == list(range(20, 20 + len(rows)))


def test_a_chosen_point_shows_its_label_and_channel(rig):
    view = Sphere(rig).canvas.view
    view.receive({"type": "pick", "sphere": 0, "position": list(DOME[0])})
    assert all(text in view.state["remarks"][0][1] for text in (LABELS[0], "channel 20"))


def test_a_dome_is_told_its_usable_order(rig):
    expected = solver.compare(DOME, "random").sets[0]["usable_order"]
    assert rig.until(lambda: rig.snapshot.findings.usable_order) == expected


def test_added_points_can_be_imaginary_and_kept_ones_stay_marked_in_a_file(rig, tmp_path):
    introduction = Introduction(rig)
    assert "Imaginary loudspeakers" not in labels_of(introduction)
    rig.keep_points()
    rig.settings.n = 26
    rig.finish()
    (tmp_path / "whole.csv").write_bytes(points_file(rig.snapshot, "csv", None)(silent).content)
    widget(introduction, "Imaginary loudspeakers").value = -30
    is_low = rig.snapshot.frames[0].points[:, 2] < -0.5
    assert is_low.any()
    assert [row["imaginary"] in ("1", "true") for row in downloaded(rig)] == list(is_low)
    rig.open(tmp_path / "whole.csv")
    rig.verification()
    rig.display = replace(rig.display, filled=True)
    assert rig.snapshot.extras["kept"].sum() == 12
    assert "kept" in [layer.name for layer in scene_of(rig.snapshot).spheres[0]]


def test_loudspeakers_are_not_offered_their_opposites(open_session, tmp_path):
    solver.write_points(tmp_path / "dome.json", DOME, format="iem")
    for subject, is_offered in ((DOME, True), (tmp_path / "dome.json", False)):
        session = open_session(subject)
        session.verification()
        assert ("Add their opposites" in labels_of(Verdict(session))) == is_offered


def test_a_gradient_table_offers_its_shells_and_downloads_its_b_values(open_session, tmp_path):
    np.savetxt(tmp_path / "table.bvec", np.vstack([OCTAHEDRON, ICOSAHEDRON]).T)
    np.savetxt(tmp_path / "table.bval", [[1000] * 6 + [2000] * 12], "%d")
    session = open_session(tmp_path / "table.bvec")
    introduction = Introduction(session)
    session.verification()
    widget(introduction, "Shell").value = 2000
    assert (session.verification().strength, session.snapshot.n_points) == (5, 12)
    assert widget(introduction, "Shell").value == 2000
    file = points_file(session.snapshot, "bvec", None)(silent)
    assert file.companion.content.split() == [b"2000"] * 12


@pytest.mark.slow
def test_the_page_completes_a_rig_with_as_few_points_as_get(rig):
    rig.keep_points()
    rig.settings.t = 4
    rig.finish()
    assert rig.verification().is_design
    assert rig.snapshot.n_points <= solver.get(4, keep=DOME).n_points + 2
