"""MAT files up to version 7."""

import numpy as np
import pytest
from scipy import sparse
from scipy.io import savemat

from solver import read_points
from solver.support.errors import InputError
from tests.solver.formats.samples import POINTS, WEIGHTS
from tests.solver.solids import OCTAHEDRON


def test_mat_structs_cells_and_what_is_no_array(tmp_path):
    cells = np.empty((1, 3), dtype=object)
    cells[0] = [np.empty((0, 0)), {"xyz": POINTS, "weights": WEIGHTS}, OCTAHEDRON.astype(np.int8)]
    others = {"name": "text", "s": sparse.eye(3).tocsc(), "c": POINTS * 1j, "none": {}}
    savemat(tmp_path / "a.mat", {"sets": cells, **others})
    read = read_points(tmp_path / "a.mat", key="sets{2}.xyz")
    assert read.available_keys == ("sets/2/xyz", "sets/3")
    np.testing.assert_array_equal(read.weights, WEIGHTS)
    np.testing.assert_array_equal(read_points(tmp_path / "a.mat", key="3").points, OCTAHEDRON)


@pytest.mark.parametrize(
    ("offset", "byte"),
    [(176, 0), (176, 200), (145, 8), (163, 100)],
    ids=["type 0", "type 200", "complex without imaginary part", "vast shape"],
)
def test_damage_that_would_crash_scipy_is_refused(tmp_path, offset, byte):
    path = tmp_path / "a.mat"
    savemat(path, {"x": POINTS, "w": WEIGHTS})
    contents = bytearray(path.read_bytes())
    contents[offset] = byte
    path.write_bytes(contents)
    with pytest.raises(InputError, match="damaged"):
        read_points(path)
