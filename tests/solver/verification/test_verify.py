import json
import re

import numpy as np
import pytest
from scipy.integrate import lebedev_rule
from scipy.special import eval_legendre

from solver import construct, read_points
from solver.support import limits
from solver.support.errors import InputError
from solver.verification import measure_geometry, report_fields, report_rows, verify
from tests import oracles
from tests.solver.solids import (
    CUBE,
    ICOSAHEDRON,
    OCTAHEDRON,
    TETRAHEDRON,
    angles_of,
    scattered,
    turned,
)


@pytest.fixture(scope="module")
def design():
    return construct(21, start="random")


@pytest.mark.parametrize(
    ("points", "strength"),
    [(OCTAHEDRON[[0, 3]], 1), (TETRAHEDRON, 2), (OCTAHEDRON, 3), (CUBE, 3), (ICOSAHEDRON, 5)],
)
def test_the_strength_of_the_regular_solids(points, strength):
    found = verify(turned(points))
    assert (found.strength, found.degree, found.is_design) == (strength, strength, True)
    assert f"{strength}-design, exact to rounding" in found.verdict
    assert found.residual_by_degree[strength] > 1
    assert not found.repairable


@pytest.mark.parametrize("n_points", [1, 30])
def test_points_that_are_no_design(n_points):
    found = verify(scattered(n_points))
    assert (found.strength, found.is_design, found.accuracy) == (0, False, None)
    assert "not a spherical design of any degree" in found.verdict


def test_residuals_against_the_addition_theorem():
    points = scattered(30)
    found = verify(points, 7)
    squares = [(2 * n + 1) * eval_legendre(n, points @ points.T).mean() for n in range(1, 8)]
    np.testing.assert_allclose(found.residual_by_degree[:7] ** 2, squares)
    assert found.residual**2 == pytest.approx(sum(squares))
    assert (found.is_design, found.stationary) == (False, False)


def test_the_strength_is_found_far_past_the_degree_asked_and_the_first_look():
    points = construct(45, start="random").points
    assert (verify(points).strength, verify(points, 2).strength) == (45, 45)
    assert verify(points, 2).is_design
    assert not verify(points, 46).is_design


