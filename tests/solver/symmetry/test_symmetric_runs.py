from itertools import islice

import numpy as np
import pytest
from scipy.spatial import KDTree

from solver import InputError, Status, construct, iterate, verify
from solver.starts import START_NAMES
from solver.symmetry.groups import group_named
from solver.symmetry.orbits import Orbits
from tests import oracles
from tests.solver.solids import ICOSAHEDRON, OCTAHEDRON, scattered, turned

NAMES = ["Ci", "C2", "C5", "S4", "S6", "D2", "D5", "T", "O", "I"]


def asymmetry(points, name):
    return KDTree(points).query(points @ group_named(name).matrices.mT)[0].max()


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("method", ["bb", "qn", "newton"])
def test_the_result_is_a_design_with_that_symmetry(name, method):
    result = construct(12, symmetry=name, method=method)
    assert (result.is_design, result.symmetry) == (True, name)
    assert 196 <= result.n_points < 196 + group_named(name).order
    assert oracles.residual(result.points, 12) <= result.tolerance
    assert asymmetry(result.points, name) < 2e-15


@pytest.mark.parametrize("name", ["C3", "D3", "O"])
def test_algorithm1_runs_with_no_pinned_angle(name):
    result = construct(6, symmetry=name, method="algorithm1")
    assert oracles.residual(result.points, 6) <= result.tolerance


@pytest.mark.parametrize(
    "start", sorted(set(START_NAMES) - {"extremal", "well-conditioned", "icosahedral"})
)
@pytest.mark.parametrize(("name", "n_points"), [("C3", 122), ("D4", 130), ("I", 182)])
def test_iterates_report_the_whole_sets_objective_and_gradient(name, n_points, start):
    for each in islice(iterate(10, n_points, symmetry=name, start=start), 2):
        value, gradient = oracles.legendre_objective(each.points, 10)
        assert each.points.shape == (n_points, 3)
        assert each.objective == pytest.approx(value, rel=1e-7)
        assert each.gradient_norm == pytest.approx(np.linalg.norm(gradient), rel=1e-7)
        np.testing.assert_allclose(each.gradient(), gradient, atol=1e-10)


def test_antipodal_is_a_name_for_ci():
    named, flagged = construct(9, symmetry="Ci"), construct(9, antipodal=True)
    assert np.array_equal(named.points, flagged.points)
    assert (named.antipodal, flagged.symmetry) == (True, "Ci")
    assert construct(9, symmetry="S6", antipodal=True).antipodal
    with pytest.raises(InputError, match="lacks the inversion"):
        iterate(9, symmetry="O", antipodal=True)


@pytest.mark.parametrize(("degree", "status"), [(5, Status.CONVERGED), (6, Status.STATIONARY)])
def test_fixed_orbits_alone(degree, status):
    result = construct(degree, 12 if degree == 5 else 20, symmetry="I")
    assert (result.status, result.iterations) == (status, 0)
    assert result.residual == pytest.approx(oracles.residual(result.points, degree), abs=1e-14)


@pytest.mark.parametrize(("name", "n_points"), [("D5", 137), ("S6", 128), ("T", 134), ("I", 132)])
@pytest.mark.parametrize("turn", [False, True])
def test_a_rounded_start_keeps_its_order_and_orientation(name, n_points, turn):
    design = np.random.default_rng(0).permutation(construct(9, n_points, symmetry=name).points)
    design = turned(design) if turn else design
    result = construct(9, start=design.round(5), symmetry=name)
    assert oracles.residual(result.points, 9) <= result.tolerance
    assert np.abs(result.points - design).max() < 1e-4


def test_a_start_without_the_symmetry_is_refused():
    with pytest.raises(InputError, match="lacks the symmetry O"):
        iterate(3, start=ICOSAHEDRON, symmetry="O")


@pytest.mark.parametrize(
    ("points", "antipodal"),
    [
        (np.tile(OCTAHEDRON, (2, 1)), True),
        (np.vstack([OCTAHEDRON, OCTAHEDRON[:1], -OCTAHEDRON[:1]]), True),
        (np.vstack([OCTAHEDRON, OCTAHEDRON[:1], OCTAHEDRON[:1]]), False),
        (scattered(8), False),
    ],
)
def test_the_run_and_the_verdict_mean_the_same_by_antipodal(points, antipodal):
    assert verify(points).geometry.antipodal is antipodal
    if antipodal:
        np.testing.assert_array_equal(next(iterate(1, start=points, antipodal=True)).points, points)
    else:
        with pytest.raises(InputError, match="not antipodal"):
            iterate(1, start=points, antipodal=True)


def test_moving_a_point_moves_its_orbit_and_no_other():
    points = np.random.default_rng(0).permutation(construct(5, 54, symmetry="O").points)
    orbits = Orbits.found_in(points, group_named("O"))
    numbers, target = orbits.orbit_numbers(), scattered(1)[0]
    assert np.bincount(numbers).tolist() == [24, 24, 6]
    index = np.flatnonzero(numbers == 1)[7]
    moved = orbits.with_point_at(points, index, target)
    np.testing.assert_allclose(moved[index], target, atol=1e-15)
    assert np.array_equal((moved != points).any(axis=1), numbers == 1)
    assert asymmetry(moved, "O") == 0
    assert np.array_equal(orbits.with_point_at(points, np.argmax(numbers), target), points)
