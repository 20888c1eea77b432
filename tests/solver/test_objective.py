import numpy as np
import pytest

from solver import read_points
from solver.cost.objective import CostFunction, evaluate, residual_by_degree
from solver.cost.unknowns import Unknowns, WeightedUnknowns
from solver.numerics import harmonics
from solver.numerics.sphere import to_angles
from solver.starts.example import PAPER_EXAMPLE
from solver.symmetry.counting import Plan
from solver.symmetry.groups import group_named
from tests import oracles
from tests.solver.solids import OCTAHEDRON, TETRAHEDRON, scattered, turned

# Poles with both signs of zero, and both sides of the seam in longitude.
AWKWARD = np.array(
    [[0, 0, 1], [-0.0, 0.0, -1], [-0.0, -0.0, 1], [1, -1e-300, 0], [-1, -0.0, 0], [1e-170, 0, 1]]
)


def plain(points, degree, **options):
    return CostFunction(degree, Unknowns(Plan.without_symmetry(len(points))), **options)(points)


@pytest.mark.parametrize("direct", [False, True])
@pytest.mark.parametrize("degree", [1, 2, 7, 40])
def test_value_and_gradient_match_both_definitions(degree, direct):
    points = np.vstack([scattered(50, seed=degree), AWKWARD])
    found = plain(points, degree, direct=direct)
    value, gradient = oracles.legendre_objective(points, degree)
    assert found.residual == pytest.approx(oracles.residual(points, degree), rel=1e-12)
    assert found.objective == pytest.approx(value, rel=1e-11)
    np.testing.assert_allclose(found.gradient(), gradient, atol=1e-10 * np.abs(gradient).max())
    assert found.gradient_norm == pytest.approx(np.linalg.norm(gradient), rel=1e-10)


@pytest.mark.parametrize("name", ["C1", "Ci", "C3", "S4", "S6", "D3", "T", "O", "I"])
@pytest.mark.parametrize("make", [CostFunction, CostFunction.balanced], ids=["A", "balanced"])
@pytest.mark.parametrize("with_weights", [False, True])
def test_gradient_matches_finite_differences(make, name, with_weights):
    unknowns = unknowns_of(with_every_fixed_orbit(name, 40, with_weights))
    position, function = unknowns.position(scattered(40)), make(9, unknowns)
    direction = unknowns.project(position, np.random.default_rng(1).normal(size=position.shape))
    ahead, behind = (function(unknowns.step(position, direction, h)).cost for h in (1e-5, -1e-5))
    gradient = function(position).cost_gradient
    assert np.sum(gradient * direction) == pytest.approx((ahead - behind) / 2e-5, rel=1e-6)
    np.testing.assert_allclose(unknowns.project(position, gradient), gradient, rtol=0, atol=1e-15)


def with_every_fixed_orbit(name, n_free, with_weights=False):
    group = group_named(name)
    return Plan(group, n_free, tuple(range(len(group.fixed_orbits))), with_weights)


def unknowns_of(plan):
    if not plan.with_weights:
        return Unknowns(plan)
    return WeightedUnknowns.balanced(plan, np.linspace(1, 3, plan.n_free + len(plan.fixed)), 9)


@pytest.mark.parametrize("name", ["C1", "Ci", "S6", "D5", "T", "I"])
def test_each_orbit_counts_with_its_weight(name):
    moving, plan = scattered(5), with_every_fixed_orbit(name, 5, with_weights=True)
    unknowns = unknowns_of(plan)
    whole = np.vstack([*(moving @ g.T for g in plan.group.matrices), plan.fixed_points])
    free, fixed = np.split(unknowns.first_weights, [5])
    on_axes = np.repeat(fixed, plan.fixed_sizes)
    expected = oracles.residual(whole, 13, [*np.tile(free, plan.group.order), *on_axes])
    found = CostFunction(13, unknowns)(unknowns.position(moving))
    assert found.residual == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("name", ["Ci", "C2", "C5", "S4", "S6", "S8", "D2", "D5", "T", "O", "I"])
def test_one_point_of_each_orbit_stands_for_the_whole(name):
    moving, plan = scattered(5), with_every_fixed_orbit(name, 5)
    whole = np.vstack([*(moving @ g.T for g in plan.group.matrices), plan.fixed_points])
    expected = oracles.residual(whole, 13)
    assert CostFunction(13, Unknowns(plan))(moving).residual == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize(
    ("points", "degree", "value", "gradient_norm"),
    [
        (PAPER_EXAMPLE, 2, 0.252526597386, 1.3127216284),
        (TETRAHEDRON, 3, 35 / 9, 0),
        (OCTAHEDRON, 4, 5.25, 0),
    ],
)
def test_known_values(points, degree, value, gradient_norm):
    found = plain(points, degree)
    assert found.objective == pytest.approx(value, rel=1e-11)
    assert found.gradient_norm == pytest.approx(gradient_norm, abs=1e-10)


@pytest.mark.parametrize(
    ("name", "degree", "value", "gradient_norm"),
    [
        ("md10.0121", 10, 7.618181038726e-3, 0.12926490124),
        ("md50.2601", 50, 5.648359362189e-3, 0.11793150913),
        ("md127.16384", 127, 6.4208447602e-3, 0.124322085),
    ],
)
def test_values_at_the_papers_starts(shared_data, name, degree, value, gradient_norm):
    found = plain(read_points(shared_data / "paper" / name).points, degree)
    assert found.objective == pytest.approx(value, rel=1e-10)
    assert found.gradient_norm == pytest.approx(gradient_norm, rel=1e-8)


def test_rotation_changes_nothing_at_a_high_degree():
    points = scattered(500)
    expected = evaluate(points, 256).objective
    assert evaluate(turned(points), 256).objective == pytest.approx(expected, rel=1e-11)


def test_a_loose_evaluation_keeps_four_digits():
    points = scattered(1000)
    exact = CostFunction.balanced(30, Unknowns(Plan.without_symmetry(1000)))(points)
    loose = exact.nearby(points)
    assert loose.sums_accuracy > 1e-5
    assert loose.objective == pytest.approx(exact.objective, rel=1e-4)
    assert loose.gradient_norm == pytest.approx(exact.gradient_norm, rel=1e-4)


def test_error_field_is_the_kernel_summed_over_the_points():
    points, probes = scattered(30), scattered(10, seed=1)
    kernel = np.polynomial.Legendre([0, 3, 5, 7, 9])
    expected = kernel(probes @ points.T).mean(axis=1)
    np.testing.assert_allclose(evaluate(points, 4).error_field(probes), expected, atol=1e-11)


def test_residual_by_degree_with_weights():
    points, weights = scattered(30), np.arange(1.0, 31)
    sums = oracles.basis_matrix(points, 5) @ weights * np.sqrt(4 * np.pi) / weights.sum()
    expected = [np.linalg.norm(sums[n**2 : (n + 1) ** 2]) for n in range(1, 6)]
    np.testing.assert_allclose(residual_by_degree(points, 5, weights), expected, rtol=1e-12)


def test_threads_and_direct_sums_agree_over_several_chunks():
    angles, values = to_angles(scattered(9000)), scattered(9000, seed=1)[:, 0].copy()
    np.testing.assert_allclose(
        harmonics.harmonic_sums(angles, 120, values, threads=2),
        harmonics.direct_harmonic_sums(angles, 120, values),
        atol=1e-10,
    )
