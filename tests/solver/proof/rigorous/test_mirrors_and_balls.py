"""The bounds for orbits on mirrors, and the sums in balls, against their definitions."""

import numpy as np
import pytest
from flint import arb

from solver.proof.rigorous.arithmetic import ball_precision
from solver.proof.rigorous.ball_sums import BallSums
from solver.proof.rigorous.exact_group import exact_group
from solver.proof.rigorous.exact_points import ExactPoints
from solver.proof.rigorous.existence import bound_lipschitz
from solver.proof.rigorous.residual import bound_residual
from solver.proof.sharpening import independent_unknowns
from solver.support.progress import silent
from solver.symmetry.counting import conditions
from solver.symmetry.groups import group_named
from tests import oracles
from tests.solver.proof import high_precision
from tests.solver.solids import scattered
from tests.solver.symmetry.test_mirrors import ORDERS_AND_MIRRORS, with_every_kind_of_orbit

DEGREE = 8


def exact_set(name, with_weights):
    plan = with_every_kind_of_orbit(name)
    weights = np.random.default_rng(0).uniform(1, 2, plan.n_orbits) if with_weights else None
    axes = np.array([orbit[0] for orbit in plan.group.fixed_orbits])
    mirrors = [(mirror.normal, rows) for mirror, rows in plan.mirror_rows]
    return plan, ExactPoints.of(
        exact_group(name), scattered(plan.n_free, 3), axes, weights, mirrors
    )


@pytest.mark.parametrize("name", ORDERS_AND_MIRRORS)
def test_the_exact_group_is_the_solvers(name):
    exact, usual = exact_group(name).matrices, group_named(name).matrices
    assert len(exact) == len(usual)
    assert np.abs(exact[:, None] - usual).max(axis=(2, 3)).min(axis=1).max() < 1e-14


@pytest.mark.parametrize("with_weights", [False, True])
@pytest.mark.parametrize("name", ["Cs", "C3v", "D2d", "Oh"])
def test_both_residuals_are_that_of_the_distinct_points(name, with_weights):
    plan, points = exact_set(name, with_weights)
    whole, weights = points.in_orientation(np.eye(3)), points.point_weights()
    assert len(np.unique(whole.round(9) + 0, axis=0)) == len(whole) == plan.n_points
    assert with_weights or (weights == 1).all()
    degrees = np.floor(np.sqrt(np.arange(1, (DEGREE + 1) ** 2)))
    sums = (oracles.basis_matrix(whole, DEGREE) @ weights)[1:]
    truth = np.sqrt(4 * np.pi * np.sum(sums**2 / (degrees * (degrees + 1))))
    in_balls = BallSums(points, DEGREE, 4 if with_weights else None).residual_and_gradient(silent)[
        0
    ]
    assert (bound_residual(points, DEGREE, silent), in_balls) == pytest.approx(
        (truth, truth), rel=1e-11
    )


@pytest.mark.parametrize("rate", [None, 4])
@pytest.mark.parametrize("name", ["Cs", "C3v", "D2h"])
def test_the_matrix_in_balls_is_that_in_floats_and_its_bound_holds(name, rate):
    plan, points = exact_set(name, bool(rate))
    gram, degree = high_precision.gram_of(points, 4, rate), 4
    lower, error = gram.lower_triangle(np.arange(gram.unknowns), silent)
    with ball_precision():
        sums = BallSums(points, degree, rate)
        balls = sums.gram(silent)
        count = min(conditions(plan.group, degree), 6)
        chosen = independent_unknowns(balls, count)
        matrix = np.array(balls.entries(), dtype=float).reshape(lower.shape)
        assert np.abs(np.tril(matrix) - lower).max() <= error + 1e-13
        truth = np.sqrt(sums.scale * max(0, np.linalg.eigvalsh(matrix[np.ix_(chosen, chosen)])[0]))
        assert truth / 3 - 1e-6 <= sums.bound_singular_value(balls, chosen) <= truth + 1e-6
        # A move across a mirror is no unknown, so choosing it must give no bound.
        across = np.array([gram.per_point * plan.n_off_mirrors])
        assert sums.bound_singular_value(balls, across) == 0


def test_the_lipschitz_constant_covers_the_longer_moves_on_a_mirror():
    group = exact_group("Cs")
    points = ExactPoints.of(group, scattered(1, 0), [], None, [(np.eye(3)[1], slice(1))])
    tangent = high_precision.arb_mat(3, 1, points.tangents(False)[0].tolist()[1])
    # The orbit has half the weight, so its unknown moves it twice as far.
    steps = (np.array([1, -2, 1]) * 2 / high_precision.STEP**2).tolist()
    bend = high_precision.difference(group, points.moving[0], tangent, steps)
    truth = high_precision.inner(bend, bend, 12).sqrt()
    assert arb(0.6) * bound_lipschitz(points, 12) <= truth <= bound_lipschitz(points, 12)
