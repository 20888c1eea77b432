"""Designs and rules whose group has mirrors."""

from dataclasses import replace

import numpy as np
import pytest

from solver import InputError, construct, iterate, search, verify
from solver.cost.objective import CostFunction, evaluate
from solver.cost.unknowns import Unknowns, WeightedUnknowns
from solver.symmetry.counting import Plan, plan_of_size
from solver.symmetry.groups import group_named
from solver.symmetry.orbits import Orbits
from tests import oracles
from tests.solver.solids import scattered

ORDERS_AND_MIRRORS = {
    **{"Cs": (2, 1), "C1h": (2, 1), "C2v": (4, 2), "C5v": (10, 5), "C3h": (6, 1), "C4h": (8, 1)},
    **{"D2h": (8, 3), "D3h": (12, 4), "D6h": (24, 7), "D2d": (8, 2), "D5d": (20, 5)},
    **{"Td": (24, 6), "Th": (24, 3), "Oh": (48, 9), "Ih": (120, 15)},
}


def largest_miss(points, matrices, weights=None):
    table = np.column_stack([points, np.ones(len(points)) if weights is None else weights])
    images = [np.column_stack([points @ each.T, table[:, 3]]) for each in matrices]
    return max(np.abs(each[:, None] - table).max(axis=2).min(axis=1).max() for each in images)


def with_every_kind_of_orbit(name, with_weights=False):
    group = group_named(name)
    counts, fixed = (2,) * len(group.mirrors), tuple(range(len(group.fixed_orbits)))
    return Plan(group, 2 + sum(counts), fixed, with_weights, on_mirrors=counts)


@pytest.mark.parametrize("name", ORDERS_AND_MIRRORS)
def test_each_group_has_its_order_and_its_mirrors(name):
    group = group_named(name)
    assert (group.order, sum(each.copies for each in group.mirrors)) == ORDERS_AND_MIRRORS[name]
    plan = with_every_kind_of_orbit(name)
    whole = Orbits(plan).whole(Unknowns(plan).position(scattered(plan.n_free, 1)))
    assert len(np.unique(whole.round(9) + 0, axis=0)) == plan.n_points
    assert verify(whole, 1).symmetry == name.replace("C1h", "Cs")
    shuffled = np.random.default_rng(0).permutation(whole)
    found = Orbits.found_in(shuffled, group)
    assert (found.plan.on_mirrors, found.plan.n_free) == (plan.on_mirrors, plan.n_free)
    np.testing.assert_allclose(found.whole(found.moving(shuffled)), shuffled, atol=1e-14)


def test_the_usual_mirrors_are_the_coordinate_planes():
    for name, normals in {"Cs": [1], "C1h": [2], "D2h": [0, 1, 2]}.items():
        found = [np.abs(mirror.normal).argmax() for mirror in group_named(name).mirrors]
        assert sorted(found) == normals


@pytest.mark.parametrize("with_weights", [False, True])
@pytest.mark.parametrize("name", ["Cs", "C3v", "D2d", "D2h", "Oh"])
def test_the_objective_and_its_gradient_are_those_of_the_whole_set(name, with_weights):
    plan, rng = with_every_kind_of_orbit(name, with_weights), np.random.default_rng(0)
    orbits, unknowns = Orbits(plan), Unknowns(plan)
    if with_weights:
        unknowns = WeightedUnknowns.balanced(plan, rng.uniform(1, 2, plan.n_orbits), 12)
    function, position = CostFunction(12, unknowns), unknowns.position(scattered(plan.n_free, 2))
    at, by_orbit = function(position), unknowns.weights(position)
    weights = None if by_orbit is None else by_orbit[orbits.orbit_numbers()]
    whole = orbits.whole(unknowns.moving(position))
    assert at.residual == pytest.approx(oracles.residual(whole, 12, weights), rel=1e-10)
    direction = unknowns.project(position, rng.standard_normal(position.shape))
    ahead, behind = (
        function(unknowns.step(position, direction, h)).objective for h in (1e-6, -1e-6)
    )
    assert np.sum(at.gradient() * direction) == pytest.approx((ahead - behind) / 2e-6, rel=1e-5)


@pytest.mark.parametrize("name", ORDERS_AND_MIRRORS)
def test_designs_and_rules_are_exactly_symmetric(name):
    for result in (construct(12, symmetry=name), construct(23, symmetry=name, with_weights=True)):
        assert oracles.residual(result.points, result.degree, result.weights) < 3e-12
        assert largest_miss(result.points, group_named(name).matrices, result.weights) < 4e-15


def test_an_iterate_reports_the_gradient_of_the_whole_set():
    first = next(iterate(6, symmetry="C2v"))
    np.testing.assert_allclose(first.gradient(), evaluate(first.points, 6).gradient(), atol=1e-12)
    assert first.gradient_norm == pytest.approx(np.linalg.norm(first.gradient()))


def test_orbits_on_a_mirror_cannot_meet_the_conditions_that_vanish_there():
    on_the_equator = Plan(group_named("C1h"), 100, on_mirrors=(100,))
    assert on_the_equator.spare_unknowns(1) > 0 > on_the_equator.spare_unknowns(2)
    assert replace(on_the_equator, on_mirrors=(90,)).spare_unknowns(4) > 0


def test_a_search_finds_a_small_mirrored_design():
    found = search(6, symmetry="Cs", starts=60, jobs=1)
    assert found.n_points <= 30
    assert oracles.residual(found.points, 6) < 1e-12


def test_a_dragged_point_stays_on_its_mirror():
    plan = plan_of_size(group_named("Cs"), 15)
    orbits = Orbits(plan)
    whole = orbits.whole(Unknowns(plan).position(scattered(plan.n_free, 0)))
    moved = orbits.with_point_at(whole, 14, np.array([0.6, 0.48, 0.64]))
    np.testing.assert_allclose(moved[14], np.array([0.6, 0, 0.64]) / np.hypot(0.6, 0.64))
    with pytest.raises(InputError):
        construct(2, 15, symmetry="Cs", method="algorithm1")
