""".npy and .npz."""

import io

import numpy as np
import pytest

from solver import read_points
from solver.support.errors import InputError
from tests.solver.formats.samples import POINTS


@pytest.mark.parametrize(
    "array",
    [
        POINTS.astype(">f8"),
        np.asfortranarray(POINTS),
        POINTS[None],
        np.rec.fromarrays(POINTS.T[::-1], names="z,y,x"),
    ],
    ids=["big-endian", "by columns", "with a spare axis", "records"],
)
def test_npy_arrays(tmp_path, array):
    np.save(tmp_path / "a.npy", array)
    np.testing.assert_allclose(read_points(tmp_path / "a.npy").points, POINTS, atol=1e-15)


class Tripwire:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return type(self.path).touch, (self.path,)


def test_nothing_is_unpickled(tmp_path):
    objects = np.array([Tripwire(tmp_path / "unpickled")])
    np.save(tmp_path / "a.npy", objects)
    np.savez(tmp_path / "a.npz", points=POINTS, extra=objects)
    with pytest.raises(InputError, match="pickled"):
        read_points(tmp_path / "a.npy")
    assert read_points(tmp_path / "a.npz").notes == ("Skipped the pickled objects in 'extra'.",)
    assert not (tmp_path / "unpickled").exists()


def test_a_header_that_promises_too_much_allocates_nothing(read_text):
    header = io.BytesIO()
    description = {"descr": "<f8", "fortran_order": False, "shape": (10**12, 3)}
    np.lib.format.write_array_header_1_0(header, description)
    with pytest.raises(InputError, match="truncated NumPy"):
        read_text(header.getvalue())
