from itertools import islice

import numpy as np
import pytest

from solver import (
    Algorithm1,
    Cancelled,
    InputError,
    QuasiNewton,
    Status,
    construct,
    iterate,
    methods,
    sizes,
)
from solver.cost.objective import residual_by_degree
from solver.numerics import harmonics
from tests import oracles
from tests.solver.solids import ICOSAHEDRON, OCTAHEDRON, scattered, turned

METHODS = [*methods.METHODS, QuasiNewton(weighted=False)]


@pytest.mark.parametrize("degree", range(1, 61))
def test_defaults_converge_and_a_direct_sum_confirms(degree):
    result = construct(degree)
    assert (result.status, result.n_points) == (Status.CONVERGED, (degree + 2) ** 2)
    assert np.linalg.norm(residual_by_degree(result.points, degree)) <= 1e-13 * max(10, degree)
    if degree <= 12 or degree % 15 == 0:  # SciPy's sums are ten times slower.
        assert oracles.residual(result.points, degree) <= 1e-13 * max(10, degree)


@pytest.mark.parametrize("method", METHODS, ids=str)
@pytest.mark.parametrize(
    ("degree", "n_points", "start", "antipodal"),
    [
        (1, 2, "random", False),
        (2, 4, "spiral", False),
        (4, 16, "auto", False),
        (5, 12, "auto", True),
        (6, None, "random", False),
        (7, 100, "fibonacci", True),
    ],
)
def test_every_method_solves_the_same_problems(method, degree, n_points, start, antipodal):
    result = construct(degree, n_points, method=method, start=start, antipodal=antipodal)
    assert result.is_design
    assert oracles.residual(result.points, degree) <= 1e-12
    np.testing.assert_allclose(np.linalg.norm(result.points, axis=1), 1, atol=1e-15)


@pytest.mark.parametrize("antipodal", [False, True])
@pytest.mark.parametrize("method", METHODS, ids=str)
def test_iterates_report_the_true_objective_and_gradient(method, antipodal):
    run = iterate(5, 30, method=method, start="random", antipodal=antipodal)
    iterates = list(islice(run, 4))
    assert [each.index for each in iterates] == [0, 1, 2, 3]
    assert [each.step is None for each in iterates] == [True, False, False, False]
    for each in iterates:
        value, gradient = oracles.legendre_objective(each.points, 5)
        assert each.objective == pytest.approx(value, rel=1e-9)
        assert each.gradient_norm == pytest.approx(np.linalg.norm(gradient), rel=1e-9)
        np.testing.assert_allclose(each.gradient(), gradient, atol=1e-10)
        assert not each.points.flags.writeable


def test_degree_127_from_the_papers_start(shared_data):
    result = construct(127, start=shared_data / "paper" / "md127.16384")
    assert result.is_design
    assert result.evaluations <= 70
    assert np.sum(residual_by_degree(result.points, 127) ** 2) <= 1e-21


@pytest.mark.parametrize("method", METHODS, ids=str)
@pytest.mark.parametrize("copies", [2, 6])
def test_the_octahedron_is_stationary_and_no_4_design(method, copies):
    result = construct(4, start=np.tile(OCTAHEDRON, (copies, 1)), method=method)
    assert (result.status, result.is_design, result.iterations) == (Status.STATIONARY, False, 0)
    assert result.objective == pytest.approx(5.25)


@pytest.mark.parametrize("method", ["bb", "qn", "newton"])
def test_stationary_means_stationary_for_the_true_objective(method):
    result = construct(5, 13, method=method)  # No 5-design has 13 points.
    value, gradient = oracles.legendre_objective(result.points, 5)
    assert result.status is Status.STATIONARY
    assert value > 1e-3
    assert np.linalg.norm(gradient) < 1e-6


@pytest.mark.parametrize("method", METHODS, ids=str)
def test_a_tolerance_below_rounding_exhausts_precision(method):
    result = construct(4, method=method, tolerance=1e-19)
    assert result.status is Status.PRECISION_EXHAUSTED
    assert oracles.residual(result.points, 4) < 1e-13


