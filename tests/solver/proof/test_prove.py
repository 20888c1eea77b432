import math
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from solver import Cancelled, InputError, construct, lookup, prove, read_points
from solver.numerics.sphere import angle_between, as_points
from solver.proof import attempt, proving, subgroups
from solver.proof.failure import NotProved
from solver.proof.screening import Screened
from solver.support import limits
from solver.support.wording import rounded_up
from solver.symmetry.detection import find_point_group
from solver.symmetry.matching import Matcher
from tests import oracles
from tests.solver.solids import CUBE, ICOSAHEDRON, OCTAHEDRON, TETRAHEDRON, scattered, turned


@pytest.mark.parametrize(
    ("points", "degree", "symmetry"),
    [
        (TETRAHEDRON, 2, "Td"),
        (OCTAHEDRON, 3, "Oh"),
        (CUBE, 3, "Oh"),
        (ICOSAHEDRON, 5, "Ih"),
        (OCTAHEDRON[[0, 3]], 1, "D2h"),
    ],
)
def test_symmetry_alone_proves_the_solids(points, degree, symmetry):
    proof = prove(turned(points))
    assert (proof.proved, proof.degree, proof.symmetry) == (True, degree, symmetry)
    assert (proof.reason, proof.bounds.conditions) == (None, 0)
    assert proof.radius < 1e-14


@pytest.mark.parametrize(
    ("degree", "symmetry"),
    [(6, "C1"), (7, "Ci"), (6, "C3"), (6, "S4"), (9, "S6"), (8, "D5"), (9, "T"), (14, "I")],
)
def test_built_designs_in_any_orientation_and_order(degree, symmetry):
    built = construct(degree, symmetry=symmetry, start="random").points
    points = np.random.default_rng(0).permutation(turned(built)).round(9)
    proof = prove(points, degree)
    assert (proof.proved, proof.symmetry) == (True, symmetry)
    assert 1e-10 < angle_between(as_points(points), proof.points).max() <= proof.radius < 1e-8
    assert oracles.residual(proof.points, degree) < 1e-12
    bounds = proof.bounds
    r, s, room = bounds.residual, bounds.singular_value, 2 * bounds.lipschitz * bounds.residual
    assert bounds.correction == pytest.approx(
        2 * r / (s + math.sqrt(s * s - room)), rel=1e-14, abs=0
    )
    assert proof.radius >= bounds.correction + bounds.distance_moved


def test_many_unknowns_to_spare():
    proof = prove(construct(8, 1500).points.round(8), 8)
    assert proof.proved
    assert proof.radius < 1e-7


@pytest.mark.parametrize(
    ("file", "degree", "symmetry", "radius"),
    [
        ("des.3.240.21.txt", 21, "T", 1e-4),
        ("std021.mat", 21, "Ci", 1e-10),
        ("sf010.00062", 10, "C1", 1e-10),
        ("icosahedron.off", 5, "Ih", 1e-6),
    ],
)
def test_published_designs(shared_data, file, degree, symmetry, radius):
    proof = prove(read_points(shared_data / "formats" / file))
    assert (proof.proved, proof.degree, proof.symmetry) == (True, degree, symmetry)
    assert proof.radius < radius


@pytest.fixture(params=["screened", "unscreened"])
def screening(request, monkeypatch):
    """Without the quick refusals, the bounds alone must withhold a false theorem."""

    def unscreened(points, weights, degree, progress):
        return Screened(find_point_group(Matcher(points), 1e-8), 1.0, 1.0, np.inf)

    if request.param == "unscreened":
        monkeypatch.setattr(proving, "screen", unscreened)


@pytest.mark.parametrize(
    ("points", "degree"),
    [
        (OCTAHEDRON, 4),
        (np.tile(OCTAHEDRON, (6, 1)), 4),
        (ICOSAHEDRON, 6),
        (scattered(13), 5),
        (np.vstack([ICOSAHEDRON, scattered(1)]), 5),
        (TETRAHEDRON[:1], 1),
    ],
)
def test_what_is_no_design_is_never_proved(points, degree, screening):
    proof = prove(points, degree)
    assert (proof.proved, proof.radius, proof.points, proof.bounds) == (False, None, None, None)
    assert proof.statement == f"Not proved. {proof.reason}"


def test_the_best_13_points_at_degree_5_are_never_proved(screening):
    assert not prove(construct(5, 13, max_iterations=200)).proved


def test_womersleys_10_design_is_never_proved_at_11(shared_data, screening):
    assert not prove(read_points(shared_data / "formats" / "sf010.00062"), 11).proved


def test_unpolished_points_with_enough_unknowns_fail_the_inequality(screening, monkeypatch):
    monkeypatch.setattr(attempt, "polish_by_newton", lambda plan, moving, *_: moving)
    proof = prove(construct(6, 26).points + 1e-3 * scattered(26), 6)
    assert "2 L r < s² fails" in proof.reason


def least_distance_to_a_turned(solid, points):
    """No rotation of the solid is nearer at its furthest point than the best is on average."""
    turn = Rotation.align_vectors(points, solid)[0]
    return np.sqrt(np.mean(angle_between(turn.apply(solid), points) ** 2)) * (1 - 1e-3)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("shake", [1e-12, 1e-7, 1e-3])
