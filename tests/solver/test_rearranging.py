import numpy as np
import pytest

from solver import InputError, lookup, orient, without_opposites
from tests import oracles
from tests.solver.solids import ICOSAHEDRON, OCTAHEDRON, TETRAHEDRON


@pytest.mark.parametrize("index", range(6))
def test_any_point_can_go_to_the_top_or_the_front_by_a_rotation(index):
    for name, place in (("top", [0, 0, 1]), ("front", [1, 0, 0])):
        rotated = orient(OCTAHEDRON, **{name: index}).points
        np.testing.assert_allclose(rotated[index], place, atol=1e-15)
        assert np.linalg.det(rotated[:3]) == pytest.approx(1)


def test_a_rule_keeps_its_weights_and_its_degree():
    rule = lookup(9, with_weights=True)
    rotated = orient(rule, top=3, front=7)
    assert rotated.points[7, 0] > 0
    np.testing.assert_allclose([*rotated.points[3], rotated.points[7, 1]], [0, 0, 1, 0], atol=1e-15)
    assert oracles.residual(rotated.points, 9, rotated.weights) < 1e-12


@pytest.mark.parametrize("choice", [{}, {"top": 6}, {"top": 0, "front": 3}, {"front": 1.5}])
def test_an_impossible_orientation_is_refused(choice):
    with pytest.raises(InputError):
        orient(OCTAHEDRON, **choice)


def test_one_of_each_pair_is_kept():
    half = without_opposites(ICOSAHEDRON).points
    assert (len(half), half[:, 2].min()) == (6, 0)
    assert oracles.residual(np.vstack([half, -half]), 5) < 1e-14
    with pytest.raises(InputError, match="not antipodal"):
        without_opposites(TETRAHEDRON)