def test_a_result_brings_its_degree_and_tolerance(design):
    found = verify(design)
    assert (found.degree, found.tolerance, found.is_design) == (21, design.tolerance, True)
    rough = construct(21, start="random", max_iterations=design.iterations * 2 // 3)
    assert not verify(rough).is_design
    assert verify(rough).repairable
    assert verify(rough.points).accuracy == "approximate"


def test_the_octahedron_is_stationary_and_too_small_for_the_theorem():
    found = verify(OCTAHEDRON, 4, spectrum=True)
    assert found.residual**2 == pytest.approx(5.25)
    assert "stationary but not a spherical 4-design" in found.verdict
    assert "does not apply below N = 36, and the Weyl sums decide" in found.verdict
    assert verify(turned(OCTAHEDRON), 4).stationary


def test_six_octahedra_fail_the_theorem_for_their_sigma_min():
    found = verify(np.tile(OCTAHEDRON, (6, 1)), 4, spectrum=True)
    assert "stationary but not a spherical 4-design" in found.verdict
    assert "sigma_min of Y_5 is zero" in found.verdict
    assert [each.holds for each in found.theorem.hypotheses] == [True, True, True, False]


def test_a_small_design_is_one_by_its_weyl_sums_alone():
    found = verify(TETRAHEDRON, spectrum=True)
    assert (found.is_design, found.theorem.applies) == (True, False)
    assert "the Weyl sums decide" in " ".join(found.notes)


@pytest.mark.parametrize("style", ["%.3f", "%.4f", "%.6f", "%.9f", "%.4g", "%.3e"])
def test_few_digits_loosen_the_tolerance_only_as_far_as_they_explain(through_text, design, style):
    found = verify(through_text(design.points, style))
    assert (found.strength, found.accuracy, found.repairable) == (21, "rounded", True)
    assert 1e-4 <= found.tolerance <= max(1e-4, min(1e-2, 10 * found.residual))


def test_few_digits_of_angles_and_single_precision(through_text, design, tmp_path):
    angles = np.degrees([angles_of(design.points)[name] for name in ("azimuth", "elevation")])
    np.save(tmp_path / "a.npy", design.points.astype(np.float32))
    for points in (through_text(angles.T, "%.2f"), read_points(tmp_path / "a.npy")):
        found = verify(points)
        assert (found.strength, found.accuracy) == (21, "rounded")


def test_digits_do_not_excuse_more_than_they_explain(through_text, design):
    shaken = design.points + 1e-3 * scattered(design.n_points, seed=5)
    assert verify(through_text(shaken, "%.4f")).strength < 10
    assert verify(through_text(design.points, "%.4f"), tolerance=1e-4).strength < 21
    assert verify(through_text(OCTAHEDRON, "%d"), 4).tolerance == 1e-4


def test_rounded_angles_are_still_antipodal(through_text):
    angles = angles_of(turned(ICOSAHEDRON))
    points = through_text(np.column_stack([angles["azimuth"], angles["colatitude"]]), "%.4f")
    assert verify(points).geometry.antipodal
    assert not verify(points.points).geometry.antipodal


def test_weights_are_no_part_of_a_design(through_text):
    # Lebedev's rule of degree 5.
    weights = [1 / 15] * 6 + [3 / 40] * 8
    found = verify(through_text(np.column_stack([np.vstack([OCTAHEDRON, CUBE]), weights])))
    assert (found.strength, found.weighted_degree) == (3, 5)
    assert "no part of a design" in found.notes[0]
    assert verify(through_text(np.column_stack([CUBE, np.ones(8)]))).weighted_degree is None


@pytest.mark.parametrize(
    "options",
    [{"degree": 0}, {"degree": 2.5}, {"degree": 10**6}, {"tolerance": 0}, {"tolerance": np.nan}],
)
def test_bad_arguments(options):
    with pytest.raises(InputError, match="must be"):
        verify(OCTAHEDRON, **options)


def test_the_point_group_is_named(through_text):
    assert verify(turned(ICOSAHEDRON)).symmetry == "Ih"
    assert verify(through_text(turned(TETRAHEDRON), "%.3f")).symmetry == "Td"
    assert verify(scattered(30)).symmetry == "C1"


def test_a_group_that_rounding_may_hide_is_not_denied(through_text):
    points = scattered(12)
    assert ("Symmetry", "none (C1)") in report_rows(verify(through_text(points, "%.4f")))
    points[1] = points[0] + 5e-4 * np.cross(points[0], points[1]) / np.linalg.norm(
        np.cross(*points[:2])
    )
    found = verify(through_text(points, "%.4f"))
    assert dict(report_rows(found))["Symmetry"].startswith("at least C1")
    assert report_fields(found)["symmetry_complete"] is False


def test_a_verification_shows_itself_briefly_and_as_plain_json():
    found = verify(np.tile(OCTAHEDRON, (6, 1)), 4, spectrum=True)
    assert repr(found) == f"<Verification: {found.verdict}>"
    assert re.search(r">Symmetry</th><td[^>]*>Oh<", found._repr_html_())
    fields = json.loads(json.dumps(report_fields(found), allow_nan=False))
    assert (fields["strength"], fields["mesh_ratio"], fields["rank"]) == (3, None, "deficient")


def test_memory_for_the_spectrum_is_counted_before_any_work(monkeypatch):
    monkeypatch.setattr(limits, "free_memory", lambda: 50e6)
    with pytest.raises(InputError, match="MB of memory"):
        verify(scattered(2500), 48, spectrum=True, progress=lambda *report: pytest.fail("began"))


@pytest.mark.parametrize(
    ("style", "error", "accuracy"),
    [("%.17g", 0, "exact"), ("%.7f", 0, "rounded"), ("%.17g", 3e-6, "approximate")],
)
def test_a_rule_gets_the_grades_of_a_design(through_text, style, error, accuracy):
    points, weights = lebedev_rule(5)
    points, weights = turned(points.T), weights + 4 * np.pi * error * (np.arange(14) % 3 == 0)
    file = through_text(np.column_stack([points, weights]), style, "x,y,z,weight")
    found = verify(file)
    assert (found.weighted_degree, found.weighted_accuracy) == (5, accuracy)
    expected = oracles.residual(file.points, 5, file.weights)
    assert found.weighted_residual == pytest.approx(expected, rel=1e-3, abs=1e-14)


@pytest.mark.parametrize(("total", "is_usual"), [(1, True), (2, True), (14, True), (12.104, False)])
def test_an_unusual_sum_of_weights_is_warned_of(through_text, total, is_usual):
    points, weights = lebedev_rule(5)
    table = np.column_stack([points.T, weights * total / weights.sum()])
    found = verify(through_text(table, "%.17g", "x,y,z,weight"))
    assert any("3.68 % low" in note for note in found.notes) is not is_usual
    assert len(found.notes) == (1 if is_usual else 2)


def test_points_within_rounding_of_each_other_are_one_place(through_text):
    doubled = verify(np.vstack([turned(ICOSAHEDRON), turned(ICOSAHEDRON).round(12)]))
    assert (doubled.symmetry, doubled.geometry.antipodal) == ("Ih", True)
    grid = np.pi / 6 * np.indices((12, 7)).reshape(2, -1).T
    found = verify(through_text(grid, "%.6f", "azimuth,colatitude:rad"))
    assert (found.symmetry, found.symmetry_complete, found.geometry.antipodal) == (
        "D12h",
        True,
        True,
    )


@pytest.mark.parametrize(
    ("heights", "radius"), [([0.3], np.arccos(-0.3)), ([0.5, -0.3], np.arccos(0.3))]
)
def test_the_largest_hole_beside_long_rings(heights, radius):
    angles = np.linspace(0, 2 * np.pi, 8000, endpoint=False)
    rings = [
        np.c_[np.sqrt(1 - z * z) * np.c_[np.cos(angles), np.sin(angles)], np.full(8000, z)]
        for z in heights
    ]
    assert measure_geometry(turned(np.vstack(rings))).mesh_norm == pytest.approx(radius, abs=1e-9)
