"""The bounds that only a rule with weights needs, against their definitions at 500 bits."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from flint import arb, arb_mat, arb_poly

from solver import lookup
from solver.proof.attempt import bound_onto
from solver.proof.failure import NotProved
from solver.proof.rigorous import existence, kernel
from solver.proof.rigorous.exact_group import count_conditions
from solver.proof.rigorous.residual import bound_residual
from solver.proof.rigorous.split import Split, scaled
from solver.support.progress import silent
from tests.solver.proof import high_precision
from tests.solver.proof.high_precision import (
    STEP,
    eigenvalues_above,
    exact_points,
    exact_tangents,
    gram_of,
    inner,
    orbit,
)
from tests.solver.solids import scattered


def weighted_points(name, count, fixed=(), seed=0, signs=False):
    rng = np.random.default_rng(seed)
    weights = rng.uniform(0.1, 3, count + len(fixed))
    if signs:
        weights[::2] *= -1
    return exact_points(name, scattered(count, seed), fixed, weights)


def orbit_sum(points, index, unknowns, rate):
    """One orbit's share of F at its three unknowns, as (coefficient, point), by the manual."""
    along_one, along_other, change = map(arb, unknowns)
    weight, size = arb(points.weights[index]), points.orbit_sizes[index]
    changed = weight + rate * change * points.group.order / size
    if index >= len(points.moving):
        first = sum(points.fixed_sizes[: index - len(points.moving)])
        return [(changed, point) for point in points.fixed[first : first + size]]
    point = points.moving[index]
    one, other = exact_tangents(point)
    angle = (along_one**2 + along_other**2).sqrt() / weight
    moved = point * angle.cos() + (one * along_one + other * along_other) * (angle.sinc() / weight)
    return [(changed, image) for image in orbit(points.group, moved)]


def difference(points, index, direction, stencil, rate, at=(0, 0, 0)):
    return [
        (factor * coefficient, point)
        for k, factor in zip((-1, 0, 1), stencil, strict=True)
        if factor
        for coefficient, point in orbit_sum(
            points,
            index,
            [arb(a) + arb(d) * STEP * k for a, d in zip(at, direction, strict=True)],
            rate,
        )
    ]


def true_residual(points, degree):
    terms = [t for i in range(len(points.weights)) for t in orbit_sum(points, i, (0, 0, 0), 1)]
    return inner(terms, terms, degree).nonnegative_part().sqrt()


SETS = [("C1", 3, ()), ("Ci", 3, ()), ("C3", 2, (0, 1)), ("S6", 2, (0,)), ("D3", 1, (0, 2))]


@pytest.mark.parametrize("signs", [False, True])
@pytest.mark.parametrize(("name", "count", "fixed"), [*SETS, ("O", 0, (0, 1, 2)), ("I", 1, (0,))])
def test_the_residual_bound_is_the_true_residual_from_above(name, count, fixed, signs):
    points = weighted_points(name, count, fixed, signs=signs)
    truth = true_residual(points, 14)
    assert truth <= bound_residual(points, 14, silent) <= truth * (1 + 1e-15) + 1e-14


@pytest.mark.parametrize("degree", [6, 9, 27])
def test_the_residual_bound_holds_where_only_rounding_is_left(degree):
    rule = lookup(degree, with_weights=True)
    points = exact_points("C1", rule.points, (), rule.weights)
    truth = true_residual(points, degree)
    assert 0 < truth <= bound_residual(points, degree, silent) <= truth + 4e-15


def test_a_product_entry_by_entry_keeps_its_stated_digits():
    one, other = (
        Split.of([arb(each).cos() for each in row], (-1,))
        for row in np.random.default_rng(0).uniform(0, 4, (2, 3000))
    )
    for a, b, c, d, high, low in zip(*one, *other, *scaled(one, other), strict=True):
        assert abs(arb(high) + low - (arb(a) + b) * (arb(c) + d)) <= 13 * 2.0**-74


@pytest.mark.parametrize(("degree", "taylor"), [(1, 10), (60, 10), (7, 2), (30, 3), (60, 1)])
def test_each_cell_bounds_the_error_of_the_kernel_itself(degree, taylor, monkeypatch):
    monkeypatch.setattr(kernel, "TAYLOR_DEGREE", taylor)
    table = kernel.expand_kernel(range(1, degree + 1), 1, silent, integrated=True)
    angles = np.random.default_rng(degree).uniform(0, np.pi, 600)
    cosines = np.cos([0, np.pi, *angles, *(angles / (20 * degree))])
    exact = np.round(cosines * 2**22) / 2**22
    values, _, cells = table.derivatives(exact, cosines - exact)
    truth = arb_poly(high_precision.kernel(degree).coeffs())
    for cosine, value, allowed in zip(cosines, values, table.errors[cells], strict=True):
        assert abs(truth(arb(cosine)) - value) <= allowed


@pytest.mark.parametrize("integrated", [False, True])
def test_the_remainder_is_bounded_by_the_derivative_that_was_left_out(integrated, monkeypatch):
    given = []
    monkeypatch.setattr(kernel, "_term_errors", lambda *arguments: given.extend(arguments))
    kernel.expand_kernel(range(1, 31), 1, silent, integrated=integrated)
    anywhere, times_sine, order = given[3:6]
    left_out = high_precision.kernel(30)
    for _ in range(11 if integrated else 12):
        left_out = left_out.derivative()
    coefficient = arb_poly(left_out.coeffs()) * (1 / arb.fac_ui(11))
    assert coefficient(arb(1)).mid() <= anywhere
    for angle in map(arb, np.linspace(0.01, 1.57, 300)):
        assert abs(coefficient(angle.cos())) * angle.sin() ** order <= times_sine


