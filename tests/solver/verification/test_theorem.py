from dataclasses import replace

import numpy as np
import pytest

from solver import construct
from solver.verification.theorem import check_theorem
from tests import oracles
from tests.solver.solids import OCTAHEDRON, TETRAHEDRON, scattered


def holding(check):
    return [each.holds for each in check.hypotheses]


def test_a_design_meets_every_hypothesis():
    check = check_theorem(construct(6).points, 6, 1e-12)
    assert holding(check) == [True] * 4
    assert check.applies
    assert check.objective_bound < 1e-21


def test_the_bound_is_the_formula_and_holds_away_from_designs():
    points = scattered(40)
    value, gradient = oracles.legendre_objective(points, 3)
    sigma_min = oracles.singular_values(points, 4)[-1]
    check = check_theorem(points, 3, 1e-4)
    assert holding(check) == [True, True, False, True]
    expected = 40**2 * np.sum(gradient**2) / (32 * np.pi * sigma_min**2)
    assert value <= check.objective_bound == pytest.approx(expected, rel=1e-8)
    assert "not stationary" in check.summary


@pytest.mark.parametrize(("n_points", "applies"), [(24, False), (25, True)])
def test_the_size_condition_is_sharp(n_points, applies):
    check = check_theorem(construct(3, n_points).points, 3, 1e-12)
    assert check.spectrum.rank == "full"
    assert check.applies is applies


def test_the_weyl_sums_decide_the_tetrahedron():
    check = check_theorem(TETRAHEDRON, 2, 1e-12)
    assert holding(check) == [True, False, True, False]
    assert check.objective_bound is None
    assert "does not apply" in check.summary
    assert "Weyl sums decide" in check.summary


def test_degree_one_is_outside_the_theorem():
    assert not check_theorem(construct(1).points, 1, 1e-12).applies


def test_six_octahedra_fail_by_their_singular_value_alone():
    check = check_theorem(np.tile(OCTAHEDRON, (6, 1)), 4, 1e-12)
    assert holding(check) == [True, True, True, False]
    assert not check.applies
    assert "σ_min is zero" in check.summary


def test_an_undecided_rank_proves_nothing():
    check = check_theorem(construct(3).points, 3, 1e-12)
    check = replace(check, spectrum=replace(check.spectrum, rank="undecided"))
    assert holding(check) == [True, True, True, None]
    assert (check.applies, check.objective_bound) == (False, None)
