"""Weights for points that stay, against SciPy's linear programming and least squares."""

import numpy as np
import pytest
from scipy.integrate import lebedev_rule
from scipy.optimize import linprog, nnls
from scipy.spatial import SphericalVoronoi

from solver import fit_weights, lookup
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