def test_the_best_points_are_returned_when_the_last_are_worse():
    values = [
        each.objective for each in islice(iterate(8, method="algorithm1", start="random"), 80)
    ]
    rise = next(k for k in range(1, len(values)) if values[k] > 1.01 * min(values[:k]))
    result = construct(8, method="algorithm1", start="random", max_iterations=rise)
    assert (result.status, result.iterations) == (Status.OUT_OF_ITERATIONS, rise)
    assert oracles.residual(result.points, 8) ** 2 == pytest.approx(min(values[:rise]), rel=1e-9)


def test_a_run_must_confirm_before_it_claims_a_design(monkeypatch):
    """A transform that flatters the points, as its own error may, does not make them a design."""
    exact = harmonics.harmonic_sums
    monkeypatch.setattr(harmonics, "harmonic_sums", lambda *a, **k: 1e-14 * exact(*a, **k))
    assert not construct(5, start="random", max_iterations=0).is_design


def test_cancelling_keeps_the_best_points():
    reports = []

    def progress(stage, fraction):
        reports.append(fraction)
        if len(reports) == 4:
            raise Cancelled

    result = construct(10, start="random", progress=progress)
    assert (result.status, result.is_design, result.iterations) == (Status.CANCELLED, False, 3)
    assert result.residual == pytest.approx(oracles.residual(result.points, 10))
    assert reports[0] == 0 < reports[-1] < 1


def test_there_is_no_result_before_the_start():
    with pytest.raises(Cancelled):
        iterate(3).result()


def test_the_same_arguments_give_the_same_bits_on_several_threads():
    first, again, other = (
        construct(40, seed=seed, threads=2, max_iterations=30).points for seed in (1, 1, 2)
    )
    assert np.array_equal(first, again)
    assert not np.allclose(first, other)


def test_antipodal_designs_are_exactly_symmetric():
    result = construct(21, 260, antipodal=True)
    assert result.is_design
    assert np.array_equal(result.points[:130], -result.points[130:])
    assert oracles.residual(result.points, 21) <= result.tolerance


@pytest.mark.parametrize("antipodal", [False, True])
@pytest.mark.parametrize("method", ["auto", "bb", "algorithm1"])
def test_polishing_keeps_order_and_orientation(method, antipodal):
    rough = np.round(turned(ICOSAHEDRON), 4)
    result = construct(5, start=rough, method=method, antipodal=antipodal)
    moves = np.linalg.norm(result.points - rough / np.linalg.norm(rough, axis=1)[:, None], axis=1)
    assert result.is_design
    assert moves.max() < 5e-4
    assert result.largest_move == pytest.approx(moves.max(), rel=1e-6)


@pytest.mark.parametrize(("degree", "n_points"), [(8, 100), (8, 48)])
def test_polishing_moves_the_points_no_more_than_the_shortest_correction(degree, n_points):
    design = construct(degree, n_points).points
    rough = design + 1e-6 * scattered(n_points, seed=3)
    rough /= np.linalg.norm(rough, axis=1)[:, None]

    def sums_by_point(points):
        return oracles.basis_matrix(points, degree)[1:]

    # The harmonics ignore a point's length, so this Jacobian has no radial part.
    jacobian = np.hstack(
        [(sums_by_point(rough + h) - sums_by_point(rough - h)) / 2e-6 for h in 1e-6 * np.eye(3)]
    )
    shortest = np.linalg.lstsq(jacobian, sums_by_point(rough).sum(axis=1), rcond=1e-8)[0]
    moves = construct(degree, start=rough).points - rough
    assert np.linalg.norm(moves) == pytest.approx(np.linalg.norm(shortest), rel=0.02)


