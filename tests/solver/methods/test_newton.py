import numpy as np
import pytest

from solver import Cancelled, InputError, Status, construct, iterate
from solver.cost.objective import CostFunction
from solver.cost.unknowns import Unknowns, WeightedUnknowns
from solver.methods import newton
from solver.methods.normal_matrix import NormalMatrix
from solver.numerics.dense import cholesky_in_place, invert_in_place
from solver.numerics.sphere import TangentFrame
from solver.support import limits
from solver.symmetry.counting import Plan
from solver.symmetry.groups import group_named
from solver.verification import mesh_ratio
from tests import oracles
from tests.solver.solids import scattered


@pytest.mark.parametrize("name", ["C1", "Ci", "C3", "S4", "S6", "D5", "T", "O", "I"])
def test_the_normal_matrix_is_the_jacobian_squared(name):
    degree, n_free, group = 12, 27, group_named(name)
    plan = Plan(group, n_free, tuple(range(len(group.fixed_orbits)))[:1])
    points = scattered(n_free)
    frame, ones = TangentFrame.at(points), np.ones(n_free)

    def orbit_sums(moved):
        table = oracles.basis_matrix(np.vstack([moved @ g.T for g in group.matrices]), degree)
        return table.reshape(len(table), group.order, n_free).sum(axis=1)

    def derivative(h):  # Central differences of fourth order.
        near, far = (orbit_sums(points + k * h) - orbit_sums(points - k * h) for k in (1, 2))
        return (8 * near - far) / 12e-4

    steps = frame.vectors(1e-4 * ones, 0 * ones), frame.vectors(0 * ones, 1e-4 * ones)
    jacobian = np.stack([derivative(h) for h in steps], axis=-1).reshape(-1, 2 * n_free)[1:]
    n = np.sqrt(np.arange(1, (degree + 1) ** 2)).astype(int)
    scale = 4 * np.pi / (plan.n_points * group.order)
    expected = scale * jacobian.T @ (jacobian / (n * (n + 1))[:, None])
    function = CostFunction.balanced(degree, Unknowns(plan))
    found = NormalMatrix(function).assemble(function(points), lambda: None)
    np.testing.assert_allclose(np.tril(found), np.tril(expected), atol=2e-10)


@pytest.mark.parametrize("name", ["C1", "Ci", "S6", "D5", "O", "I"])
def test_with_weights_the_normal_matrix_is_the_jacobian_squared_too(name):
    degree, group = 12, group_named(name)
    plan = Plan(group, 9, tuple(range(len(group.fixed_orbits)))[:2], with_weights=True)
    unknowns = WeightedUnknowns.balanced(plan, np.linspace(1, 2, 9 + len(plan.fixed)), degree)
    function, position = CostFunction.balanced(degree, unknowns), unknowns.position(scattered(9))
    points, counts = position[:, :3], unknowns.multiplicities(position)
    frame, moves = TangentFrame.at(points), (np.arange(len(points)) < 9) * 1e-4

    def orbit_means(moved):
        table = oracles.basis_matrix(np.vstack([moved @ g.T for g in group.matrices]), degree)
        return table.reshape(len(table), group.order, -1).mean(axis=1)

    def derivative(h):
        near, far = (orbit_means(points + k * h) - orbit_means(points - k * h) for k in (1, 2))
        return (8 * near - far) / 12e-4

    columns = [derivative(frame.vectors(moves, 0)), derivative(frame.vectors(0, moves))]
    columns.append(unknowns.rate * orbit_means(points))
    jacobian = (np.stack(columns, axis=-1) * counts[:, None]).reshape(-1, plan.matrix_size)[1:]
    n = np.sqrt(np.arange(1, (degree + 1) ** 2)).astype(int)
    factors = 1 / (n * (n + 1) + unknowns.rate**2)
    expected = 4 * np.pi / plan.orbit_count * jacobian.T @ (jacobian * factors[:, None])
    found = NormalMatrix(function).assemble(function(position), lambda: None)
    np.testing.assert_allclose(np.tril(found), np.tril(expected), atol=1e-9)


def test_blocked_factor_and_inverse():
    square = np.random.default_rng(0).standard_normal((300, 400))
    matrix = square @ square.T
    work = np.tril(matrix)
    assert cholesky_in_place(work)
    np.testing.assert_allclose(np.tril(work), np.linalg.cholesky(matrix), atol=1e-10)
    invert_in_place(work, lambda done: None)
    np.testing.assert_allclose(work @ matrix, np.eye(300), atol=1e-10)
    assert not cholesky_in_place(matrix - 100 * np.eye(300))


def test_dense_steps_beat_quasi_newton_from_an_ordered_start():
    ours = construct(24, 330, start="fibonacci", method="newton")
    rival = construct(24, 330, start="fibonacci", method="qn", max_iterations=3 * ours.evaluations)
    assert oracles.residual(ours.points, 24) <= ours.tolerance
    assert not rival.is_design


def test_without_memory_for_the_matrix_it_is_quasi_newton(monkeypatch):
    monkeypatch.setattr(newton, "total_memory", lambda: 1000)
    ours, rival = (construct(8, 60, method=method) for method in ("newton", "qn"))
    assert ours.is_design
    assert np.array_equal(ours.points, rival.points)


def test_graef_and_potts_size():
    result = construct(49, 1300)
    assert oracles.residual(result.points, 49) <= 4.9e-12
    assert mesh_ratio(result.points) <= 2.25


def test_the_matrix_is_double_where_that_fits_and_single_where_only_that_does(monkeypatch):
    plan = Plan.without_symmetry(60)
    assert newton.matrix_precision(plan) is np.float64
    monkeypatch.setattr(newton, "total_memory", lambda: 3 * 5 * 120**2)
    assert newton.matrix_precision(plan) is np.float32
    result = construct(8, 60, method="newton")
    assert oracles.residual(result.points, 8) <= result.tolerance


def test_the_matrix_is_counted_before_work_starts(monkeypatch):
    monkeypatch.setattr(limits, "free_memory", lambda: 50e6)
    assert iterate(100, 5200, method="qn").n_points == 5200
    with pytest.raises(InputError, match=r"method newton .* needs about"):
        iterate(100, 5200)


def test_a_factorisation_can_be_cancelled():
    stages = []

    def cancel_within_a_step(stage, fraction):
        if stage in stages:
            raise Cancelled
        stages.append(stage)

    result = construct(18, 190, method="newton", progress=cancel_within_a_step)
    assert (result.status, result.iterations) == (Status.CANCELLED, 0)
