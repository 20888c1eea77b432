"""`refine` gives the exact design to many digits, and its radius is true."""

import math
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from scipy.integrate import lebedev_rule

from solver import (
    InputError,
    construct,
    get,
    lookup,
    orient,
    prove,
    read_points,
    refine,
    write_points,
)
from solver.point_set import as_point_set
from solver.proof.decimals import Digits
from solver.proof.proving import proof_of
from solver.support.progress import silent
from tests.solver.solids import ICOSAHEDRON


def largest_moment_error(exact, degree):
    """Compare the averages of the monomials with their exact rational values."""

    def odd_factorial(n):
        return math.prod(range(n, 0, -2))

    errors = []
    with localcontext(prec=260):
        powers = [exact.points**k if k else 0 * exact.points + 1 for k in range(degree + 1)]
        for a, b, c in product(range(degree + 1), repeat=3):
            if a + b + c in (degree - 1, degree):
                mean = exact.weights @ (powers[a][:, 0] * powers[b][:, 1] * powers[c][:, 2])
                truth = Fraction(
                    math.prod(odd_factorial(k - 1) for k in (a, b, c)), odd_factorial(a + b + c + 1)
                )
                errors.append(
                    abs(Fraction(mean / exact.weights.sum()) - (0 if (a | b | c) % 2 else truth))
                )
    return max(errors)


@pytest.mark.parametrize("digits", [1, 7, 34, 200])
def test_the_icosahedron_has_its_closed_form(digits):
    exact = refine(get(5), digits)
    with localcontext(prec=260):
        heights = sorted(set(abs(exact.points[:, 2])))
        assert abs(heights[0] - 1 / Decimal(5).sqrt()) < Decimal(10) ** -(digits + 1)
    assert (heights[1:], exact.proof.symmetry) == ([1], "Ih")
    assert exact.radius < 10.0**-digits


def test_the_rule_of_degree_9_has_its_rational_weights():
    exact = refine(lookup(9, with_weights=True), 60)
    with localcontext(prec=80):
        shares = sorted({Fraction(each / exact.weights.sum()) for each in exact.weights})
    assert abs(np.array(shares) - [Fraction(5, 168), Fraction(9, 280)]).max() < 1e-60


@pytest.mark.parametrize(
    ("make", "degree", "digits"),
    [
        (lambda: lookup(7), 7, 120),
        (lambda: construct(4, 20), 4, 40),
        (lambda: construct(6, symmetry="C3v"), 6, 50),
        (lambda: orient(construct(5, symmetry="D2h", with_weights=True), top=0), 5, 34),
        (lambda: get(11, with_weights=True, symmetry="Oh"), 11, 200),
    ],
)
def test_the_digits_have_the_exact_moments_and_refine_to_themselves(make, degree, digits):
    given = make()
    exact = refine(given, digits)
    assert np.abs(exact.points.astype(float) - given.points).max() < 1e-10
    assert largest_moment_error(exact, degree) < degree * 10.0**-digits
    again = refine(exact, digits)
    assert np.array_equal(again.points, exact.points)
    assert np.array_equal(again.weights, exact.weights)


@pytest.mark.parametrize("digits", [9, 34])
@pytest.mark.parametrize("suffix", [".txt", ".csv", ".json", ".h", ".f90"])
def test_a_written_file_refines_to_the_same_digits(tmp_path, suffix, digits):
    # This rule has unknowns to spare, so that its doubles alone would lead to another exact one.
    exact = refine(orient(construct(5, symmetry="D3", with_weights=True), top=1), digits)
    write_points(path := tmp_path / f"rule{suffix}", exact)
    again = refine(read_points(path), digits, degree=5, with_weights=True)
    assert np.array_equal(again.points, exact.points)
    assert np.array_equal(again.weights, exact.weights)


@pytest.mark.parametrize(
    ("name", "columns", "digits"), [("a.npy", None, 16), ("a.h", None, 35), ("a.csv", "az,el", 16)]
)
def test_a_file_that_would_lose_digits_is_refused(tmp_path, name, columns, digits):
    with pytest.raises(InputError):
        write_points(tmp_path / name, refine(ICOSAHEDRON, digits), columns=columns)
    assert not list(tmp_path.iterdir())


def test_a_wrong_digit_is_never_kept():
    exact = refine(rule := construct(9, symmetry="I", with_weights=True), 30)
    for row in range(0, len(exact.points), 3):
        wrong = exact.points.copy()
        with localcontext(prec=50):
            wrong[row, 0] += Decimal("1e-18")
        found = proof_of(as_point_set(rule), 9, True, silent, Digits(30, wrong, exact.weights))[1]
        assert abs(found.points[row, 0] - wrong[row, 0]) > Decimal("1e-20")


@pytest.mark.parametrize("digits", [0, 201, 2.5])
def test_digits_out_of_range_are_refused(digits):
    with pytest.raises(InputError):
        refine(ICOSAHEDRON, digits)


def test_too_large_a_request_is_refused_before_any_work():
    def no_work(stage, fraction):
        raise AssertionError(stage)

    with pytest.raises(InputError):
        refine(lookup(500), 34, progress=no_work)


@pytest.mark.parametrize("degree", [17, pytest.param(65, marks=pytest.mark.slow)])
def test_lebedevs_rules_are_proved_with_their_mirrors(degree):
    points, weights = lebedev_rule(degree)
    proof = prove(points.T, degree, weights=weights)
    assert (proof.proved, proof.symmetry) == (True, "Oh")
    assert proof.radius < 1e-12
