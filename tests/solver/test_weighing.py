"""Weights for points that stay, against SciPy's linear programming and least squares."""

import numpy as np
import pytest
from scipy.integrate import lebedev_rule
from scipy.optimize import linprog, nnls
from scipy.spatial import SphericalVoronoi

from solver import fit_weights, lookup, read_points, verify
from solver.starts.lattices import fibonacci
from tests import oracles
from tests.solver.solids import dome, scattered


def exact_weights_exist(points, degree):
    matrix = oracles.basis_matrix(points, degree)
    return linprog(np.zeros(len(points)), A_eq=matrix, b_eq=np.eye(len(matrix))[0]).status == 0


@pytest.mark.parametrize(("count", "seed"), [(12, 0), (30, 1), (100, 2), (100, 3), (400, 4)])
def test_the_weights_are_exact_to_the_highest_degree_that_the_points_allow(count, seed):
    points = scattered(count, seed)
    fitted = fit_weights(points)
    assert fitted.weights.min() >= 0
    assert fitted.weights.sum() == pytest.approx(4 * np.pi)
    assert oracles.residual(points, fitted.degree, fitted.weights) < 1e-12
    assert not exact_weights_exist(points, fitted.degree + 1)
    np.testing.assert_allclose(fitted.points, points, atol=3e-16, rtol=0)


@pytest.mark.parametrize("degree", [9, 17, 29])
def test_lebedevs_points_get_lebedevs_weights(degree):
    points, weights = lebedev_rule(degree)
    fitted = fit_weights(points.T)
    assert fitted.degree == degree
    np.testing.assert_allclose(fitted.weights, weights, rtol=1e-8)


def test_a_design_keeps_equal_weights():
    fitted = fit_weights(lookup(11).points)
    assert fitted.degree == 11
    assert np.ptp(fitted.weights) < 1e-10


@pytest.mark.parametrize(("points", "degree"), [(scattered(60), 7), (dome(), 3)])
def test_beyond_that_degree_the_residual_is_the_least_possible(points, degree):
    fitted = fit_weights(points, degree)
    matrix = oracles.basis_matrix(points, degree)
    best = nnls(matrix, np.eye(len(matrix))[0])[0]
    assert not fitted.is_rule
    assert fitted.weights.min() >= 0
    assert fitted.residual == pytest.approx(oracles.residual(points, degree, fitted.weights))
    assert fitted.residual <= 1.001 * oracles.residual(points, degree, best)


def test_a_dome_is_told_why_and_can_have_its_voronoi_areas():
    fitted = fit_weights(dome())
    assert fitted.degree < 2
    assert "90" in fitted.notes[0]  # The radius of the empty cap, in degrees.
    areas = SphericalVoronoi(dome()).calculate_areas()
    np.testing.assert_allclose(fit_weights(dome(), voronoi=True).weights, areas, rtol=1e-6)


def varied_set(seed):
    """Return random points, a jittered lattice, a design or a rule with more points, or a cap."""
    rng = np.random.default_rng(seed)
    count, degree = int(rng.integers(6, 130)), int(rng.integers(2, 13))
    more = scattered(int(rng.integers(1, 25)), seed)
    points = [
        scattered(count, seed),
        fibonacci(count) + 10 ** rng.uniform(-3, -1) * rng.normal(size=(count, 3)),
        np.vstack([lookup(degree).points, more]),
        np.vstack([lookup(degree, with_weights=True).points, more]),
        np.vstack([scattered(count // 2, seed), -scattered(count // 2, seed)]),
        fibonacci(count + 9)[: -int(rng.integers(1, 9))],
    ][seed % 6]
    return points / np.linalg.norm(points, axis=1, keepdims=True)


@pytest.mark.parametrize("seeds", [range(18), pytest.param(range(18, 150), marks=pytest.mark.slow)])
def test_the_highest_degree_agrees_with_nnls(seeds):
    def least_residual(points, degree):
        matrix = oracles.basis_matrix(points, degree)
        return nnls(matrix, np.eye(len(matrix))[0], maxiter=100_000)[1]

    for seed in seeds:
        points = varied_set(seed)
        degree = fit_weights(points).degree
        assert least_residual(points, degree) < 1e-10 < least_residual(points, degree + 1), seed


@pytest.mark.slow
def test_a_large_lattice_gets_its_nearly_singular_highest_degree():
    fitted = fit_weights(fibonacci(2000))
    assert (fitted.degree, fitted.notes) == (43, ())
    assert oracles.residual(fitted.points, 43, fitted.weights) < 1e-10


def rounded_file(folder, points, decimals):
    angles = np.degrees([np.arctan2(points[:, 1], points[:, 0]), np.arcsin(points[:, 2])]).T
    np.savetxt(folder / "a.txt", angles, f"%.{decimals}f", header="azimuth_deg elevation_deg")
    return read_points(folder / "a.txt")


@pytest.mark.parametrize("decimals", [1, 4, 7])
def test_a_rounded_rule_gets_its_degree_and_the_grade_of_verify(tmp_path, decimals):
    fitted = fit_weights(rounded_file(tmp_path, lebedev_rule(17)[0].T, decimals))
    found = verify(fitted)
    assert (fitted.degree, fitted.accuracy, fitted.is_rule) == (17, "rounded", True)
    assert (found.strength, found.accuracy) == (17, "rounded")


def test_rounding_does_not_raise_the_degree_of_a_lattice(tmp_path):
    fitted = fit_weights(rounded_file(tmp_path, fibonacci(150), 1))
    assert fitted.accuracy == "exact"
    assert not exact_weights_exist(fitted.points, fitted.degree + 1)


def test_directions_up_to_sign_get_the_weight_of_their_pair():
    points, weights = lebedev_rule(9)
    upper = points.T @ [0.1, 0.3, 1] > 0
    fitted = fit_weights(points.T[upper], with_opposites=True)
    assert fitted.degree == 9
    np.testing.assert_allclose(fitted.weights, 2 * weights[upper])
