import socket

import numpy as np
import pytest
import pyvista as pv
from PIL import Image

OCTAHEDRON = np.vstack([np.eye(3), -np.eye(3)])


@pytest.fixture(autouse=True)
def octahedron(tmp_path):
    np.savetxt(tmp_path / "points.txt", OCTAHEDRON)


def test_a_picture_shows_the_points(tdesign):
    assert tdesign("render", "points.txt", "-o", "sphere.png").status == 0
    with Image.open("sphere.png") as image:
        red, _, blue = np.asarray(image.convert("RGB")).astype(int).T
    assert 0.002 < (blue - red > 120).mean() < 0.05


def test_a_mesh_is_the_hull_with_its_measure(tdesign):
    assert tdesign("render", "points.txt", "-o", "hull.vtp", "--colour", "spacing").status == 0
    mesh = pv.read("hull.vtp")
    np.testing.assert_array_equal(mesh.points, OCTAHEDRON)
    assert mesh.volume == pytest.approx(4 / 3)
    np.testing.assert_allclose(mesh["spacing"], 90)


def test_a_crash_in_drawing_names_what_to_install_and_spares_the_old_file(
    tdesign, tmp_path, monkeypatch
):
    (tmp_path / "sitecustomize.py").write_text("import os; os._exit(139)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    (tmp_path / "sphere.png").write_text("old")
    ended = tdesign("render", "points.txt", "-o", "sphere.png")
    assert (ended.status, "Install Mesa" in ended.err) == (2, True)
    assert (tmp_path / "sphere.png").read_text() == "old"


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (("render", "points.txt", "-o", "sphere.jpg"), "must end in .png"),
        (("render", "missing.txt", "-o", "sphere.png"), "No such file"),
        (("view", "missing.txt"), "There is no file"),
    ],
)
def test_refusals(tdesign, words, complaint):
    ended = tdesign(*words)
    assert (ended.status, complaint in ended.err) == (2, True)


def test_view_names_a_port_that_is_taken(tdesign):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        ended = tdesign("view", "--no-browser", "--port", taken.getsockname()[1])
    assert (ended.status, "is in use" in ended.err) == (2, True)