@pytest.mark.parametrize(("solid", "degree"), [(TETRAHEDRON, 2), (ICOSAHEDRON, 5)])
def test_the_radius_is_never_below_the_true_distance(solid, degree, shake, seed):
    # These designs are unique but for their orientation.
    points = as_points(turned(solid, seed) + shake * scattered(len(solid), seed))
    proof = prove(points, degree)
    assert least_distance_to_a_turned(solid, points) <= proof.radius < 5 * shake


@pytest.mark.parametrize("seed", range(4))
def test_the_correction_alone_covers_the_true_distance(seed, monkeypatch):
    monkeypatch.setattr(attempt, "polish_by_newton", lambda plan, moving, *_: moving)
    points = as_points(construct(3, 12, start="random").points + 1e-7 * scattered(12, seed))
    proof = prove(points, 3)
    nearest = construct(3, start=points).points
    assert proof.bounds.distance_moved < 1e-14
    assert 1e-8 < angle_between(points, nearest).max() <= proof.radius


def test_a_subgroup_serves_where_the_group_found_gives_no_proof(monkeypatch):
    tried = []

    def all_but_the_first(points, weights, degree, group, *rest):
        tried.append(group.name)
        if len(tried) == 1:
            raise NotProved("the first attempt fails")
        return real(points, weights, degree, group, *rest)

    real = attempt.attempt
    monkeypatch.setattr(subgroups, "attempt", all_but_the_first)
    proof = prove(construct(6, symmetry="S6", start="random"))
    assert (proof.proved, proof.symmetry, tried) == (True, "C3", ["S6", "C3"])


def test_a_symmetry_that_the_points_only_nearly_have_does_not_widen_the_radius():
    nearly = construct(4, 30, symmetry="C3", start="random").points + 1e-4 * scattered(30)
    proof = prove(construct(4, start=nearly))
    assert proof.symmetry == "C1"
    assert proof.radius < 1e-10


@pytest.mark.parametrize("degree", [7, 12, 19, 24, 29, 37])
def test_a_table_of_11_digits_gets_an_honest_radius(degree):
    proof = prove(turned(lookup(degree).points).round(11))
    assert (proof.proved, proof.degree) == (True, degree)
    assert 2e-12 < proof.radius < 1e-8


def test_points_that_must_move_far_are_other_points():
    points = construct(4, 40).points + 6e-3 * scattered(40)
    proof = prove(points, 4)
    assert (proof.proved, proof.repairable) == (False, True)
    assert "a hundredth of the least distance" in proof.reason


def test_no_repair_is_offered_to_points_that_are_too_few_for_it():
    assert not prove(lookup(10, 60).points, 11).repairable
    assert prove(scattered(80), 11).repairable


def test_turning_the_whole_set_counts_for_no_unknown():
    shaken = lookup(10, 60).points + 0.01 * scattered(60)
    assert "120 unknowns, less 3 for rotating the whole set, for 120" in prove(shaken, 10).reason


def test_repeated_points_and_points_of_no_strength_are_told_so():
    proof = prove(np.tile(OCTAHEDRON, (2, 1)))
    assert "repeated" in proof.reason
    assert "strength 0" in prove(scattered(5)).reason


@pytest.mark.parametrize("degree", [0, 2.5, "3"])
def test_a_faulty_degree_is_refused(degree):
    with pytest.raises(InputError, match="degree"):
        prove(OCTAHEDRON, degree)


def test_what_will_not_fit_is_refused_before_any_work(monkeypatch):
    result, stages = construct(20), []
    monkeypatch.setattr(limits, "free_memory", lambda: 5e6)
    with pytest.raises(InputError, match="The proof needs"):
        prove(result, progress=lambda stage, fraction: stages.append(stage))
    assert "Expanding the kernel" not in stages


def test_every_stage_reports_and_can_be_cancelled():
    points, stages = construct(5).points.round(8), {}
    prove(points, 5, progress=stages.__setitem__)
    assert {"Polishing the points", "Bounding the residual", "Checking the factor"} <= set(stages)
    assert all(fraction is None or 0 <= fraction <= 1 for fraction in stages.values())
    for last in stages:

        def cancel(stage, fraction, last=last):
            if stage == last:
                raise Cancelled

        with pytest.raises(Cancelled):
            prove(points, 5, progress=cancel)


def test_a_proof_shows_itself_briefly():
    proof = prove(ICOSAHEDRON)
    assert repr(proof).startswith("<Proof: An exact spherical 5-design of 12 points exists, with")
    assert "<table>" in proof._repr_html_()


def test_printed_bounds_are_rounded_up():
    assert rounded_up(3.01e-11) == "3.1e-11"
    for bound in 10 ** np.random.default_rng(0).uniform(-15, 6, 200):
        assert Decimal(bound) <= Decimal(rounded_up(bound)) <= Decimal(1.1 * bound)


def test_flint_is_loaded_only_for_a_proof():
    code = "import sys, solver, viewer.cli.main; sys.exit('flint' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
