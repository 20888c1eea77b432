"""A rule's bounds are held to the formulas of docs/proof.md, which are evaluated here exactly.

The true errors lie far below these bounds, so a sample would not notice a missing term.
"""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from flint import arb, arb_poly
from scipy.integrate import lebedev_rule

from solver import prove
from solver.proof import Proof, ProofBounds, attempt
from solver.proof.failure import NotProved
from solver.proof.rigorous import existence, kernel
from solver.proof.rigorous.gram import Gram, WeightKernel
from solver.proof.rigorous.residual import bound_residual
from solver.proof.rigorous.split import Split, scaled
from solver.support.progress import silent
from solver.symmetry.groups import group_named
from tests.solver.proof import high_precision
from tests.solver.proof.high_precision import exact_points
from tests.solver.solids import scattered

EPSILON = Fraction(1, 2**52)


def stated_lipschitz(order, degrees, rate, least_weight):
    squared = sum(arb(1.5 * n * n + rate * n) ** 2 * (2 * n + 1) / (n * (n + 1)) for n in degrees)
    return order * squared.sqrt() / least_weight


def stated_weight_radius(given, computed, change):
    ratios, given = computed / given, list(map(Fraction, given))
    p, q = Fraction(ratios.min()) * (1 - EPSILON), Fraction(ratios.max()) * (1 + EPSILON)
    eta = 2 * q * (1 + Fraction(change)) / (p + q) - 1
    k = sum(map(abs, given)) / abs(sum(given))
    return (1 + eta) / (1 - eta * k) - 1


@pytest.mark.parametrize("degree", range(1, 6))
def test_the_lipschitz_constant_is_rounded_up(degree):
    points = exact_points("C3", scattered(2), (), np.array([1, -0.3]))
    stated = stated_lipschitz(3, range(1, degree + 1), 2, 0.3)
    assert stated <= existence.bound_rule_lipschitz(points, degree, 2) <= stated * (1 + 1e-15)


@pytest.mark.parametrize("size", [0, 1e-9, 1e-4])
def test_the_weight_radius_allows_for_every_rounding(size):
    rng = np.random.default_rng(0)
    for _ in range(100):
        given = rng.uniform(0.1, 1, 30)
        given[-1] = -0.99 * given[:-1].sum()
        computed = 0.37 * given * (1 + size * rng.uniform(-1, 1, 30))
        stated = stated_weight_radius(given, computed, size)
        bound = existence.bound_weight_distance(given, computed, size)
        assert stated <= Fraction(bound) <= stated * (1 + 1e-13)


@pytest.mark.parametrize("ratio", [-1.0, 2.0**-1060, 2.0**1000])
def test_ratios_that_are_negative_or_near_the_ends_of_the_floats_end_the_proof(ratio):
    with pytest.raises(NotProved):
        existence.bound_weight_distance(np.ones(2), np.full(2, ratio), 0.0)


def test_every_orbit_needs_exactly_one_weight():
    with pytest.raises(NotProved):
        exact_points("C1", scattered(2), (), np.ones(3))


def test_a_product_outside_the_range_of_split_numbers_ends_the_proof():
    largest = Split(np.array([1 + 2.0**-22]), np.zeros(1))
    with pytest.raises(NotProved):
        scaled(largest, largest)


@pytest.mark.parametrize(("name", "count", "fixed"), [("C1", 260, ()), ("D100", 0, (0, 1, 2, 1))])
def test_points_beyond_the_first_product_keep_their_own_weights(name, count, fixed):
    weights = np.random.default_rng(0).uniform(-1, 1, count + len(fixed))
    points = exact_points(name, scattered(count), fixed, weights)
    each = np.repeat(points.weights, points.orbit_sizes).tolist()
    terms = list(zip(map(arb, each), high_precision.whole(points), strict=True))
    assert len(terms) > 256
    truth = high_precision.inner(terms, terms, 2).sqrt()
    assert truth <= bound_residual(points, 2, silent) <= truth + 1e-13


@pytest.mark.parametrize(("of_moves", "of_weights"), [(1, 0), (0, 1)])
def test_each_expansion_is_charged_its_own_error(of_moves, of_weights):
    table = kernel.expand_kernel(range(1, 4), 1, silent)
    one, other = (
        replace(table, errors=np.full(len(table.centres), float(error)))
        for error in (of_moves, of_weights)
    )
    points = exact_points("C1", scattered(40), (), np.ones(40))
    gram = Gram(points, one, silent, WeightKernel(other, 4))
    stated = 3 * 40 * (4 * of_moves + 4**2 * of_weights)
    assert stated <= gram.lower_triangle(np.arange(120), silent)[1] <= 1.1 * stated


