"""Each measure of `compare` against its defining sum."""

import numpy as np
import pytest
from scipy.integrate import lebedev_rule
from scipy.spatial import SphericalVoronoi
from scipy.special import eval_legendre

from solver import InputError, compare, lookup, verify, without_opposites, write_points
from solver.comparison import measures
from tests import oracles
from tests.solver.solids import ICOSAHEDRON, scattered

RULE = lookup(11, with_weights=True)


def unweighed(points):
    return points, points, np.ones(len(points))


@pytest.mark.parametrize(
    ("source", "points", "weights"),
    [unweighed(scattered(70)), unweighed(scattered(700)), (RULE, RULE.points, RULE.weights)],
)
def test_each_measure_is_its_defining_sum(source, points, weights):
    found, _ = compare(source, "random").sets
    shares, cosines = weights / weights.sum(), np.clip(points @ points.T, -1, 1)
    chords = np.linalg.norm(points[:, None] - points, axis=2)
    assert found["worst_case_error"] == pytest.approx(np.sqrt(4 / 3 - shares @ chords @ shares))
    charges, pairs = shares * len(points), np.triu_indices(len(points), 1)
    energy = (np.outer(charges, charges)[pairs] / chords[pairs]).sum()
    assert found["coulomb_energy"] == pytest.approx(energy)
    hole = np.arccos((SphericalVoronoi(points).vertices @ points.T).max(axis=1)).max()
    assert found["mesh_ratio"] == pytest.approx(2 * hole / np.arccos(cosines[pairs].max()))
    for order, number in list(found["condition_numbers"].items())[:12]:
        expected = np.linalg.cond(oracles.basis_matrix(points, order) * np.sqrt(shares))
        assert number == pytest.approx(expected if expected < 1e6 else np.inf, rel=1e-5)


def test_the_worst_case_error_is_the_sobolev_norm_of_the_residuals():
    n, cosines = np.arange(1, 4001)[:, None], (ICOSAHEDRON @ ICOSAHEDRON[0]).clip(-1, 1)
    series = 4 / ((2 * n + 3) * (2 * n - 1)) * eval_legendre(n, cosines)
    found = compare(ICOSAHEDRON, "random").sets[0]["worst_case_error"]
    assert found**2 == pytest.approx(series.mean(axis=1).sum(), rel=2e-3)


def test_the_rivals_have_about_the_size_and_their_known_degrees():
    sets = compare(lookup(19)).sets
    assert [(each["n_points"], each["degree"]) for each in sets] == [
        (lookup(19).n_points, 19),
        (lookup(19).n_points, 0),
        (lookup(19).n_points, 0),
        (200, 19),
        (len(lebedev_rule(23)[1]), 23),
    ]


def test_a_design_is_shown_to_lose_where_it_does():
    rows = {label: best for label, _, best in compare(lookup(19), "lebedev").rows()}
    assert rows["Degree"] == [False, True]


def test_estimates_and_omissions_are_said(monkeypatch):
    points, plain = lookup(46).points, compare(lookup(5), "fibonacci")
    monkeypatch.setattr(measures, "MOST_PAIRED_POINTS", 100)
    found = compare(points, "fibonacci")
    assert (found.sets[0]["worst_case_error"], found.sets[0]["coulomb_energy"]) == (None, None)
    assert (len(plain.notes), "estimates" in found.notes[-1]) == (0, True)
    truth = np.linalg.cond(oracles.basis_matrix(points, 31))
    assert 0.5 * min(truth, 10) <= found.sets[0]["condition_numbers"][31] <= truth * (1 + 1e-6)


def test_directions_up_to_sign_are_judged_with_their_opposites():
    half = without_opposites(ICOSAHEDRON)
    (note,) = compare(half, "fibonacci").notes
    assert note.remedy.option == "with_opposites"
    found = compare(half, "fibonacci", with_opposites=True).sets
    assert [(each["n_points"], each["degree"]) for each in found] == [(12, 5), (12, 0)]
    assert verify(half, with_opposites=True).strength == 5


def test_names_stay_text(tmp_path):
    write_points(tmp_path / "a.txt", ICOSAHEDRON)
    found = compare({"<b>x</b>": ICOSAHEDRON}, tmp_path / "a.txt")
    assert [each["name"] for each in found.sets] == ["<b>x</b>", "a.txt"]
    assert "<b>x" not in found._repr_html_()


@pytest.mark.parametrize("sets", [(), ("fibonacci",), (ICOSAHEDRON, "fibonaci")])
def test_what_cannot_be_compared_is_refused(sets):
    with pytest.raises(InputError):
        compare(*sets)


def test_an_approximate_degree_has_the_grade_of_verify_and_is_not_the_best():
    rough = lookup(10).points + 1e-6 * np.random.default_rng(0).normal(size=(60, 3))
    found = compare(rough, lookup(9))
    assert [(s["degree"], s["accuracy"]) for s in found.sets] == [(10, "approximate"), (9, "exact")]
    assert not next(best for label, _, best in found.rows() if label == "Degree")[0]


def test_a_set_with_a_gap_is_told_its_usable_order():
    sphere = lookup(30, even=True).points
    points = sphere[sphere[:, 2] > -0.64]
    found = compare(points, "fibonacci")
    order = found.sets[0]["usable_order"]
    below, above = (np.linalg.cond(oracles.basis_matrix(points, order + k)) for k in (0, 1))
    assert below <= 10 < above
    assert any(f"order {order}," in note for note in found.notes)
    assert all("infinite" not in cells for _, cells, _ in found.rows())