@pytest.mark.parametrize(("rate", "signs"), [(1, False), (4, True)])
@pytest.mark.parametrize(("name", "count", "fixed"), SETS)
def test_the_matrix_is_within_its_bound_and_s_is_below_the_truth(name, count, fixed, rate, signs):
    points, degree = weighted_points(name, count, fixed, signs=signs), 6
    stencil = (-0.5 / STEP, 0, 0.5 / STEP)
    columns = [
        difference(points, index, direction, stencil, rate)
        for index in range(len(points.weights))
        for direction in np.eye(3).tolist()
    ]
    truth = arb_mat([[inner(one, other, degree) for other in columns] for one in columns])
    gram = gram_of(points, degree, rate)
    lower, bound = gram.lower_triangle(np.arange(len(columns)), silent)
    error = truth / gram.scale - arb_mat((lower + np.tril(lower, -1).T).tolist())
    assert 0 < np.linalg.norm(np.array(error.tolist(), dtype=float), 2) <= bound
    assert bound <= 1e-11 * lower.max()

    conditions = min(3 * count, count_conditions(points.group, degree))
    s = arb(bound_onto(gram, conditions, silent))
    assert s > 0
    assert eigenvalues_above(truth, s * s) >= conditions


def test_the_error_of_a_row_counts_all_three_unknowns_at_their_rates(monkeypatch):
    monkeypatch.setattr(kernel, "_term_errors", lambda centres, *rest: np.ones(len(centres)))
    gram = gram_of(weighted_points("C3", 48, (0, 1)), 3, rate=4)
    assert gram.lower_triangle(np.arange(150), silent)[1] >= 3 * 50 * 3 * (4 + 4**2)


@pytest.mark.parametrize(
    ("name", "degree", "rate", "direction", "reached"),
    [
        ("C1", 1, 2.0**-30, (1, 0, 0), 0.999),
        ("C1", 1, 2**20, (0.5**0.5, 0, 0.5**0.5), 0.999),
        ("C1", 12, 4, (0, 0.8, 0.6), 0.3),
        ("Ci", 2, 2**20, (0.5**0.5, 0, 0.5**0.5), 0.8),
        ("S6", 8, 4, (0.6, 0.8, 0), 0.1),
    ],
)
def test_no_second_derivative_exceeds_the_lipschitz_constant(
    name, degree, rate, direction, reached
):
    points = exact_points(name, scattered(2), (), np.array([-0.125, 1]))
    # The worst place is where the smallest weight has grown by half.
    at, stencil = (0, 0, -0.0625 / rate), (np.array([1, -2, 1]) / STEP**2).tolist()
    bend = difference(points, 0, direction, stencil, rate, at)
    whole_rate = rate if rate >= 1 else 0
    bound = existence.bound_rule_lipschitz(points, degree, whole_rate)
    assert reached * bound <= inner(bend, bend, degree).sqrt() <= bound * (1 + 1e-15)


@pytest.mark.parametrize("seed", range(4))
def test_the_changes_are_those_of_the_worst_unknowns_within_the_correction(seed):
    points, correction, rate = weighted_points("O", 3, (0, 2), seed, signs=True), 1e-4, 8
    move, change = existence.bound_rule_changes(points, correction, rate)
    changes = [
        abs(orbit_sum(points, index, (0, 0, correction), rate)[0][0] / weight - 1)
        for index, weight in enumerate(points.weights.tolist())
    ]
    assert all(each <= change for each in changes)
    assert change == pytest.approx(max(map(float, changes)))
    moves = [abs(arb(correction) / weight) for weight in points.weights[:3].tolist()]
    assert all(each <= move for each in moves)
    assert move == pytest.approx(max(map(float, moves)))


def test_a_weight_that_might_change_by_more_than_half_ends_the_proof():
    points = exact_points("C1", scattered(2), (), np.array([0.25, 1]))
    assert existence.bound_rule_changes(points, 0.0624, 2)[1] < 0.5
    with pytest.raises(NotProved):
        existence.bound_rule_changes(points, 0.0626, 2)


@pytest.mark.parametrize("weight", [0, 1e-30, np.nan])
def test_a_vanishing_weight_ends_the_proof(weight):
    with pytest.raises(NotProved):
        exact_points("C1", scattered(2), (), np.array([weight, 1]))


@pytest.mark.parametrize("given", [[1e-3, 1, 2, 3], [-2.0, 1e-3, 1, 3]])
@pytest.mark.parametrize(("shake", "change"), [(0, 0), (0, 1e-3), (1e-3, 0), (1e-2, 1e-2)])
def test_the_weights_distance_covers_every_corner(given, shake, change):
    given = np.array(given)
    computed = 0.37 * given * np.where(given == 1e-3, 1 + shake, 1 - shake * np.sign(given))
    total, worst = sum(map(Fraction, given)), 0
    for signs in itertools.product((-1, 1), repeat=4):
        exact = [
            Fraction(w) * (1 + s * Fraction(change)) for w, s in zip(computed, signs, strict=True)
        ]
        scale = total / sum(exact)
        worst = max(
            worst, *(abs(w * scale / Fraction(g) - 1) for w, g in zip(exact, given, strict=True))
        )
    assert (
        0 < worst <= existence.bound_weight_distance(given, computed, change) <= 1.1 * worst + 1e-14
    )


@pytest.mark.parametrize("computed", [[1.0, -1.0], [1.0, 0.0]])
def test_a_weight_that_lost_its_sign_ends_the_proof(computed):
    with pytest.raises(NotProved):
        existence.bound_weight_distance(np.ones(2), np.array(computed), 0.0)


def test_weights_whose_sum_might_vanish_end_the_proof():
    weights = np.array([1.0, -0.999])
    with pytest.raises(NotProved):
        existence.bound_weight_distance(weights, weights, 0.001)
