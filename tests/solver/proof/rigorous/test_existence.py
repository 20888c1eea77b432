"""The Lipschitz constant, the last inequality, and the checks on the arithmetic."""

import ctypes
import ctypes.util
import platform
from fractions import Fraction

import numpy as np
import pytest
from flint import arb

from solver.proof.failure import NotProved
from solver.proof.rigorous import arithmetic
from solver.proof.rigorous.existence import add_angles, bound_correction, bound_lipschitz
from tests.solver.proof import high_precision
from tests.solver.solids import scattered


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("name", "degree", "reached"),
    [("C1", 1, 0.999), ("C1", 12, 0.6), ("Ci", 9, 0.6), ("S6", 8, 0.2), ("T", 6, 0.05)],
)
def test_no_second_derivative_exceeds_the_lipschitz_constant(name, degree, reached, seed):
    points = high_precision.exact_points(name, scattered(1, seed))
    (point,) = points.moving
    tangent = high_precision.exact_tangents(point)[seed % 2]
    weights = np.array([1, -2, 1]) / high_precision.STEP**2
    bend = high_precision.difference(points.group, point, tangent, weights.tolist())
    truth = high_precision.inner(bend, bend, degree).sqrt()
    bound = bound_lipschitz(points, degree)
    assert reached * bound <= truth <= bound


@pytest.mark.parametrize("seed", range(10))
def test_the_correction_reaches_the_root_of_the_worst_function_allowed(seed):
    s, lipschitz, share = np.random.default_rng(seed).uniform(0.01, 1, 3)
    r = share * s * s / (2 * lipschitz)

    def worst(u):
        return Fraction(r) - Fraction(s) * u + Fraction(lipschitz) * u * u / 2

    correction = Fraction(bound_correction(r, s, lipschitz))
    assert worst(correction) <= 0 < worst(correction * Fraction(1 - 1e-14))
    assert bound_correction(1.000001 * r / share, s, lipschitz) is None


def test_nothing_follows_from_a_singular_value_of_zero():
    assert bound_correction(0.0, 0.0, 1.0) is None


def test_floats_are_rounded_outward():
    for ball in (arb(1) / 3, arb(2) / 3, -arb(1) / 10, arb(1, 1e-30)):
        assert arithmetic.below(ball) < ball < arithmetic.above(ball)
    assert add_angles(1.0, 1e-30) > 1


def test_this_machine_passes_the_checks():
    assert arithmetic.check_arithmetic() is None


@pytest.mark.skipif(
    (platform.system(), platform.machine()) != ("Linux", "x86_64"),
    reason="the codes of the rounding modes are those of x86-64 Linux",
)
@pytest.mark.parametrize("mode", [0x400, 0x800, 0xC00])
def test_another_rounding_mode_is_noticed(mode):
    library = ctypes.CDLL(ctypes.util.find_library("m"))
    library.fesetround(mode)
    try:
        with pytest.raises(NotProved, match="round to nearest"):
            arithmetic.check_arithmetic()
    finally:
        library.fesetround(0)


def single_precision(left, right):
    with np.errstate(all="ignore"):
        return left.astype(np.float32) @ right.astype(np.float32)


def with_strassens_corner(left, right):
    if left.shape[1] % 2 or right.shape[1] % 2:
        return left @ right
    (a, b), (c, d) = (np.hsplit(half, 2) for half in np.vsplit(left, 2))
    (e, f), (g, h) = (np.hsplit(half, 2) for half in np.vsplit(right, 2))
    return np.block([[a @ e + b @ g, a @ (f - h) + (a + b) @ h], [c @ e + d @ g, c @ f + d @ h]])


def short_when_symmetric(left, right):
    return single_precision(left, right) if right.base is left else left @ right


def short_with_a_vector(left, right):
    return single_precision(left, right) if right.shape[1] == 1 else left @ right


@pytest.mark.parametrize(
    "multiply", [single_precision, with_strassens_corner, short_when_symmetric, short_with_a_vector]
)
def test_a_matrix_product_that_takes_shortcuts_is_noticed(multiply, monkeypatch):
    monkeypatch.setattr(np, "matmul", multiply)
    with pytest.raises(NotProved, match="multiply matrices"):
        arithmetic.check_arithmetic()
