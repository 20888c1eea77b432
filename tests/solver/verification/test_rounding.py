"""Rounded designs pass, and sets that only look like them do not."""

from functools import cache

import numpy as np
import pytest
from scipy.integrate import lebedev_rule

from solver import Cancelled, construct, read_points, verify
from solver.numerics.sphere import angle_between
from solver.starts.lattices import fibonacci, spiral
from solver.support.progress import silent
from solver.verification import rounding, word_verdict
from solver.verification.nearby_design import Bounds, WorkAllowance, find_design_within
from tests import oracles
from tests.solver.solids import CUBE, ICOSAHEDRON, OCTAHEDRON, angles_of, scattered, turned

STYLES = ["%.3f", "%.4f", "%.6f", "%.9f", "%.4g", "degrees %.1f", "degrees %.3f"]


@cache
def design(degree, n_points):
    if n_points == 12:
        return turned(ICOSAHEDRON)
    results = (construct(degree, n_points, start="perturbed", seed=seed) for seed in range(50))
    return turned(next(result for result in results if result.is_design).points)


@cache
def repelled(n_points):
    """Charges that have pushed each other apart, as in Thomson's problem."""
    points = scattered(n_points)
    for _ in range(200):
        apart = points[:, None] - points
        force = (apart / (np.linalg.norm(apart, axis=2) + np.eye(n_points))[..., None] ** 3).sum(1)
        force -= points * (force * points).sum(1, keepdims=True)
        size = np.linalg.norm(force, axis=1, keepdims=True)
        points = points + force * np.minimum(2 / n_points, 0.5 / size) / n_points**0.5
        points /= np.linalg.norm(points, axis=1, keepdims=True)
    return points


@pytest.fixture
def rounded(through_text):
    def read(points, style):
        if not style.startswith("degrees"):
            return through_text(points, style, "x,y,z")
        angles = np.degrees([angles_of(points)[name] for name in ("azimuth", "elevation")])
        return through_text(angles.T, style.split()[1], "az,el:deg")

    return read


@pytest.mark.parametrize(
    ("degree", "n_points"), [(2, 4), (5, 12), (10, 62), (14, 118), (9, 121), (8, 400), (30, 1024)]
)
def test_rounded_designs_pass(rounded, degree, n_points):
    for style in STYLES:
        found = verify(rounded(design(degree, n_points), style))
        assert (found.strength, found.accuracy) == (degree, "rounded"), style
        assert found.residual <= found.tolerance <= max(1e-4, 2 * found.residual)
        assert (found.repairable, word_verdict(found).tone) == (True, "good")


@pytest.mark.parametrize(
    ("make", "n_points", "degree"),
    [
        *[(fibonacci, 100, 7), (fibonacci, 500, 15), (fibonacci, 3000, 50), (spiral, 200, 12)],
        *[(repelled, 50, 5), (repelled, 120, 9), (scattered, 60, 2), (scattered, 1000, 3)],
    ],
)
def test_rounded_lattices_charges_and_random_points_do_not(rounded, make, n_points, degree):
    for style in STYLES:
        found = verify(rounded(make(n_points), style), degree)
        assert (found.is_design, found.accuracy, found.tolerance) == (False, None, 1e-4), style


def test_a_large_lattice_is_no_design_though_its_residual_suits_its_digits(rounded):
    found = verify(rounded(fibonacci(20_000), "%.4f"), 172)
    assert (found.is_design, found.undecided, found.strength < 40) == (False, False, True)
    assert "does not explain the residual" in " ".join(found.notes)


def test_one_point_a_few_steps_out_of_place_is_not_excused(rounded):
    points = design(10, 62).copy()
    points[7] += 4e-4 * np.cross(points[7], points[8]) / np.sin(angle_between(points[7], points[8]))
    assert not verify(rounded(points, "%.4f"), 10).is_design


def test_two_decimals_pass_where_the_residual_jumps_and_are_undecided_elsewhere(rounded):
    assert verify(rounded(design(9, 121), "%.2f")).strength == 9
    for points in (design(30, 1024), fibonacci(1024)):
        found = verify(rounded(points, "%.2f"), 20)
        assert (found.is_design, found.undecided) == (False, True)
        assert "cannot tell a design from" in found.verdict
        assert "too few digits" in verify(rounded(points, "%.2f")).notes[-1]


def test_a_lattice_that_passes_is_not_presented_as_a_design(rounded):
    near_a_design, within_tolerance = verify(rounded(fibonacci(100), "%.2f")), verify(spiral(3000))
    assert (near_a_design.strength, near_a_design.accuracy) == (3, "rounded")
    assert (within_tolerance.strength > 3, within_tolerance.accuracy) == (True, "approximate")
    for found in (near_a_design, within_tolerance):
        assert word_verdict(found).tone == "fair"
        assert "does not jump" in " ".join(word_verdict(found).notes)


