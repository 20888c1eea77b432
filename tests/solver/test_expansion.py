"""`basis_matrix`, `analyse` and `synthesise`, against SciPy's harmonics."""

import tracemalloc

import numpy as np
import pytest
from scipy.integrate import lebedev_rule
from scipy.special import sph_harm_y

from solver import InputError, analyse, basis_matrix, lookup, synthesise
from tests.solver.solids import OCTAHEDRON, angles_of, scattered


def scipy_matrix(points, degree):
    """The stated convention, written out."""
    angles, columns = angles_of(points), []
    for n in range(degree + 1):
        for m in range(-n, n + 1):
            y = (-1) ** m * sph_harm_y(n, abs(m), angles["colatitude"], angles["azimuth"])
            columns.append(y.real if m == 0 else 2**0.5 * (y.real if m > 0 else y.imag))
    return np.column_stack(columns)


def coefficients(degree, *further):
    return np.random.default_rng(degree).standard_normal(((degree + 1) ** 2, *further))


@pytest.mark.parametrize("degree", [0, 1, 2, 7, 30])
def test_the_matrix_and_the_synthesis_follow_the_stated_convention(degree):
    points = np.vstack([scattered(40), OCTAHEDRON])
    matrix = scipy_matrix(points, degree)
    np.testing.assert_allclose(basis_matrix(3 * points, degree), matrix, atol=1e-12)
    found = synthesise(coefficients(degree), points)
    np.testing.assert_allclose(found, matrix @ coefficients(degree), atol=1e-10)


def test_the_ambisonic_recipe_gives_sn3d():
    x, y, z = (points := scattered(9)).T
    n = np.sqrt(np.arange(9)).astype(int)
    sn3d = basis_matrix(points, 2) * np.sqrt(4 * np.pi / (2 * n + 1))
    root = 3**0.5
    second = [
        root * x * y,
        root * y * z,
        (3 * z * z - 1) / 2,
        root * x * z,
        root * (x * x - y * y) / 2,
    ]
    np.testing.assert_allclose(sn3d.T, [1 + 0 * x, y, z, x, *second], atol=1e-13)


@pytest.mark.parametrize(
    ("points", "degree"),
    [
        (lookup(20), 10),
        (lookup(20).points, 10),
        (lookup(21), 12),
        (scattered(300), 9),
        (lookup(3), 0),
    ],
)
def test_any_values_get_their_least_squares_coefficients(points, degree):
    unit = getattr(points, "points", points)
    values = np.random.default_rng(0).standard_normal(len(unit))
    expected = np.linalg.lstsq(scipy_matrix(unit, degree), values, rcond=None)[0]
    np.testing.assert_allclose(analyse(points, values, degree), expected, atol=1e-9)


@pytest.mark.parametrize("degree", [13, 17])
def test_a_rule_uses_its_own_sum_even_with_negative_weights(degree):
    points, weights = lebedev_rule(degree)
    values = np.exp(points[0])
    expected = scipy_matrix(points.T, degree // 2).T @ (weights * values)
    found = analyse(points.T, values, degree // 2, weights=7 * weights)
    np.testing.assert_allclose(found, expected, atol=1e-12)


def test_further_axes_and_complex_values_come_back():
    rule, wanted = lookup(12, with_weights=True), coefficients(6, 2, 3) * (1 + 2j)
    values = synthesise(wanted, rule)
    assert values.shape == (rule.n_points, 2, 3)
    np.testing.assert_allclose(analyse(rule, values, 6), wanted, atol=1e-11)


@pytest.mark.parametrize(
    ("points", "asked"), [(lookup(5).points, 3), (lookup(21).points, 14), (scattered(50), 30)]
)
def test_a_degree_that_would_alias_is_refused_with_the_highest_that_does_not(points, asked):
    highest = max(
        degree
        for degree in range(min(asked, 14))
        if np.linalg.matrix_rank(scipy_matrix(points, degree), 1e-8) == (degree + 1) ** 2
    )
    with pytest.raises(InputError, match=rf"determine is {highest}\b"):
        analyse(points, np.ones(len(points)), asked)


@pytest.mark.parametrize("values", [np.ones(5), [np.nan] * 6, list("abcdef"), 1.0])
def test_faulty_values_are_refused(values):
    with pytest.raises(InputError):
        analyse(OCTAHEDRON, values, 1)


def test_a_count_of_coefficients_that_is_no_square_is_refused():
    with pytest.raises(InputError, match="4 or 9"):
        synthesise(np.ones(5), OCTAHEDRON)


def test_no_matrix_is_formed():
    design, wanted = lookup(100), coefficients(55)
    values = synthesise(wanted, design)
    tracemalloc.start()
    try:
        found = analyse(design, values, 55)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    np.testing.assert_allclose(found, wanted, atol=1e-8)
    assert peak < 0.1 * 8 * values.size * wanted.size


def test_a_point_of_weight_zero_does_not_count():
    points, coefficients = scattered(60), np.random.default_rng(0).normal(size=16)
    values, weights = basis_matrix(points, 3) @ coefficients, np.linspace(0, 1, 60)
    values[0] = 1e3
    np.testing.assert_allclose(analyse(points, values, 3, weights=weights), coefficients)


@pytest.mark.parametrize("unit", [1e-280, 1e-28, 1e160, 1e300])
def test_the_unit_of_the_values_does_not_matter(unit):
    points, values = scattered(100), np.random.default_rng(0).normal(size=100)
    expected = np.linalg.lstsq(basis_matrix(points, 5), values)[0]
    np.testing.assert_allclose(analyse(points, unit * values, 5) / unit, expected, atol=1e-9)


def test_an_ill_conditioned_fit_is_solved():
    points, values = scattered(1000), np.random.default_rng(0).normal(size=1000)
    expected = np.linalg.lstsq(basis_matrix(points, 27), values)[0]
    np.testing.assert_allclose(analyse(points, values, 27), expected, atol=1e-7)


@pytest.mark.parametrize("degree", [10, 25])
def test_smoothing_minimises_the_misfit_plus_the_gradient(degree):
    points, values = scattered(300), np.random.default_rng(0).normal(size=300)
    matrix, n = basis_matrix(points, degree), np.sqrt(np.arange((degree + 1) ** 2)).astype(int)
    normal = matrix.T @ matrix / 300 + 1e-5 * np.diag(n * (n + 1)) / (4 * np.pi)
    expected = np.linalg.solve(normal, matrix.T @ values / 300)
    np.testing.assert_allclose(analyse(points, values, degree, smoothing=1e-5), expected, atol=1e-8)


def test_smoothing_beats_the_plain_fit_on_a_grid_that_is_open_below():
    sphere = lookup(40, even=True).points
    grid = sphere[sphere[:, 2] > -0.64]
    noisy = np.exp(grid[:, 0]) + 0.01 * np.random.default_rng(0).normal(size=len(grid))
    plain, smooth = (
        np.std(synthesise(analyse(grid, noisy, 12, smoothing=s), sphere) - np.exp(sphere[:, 0]))
        for s in (0, 1e-4)
    )
    assert smooth < 0.05 < 10 * smooth < plain
    with pytest.raises(InputError) as refusal:
        analyse(grid, noisy, 30)
    assert refusal.value.remedy.option == "smoothing"


@pytest.mark.parametrize("smoothing", [-1, np.nan, np.inf, "much", None, np.ones(2)])
def test_a_smoothing_that_is_no_size_is_refused(smoothing):
    with pytest.raises(InputError):
        analyse(scattered(9), np.ones(9), 1, smoothing=smoothing)