def test_auto_chooses_by_the_number_of_points():
    roomy, tight = iterate(20), iterate(20, 240)
    assert (roomy.method, roomy.start) == ("bb", "well-conditioned")
    assert (tight.method, tight.start) == ("newton", "perturbed")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"degree": 0}, "degree t must be a whole number"),
        ({"degree": 2.5}, "got 2.5"),
        ({"degree": 10**6}, "from 1 to 5,000"),
        ({"n_points": 11}, "fewer than 12 points .the Delsarte"),
        ({"degree": 4, "n_points": 10, "antipodal": True}, "antipodal 4-design has fewer than 12"),
        ({"n_points": 21, "antipodal": True}, "even number"),
        ({"method": "sgd"}, "one of auto, bb, algorithm1, qn, newton"),
        ({"method": Algorithm1}, r"Algorithm1\(\)"),
        ({"start": "fibonaci"}, "neither a file nor one of"),
        ({"start": "extremal", "n_points": 50}, "Use 49 or 64"),
        ({"start": "extremal", "antipodal": True}, "cannot be antipodal"),
        ({"start": "extremal", "n_points": 2000**2}, "GB of memory"),
        ({"start": ICOSAHEDRON, "n_points": 20}, "has 12 points"),
        ({"start": ICOSAHEDRON.T}, "shape"),
        ({"start": ICOSAHEDRON * np.nan}, "Point 1 of 12 is NaN"),
        ({"start": ICOSAHEDRON * 0}, "is zero"),
        ({"start": ICOSAHEDRON * 1j}, "real numbers"),
        ({"start": scattered(20), "antipodal": True}, "not antipodal"),
        ({"tolerance": float("nan")}, "tolerance"),
        ({"seed": -1}, "seed"),
        ({"size": "tiny"}, "one of theorem, conditioned"),
        ({"size": "efficient", "n_points": 20}, "Leave `size` out"),
        ({"symmetry": "I", "n_points": 40}, "Use 32 or 42"),
        ({"symmetry": "T", "start": "extremal"}, "cannot be given a symmetry"),
        ({"max_iterations": -1}, "iteration limit"),
        ({"threads": 0}, "thread count"),
    ],
)
def test_bad_input_is_refused_before_any_work(arguments, cause):
    with pytest.raises(InputError, match=cause):
        iterate(**{"degree": 5} | arguments)


def test_sizes_are_womersleys(shared_data):
    table = np.loadtxt(
        shared_data / "womersley-geometry.tsv", skiprows=1, usecols=(0, 1), dtype=int
    )
    assert [sizes.efficient_size(degree) for degree in table[:, 0]] == list(table[:, 1])
    assert [
        sizes.efficient_size(degree, sizes.chosen_group("Ci")) for degree in (11, 15, 21, 101)
    ] == [70, 122, 234, 5154]
    assert [sizes.fewest_points(degree) for degree in (1, 2, 3, 5)] == [2, 4, 6, 12]


@pytest.mark.parametrize(
    ("arguments", "n_points", "symmetry"),
    [
        ({"size": "theorem"}, 169, "C1"),
        ({"size": "conditioned"}, 228, "C1"),
        ({"size": "conditioned", "symmetry": "O"}, 228, "O"),
        ({"size": "efficient"}, 72, "C1"),
        ({"size": "efficient", "symmetry": "D5"}, 70, "D5"),
        ({"size": "antipodal"}, 70, "Ci"),
    ],
)
def test_sizes_by_name(arguments, n_points, symmetry):
    run = iterate(11, **arguments)
    assert (run.n_points, run.symmetry) == (n_points, symmetry)


def test_large_runs_repeat_to_the_last_bit_on_several_threads():
    first, again = (construct(120, threads=2, max_iterations=4) for _ in range(2))
    single = construct(120, threads=1, max_iterations=4)
    assert np.array_equal(first.points, again.points)
    np.testing.assert_allclose(first.points, single.points, atol=1e-6)


@pytest.mark.parametrize(
    ("arguments", "status", "advice"),
    [
        ({"n_points": 13, "method": "algorithm1", "seed": 1}, Status.STEPS_VANISHED, "fallback"),
        (
            {"method": Algorithm1(gradient_tolerance=1e-2), "start": "extremal"},
            Status.METHOD_STOPPED,
            "own stopping",
        ),
    ],
)
def test_a_stop_at_a_large_gradient_is_not_put_down_to_precision(arguments, status, advice):
    result = construct(5, **arguments)
    assert np.linalg.norm(oracles.legendre_objective(result.points, 5)[1]) > 1e-4
    assert result.status is status
    assert advice in status.explanation


def test_a_run_that_the_user_stopped_gets_no_advice():
    run = iterate(10, start="random")
    next(run)
    assert (run.result().status, run.result().notes) == (Status.CANCELLED, ())
