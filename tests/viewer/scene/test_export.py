import errno
import io
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from scipy.ndimage import gaussian_filter

from solver import InputError
from solver.starts.lattices import fibonacci
from solver.verification.point_measures import MeasuredPoints
from viewer.scene import export
from viewer.scene.compose import SphereContent, compose
from viewer.scene.model import Camera, Display
from viewer.scene.palette import PALETTES


def picture_of(points, **display):
    measured = MeasuredPoints(points, 1, points)
    content = SphereContent(measured, measured)
    return export.Picture(compose([content], Display(**display), PALETTES["light"]))


@pytest.mark.slow
def test_a_picture_of_a_dense_lattice_has_no_moire():
    png = export.picture_bytes([picture_of(fibonacci(100_000))], Camera(), 300)
    red = np.asarray(Image.open(io.BytesIO(png)))[110:190, 110:190, 0].astype(float)
    assert red.mean() < 230  # The points darken the globe.
    assert (red - gaussian_filter(red, 8)).std() < 2


@pytest.mark.slow
def test_the_colour_bar_is_in_the_picture_with_its_own_colours():
    picture = picture_of(fibonacci(300), colour="spacing")
    corner = np.asarray(Image.open(io.BytesIO(export.picture_bytes([picture], Camera(), 650))))
    found = {tuple(pixel) for pixel in corner[-45:, :, :3].reshape(-1, 3)}
    (scale,) = picture.scene.scales
    assert {tuple(scale.colours[0]), tuple(scale.colours[-1])} <= found


def test_a_full_disk_is_named_and_spares_the_old_file(tmp_path, monkeypatch):
    def fill_up(path, content):
        path.write_text("stump")
        raise OSError(errno.ENOSPC, "No space left on device")

    target = tmp_path / "sphere.png"
    target.write_text("old")
    monkeypatch.setattr(export, "picture_bytes", lambda *_: b"a whole picture")
    monkeypatch.setattr(Path, "write_bytes", fill_up)
    with pytest.raises(InputError, match="no space left"):
        export.save_pictures([], Camera(), target, 100)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]