def test_the_design_that_excuses_is_one_and_is_within_every_bound():
    exact = design(10, 62)
    away = np.cross(exact, scattered(62))
    points = exact + 1e-3 * away / np.linalg.norm(away, axis=1, keepdims=True)
    points /= np.linalg.norm(points, axis=1, keepdims=True)

    def search(bound, **options):
        bounds = Bounds(points, np.full(62, bound))
        return find_design_within(bounds, 10, WorkAllowance(20), silent, **options)

    answer, found = search(1.01e-3)
    assert answer == "found"
    assert angle_between(found, points).max() <= 1.01e-3
    assert abs(oracles.legendre_objective(found, 10)[0]) < 1e-13
    assert search(1.01e-3, nearest_only=True)[0] == search(0.8e-3)[0] == "absent"


def test_what_is_too_costly_is_undecided_and_exits_with_1(tdesign, monkeypatch):
    np.savetxt("a.txt", design(9, 121), fmt="%.4f")
    monkeypatch.setattr(rounding, "_SECONDS_FOR_A_VERDICT", 0)
    for flags in ((), ("-t", 9), ("-t", 8)):
        ran = tdesign("verify", "a.txt", *flags)
        assert (ran.status, "is undecided" in ran.out, "too costly" in ran.out) == (1, True, True)
        assert "tdesign build" in ran.out
    assert tdesign("verify", "a.txt", "--tol", 1e-3).status == 0


def test_no_degree_is_suspected_that_the_points_are_too_few_for(tmp_path):
    """A lattice's residual jumps at degree 229, which has 52,900 conditions for 40,000 unknowns."""
    np.savetxt(tmp_path / "a.txt", fibonacci(20_000), fmt="%.3f")
    verdict = verify(read_points(tmp_path / "a.txt"))
    assert (verdict.degree + 1) ** 2 < 40_000
    assert verdict.excuse != "too costly"


def test_an_unchecked_rounding_is_not_named_as_the_cause(rounded, monkeypatch):
    monkeypatch.setattr(rounding, "_SECONDS_FOR_A_DETAIL", 0)
    found = verify(rounded(design(9, 121), "%.7f"))
    assert (found.is_design, found.accuracy) == (True, "approximate")
    assert "may explain" in found.notes[-1]


def test_a_tolerance_or_whole_numbers_excuse_nothing(rounded):
    assert verify(rounded(design(9, 121), "%.3f"), tolerance=1e-4).strength < 9
    cuboctahedron = [p for p in np.indices((3, 3, 3)).reshape(3, -1).T - 1 if p @ p == 2]
    found = verify(rounded(cuboctahedron, "%d"), 5)
    assert (found.strength, found.undecided, found.stationary) == (3, False, True)


def test_rounded_weights_are_excused_only_by_an_exact_rule(through_text):
    points = turned(np.vstack([OCTAHEDRON, CUBE]))
    lebedev = np.array([1 / 15] * 6 + [3 / 40] * 8)

    def weighted_degree(weights):
        file = through_text(np.column_stack([points, weights]), "%.3f", "x,y,z,weight")
        return verify(file).weighted_degree

    assert weighted_degree(lebedev) == 5
    assert weighted_degree(lebedev + np.repeat([0.002, 0], [6, 8])) == 3


@pytest.mark.parametrize(
    ("name", "style", "strength", "weighted"),
    [("sf050.01302", "%.5f", 50, None), ("lebedev_13_74.npz", "%.4f", 3, 13)],
)
def test_published_tables_with_fewer_digits(
    shared_data, through_text, name, style, strength, weighted
):
    table = read_points(shared_data / "formats" / name)
    values = np.column_stack([table.points, table.weights]) if weighted else table.points
    found = verify(through_text(values, style, "x,y,z,weight" if weighted else None))
    assert (found.strength, found.weighted_degree) == (strength, weighted)


@pytest.mark.parametrize("stage", ["Summing", "Looking", "Sorting", "closest", "hole", "singular"])
def test_every_stage_can_be_cancelled(rounded, stage):
    def progress(now, fraction):
        if stage in now:
            raise Cancelled

    with pytest.raises(Cancelled):
        verify(rounded(design(5, 12), "%.3f"), spectrum=True, progress=progress)


@pytest.mark.parametrize("style", ["%.6f", "%.10f"])
def test_small_weights_lose_more_to_rounding_than_the_points_do(through_text, style):
    points, weights = lebedev_rule(35)
    table = np.column_stack([points.T, weights / weights.sum()])
    found = verify(through_text(table, style, "x,y,z,weight"))
    assert (found.weighted_degree, found.weighted_accuracy) == (35, "rounded")