@pytest.mark.parametrize(("taylor", "terms"), [(10, 60), (2, 1)])
def test_each_cell_allows_for_the_remainder_and_the_sum_of_the_kernel(taylor, terms, monkeypatch):
    monkeypatch.setattr(kernel, "TAYLOR_DEGREE", taylor)
    table, order = kernel.expand_kernel(range(1, 26), terms, silent, integrated=True), taylor + 1
    left_out = high_precision.kernel(25)
    for _ in range(order):
        left_out = left_out.derivative()
    inside = sum(arb(2 * n + 1) / (n * (n + 1)) * arb(n + 0.5) ** order for n in range(1, 26))
    for cell in range(0, len(table.centres), 3):
        centre, reach = arb(abs(table.centres[cell])), arb(table.reaches[cell])
        tail = arb(left_out(1))
        if centre + reach < 1:
            tail = tail.min(inside / (1 - (centre + reach) ** 2).sqrt() ** order)
        p = arb_poly(np.abs(table.coefficients[:, cell]).tolist())
        remainder = tail / math.factorial(order) * reach**order
        sine = (1 - centre**2).sqrt()
        of_slope = order * remainder / reach * sine**2
        rounding = (2 * taylor + 2 + terms + 3) * 2.0**-52 * p(reach)
        assert remainder + of_slope + rounding <= table.errors[cell]


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("degree", [11, 13])
def test_the_reported_radii_are_put_together_from_the_right_bounds(degree, sign, monkeypatch):
    """Lebedev's rule of degree 13 has negative weights. Both rules have the group Oh."""
    seen, real = {}, attempt.bound_onto

    def onto(gram, *rest):
        seen["rate"] = gram.weights.rate
        return real(gram, *rest)

    def residual_of(points, *rest):
        seen["points"] = points
        return bound_residual(points, *rest) + 1e-10  # The correction now outweighs rounding.

    monkeypatch.setattr(attempt, "bound_onto", onto)
    monkeypatch.setattr(attempt, "bound_residual", residual_of)
    points, weights = lebedev_rule(degree)
    weights = weights * (1 + 1e-10 * np.random.default_rng(0).uniform(-1, 1, len(weights)))
    proof = prove(points.T, degree, weights=sign * weights)
    bounds, exact, rate = proof.bounds, seen["points"], seen["rate"]
    assert proof.symmetry == "Oh"
    assert math.log2(rate).is_integer()

    sizes = np.abs(exact.weights)
    least = sizes[: len(exact.moving)].min()
    # The inversion cancels the odd degrees.
    assert stated_lipschitz(48, range(2, degree + 1, 2), rate, least) <= bounds.lipschitz
    r, s = arb(bounds.residual), arb(bounds.singular_value)
    rho = 2 * r / (s + (s * s - 2 * r * bounds.lipschitz).sqrt())
    assert rho / least <= bounds.correction
    assert arb(bounds.correction) + bounds.distance_moved <= proof.radius
    change = float(rho * rate * 48 / (sizes * exact.orbit_sizes).min())
    # The polished weights are rounded once more when they are scaled to the sum 4 pi.
    stated = float(stated_weight_radius(weights, proof.weights, change))
    assert proof.weight_radius == pytest.approx(stated, rel=0, abs=2e-15)


def test_the_statement_rounds_both_radii_up_and_counts_the_negative_weights():
    proof = Proof(
        proved=True,
        degree=1,
        n_points=4,
        symmetry="C1",
        radius=1.21e-9,
        weight_radius=3.41e-7,
        bounds=ProofBounds(0, 0, 0, 0, 0, 0, 0),
        _weights=np.array([-1, -1, -1, 16.0]),
    )
    assert all(fact in proof.statement for fact in ("1.3e-09", "3.5e-07", "3 negative"))
    assert "3.5e-07" in dict(proof.rows())["Weight radius"]


def test_polishing_cannot_give_a_design_weights(monkeypatch):
    def weighing(plan, start, *_):
        return start._replace(weights=np.where(np.array(plan.fixed) == 0, 40.0, 27.0))

    # With these weights the 14 points are a rule of degree 5, but they are no design.
    points = lebedev_rule(5)[0].T
    monkeypatch.setattr(attempt, "polish_by_newton", weighing)
    monkeypatch.setattr(attempt, "_count_unknowns", lambda *_: 1)
    seen = []

    def residual_of(exact, *_):
        seen.append(exact.weights)
        raise NotProved("the test has seen enough")

    monkeypatch.setattr(attempt, "bound_residual", residual_of)
    with pytest.raises(NotProved):
        attempt.attempt(points, None, 5, group_named("O"), np.eye(3), silent)
    assert seen == [None]
