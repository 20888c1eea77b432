"""Runs and searches in which the weights move too, or some points stay."""

from itertools import islice

import numpy as np
import pytest
from scipy.integrate import lebedev_rule

from solver import (
    InputError,
    construct,
    iterate,
    lookup,
    read_points,
    search,
    verify,
    write_points,
)
from solver.verification import mesh_ratio
from tests import oracles
from tests.solver.solids import ICOSAHEDRON, dome, scattered


def assert_is_rule(result, degree):
    assert (result.is_rule, result.is_design) == (True, False)
    assert result.weights.min() > 0
    assert result.weights.sum() == pytest.approx(4 * np.pi)
    assert oracles.residual(result.points, degree, result.weights) <= result.tolerance


@pytest.mark.parametrize("method", ["auto", "bb", "qn", "newton"])
@pytest.mark.parametrize("degree", [1, 4, 9, 30])
def test_every_method_builds_a_rule(degree, method):
    assert_is_rule(construct(degree, with_weights=True, method=method), degree)


@pytest.mark.parametrize("degree", [70, 71, 100, 250])
def test_a_large_rule_has_at_most_043_of_the_square(degree):
    rule = construct(degree, with_weights=True)
    assert rule.is_rule
    assert rule.n_points <= 0.43 * (degree + 1) ** 2
    assert verify(rule.points, weights=rule.weights).strength == degree


def test_iterates_report_the_weighted_objective():
    for each in islice(iterate(6, 30, with_weights=True, start="random", method="bb"), 1, 4):
        assert np.ptp(each.weights) > 0
        assert each.residual == pytest.approx(oracles.residual(each.points, 6, each.weights))


def test_algorithm1_refuses_weights():
    with pytest.raises(InputError, match="Algorithm 1"):
        construct(5, with_weights=True, method="algorithm1")


def test_a_rounded_rule_is_polished_where_it_is(tmp_path):
    points, weights = lebedev_rule(17)
    np.savetxt(tmp_path / "a.txt", np.column_stack([points.T, weights]), "%.6f")
    polished = construct(17, start=read_points(tmp_path / "a.txt"), with_weights=True)
    assert_is_rule(polished, 17)
    np.testing.assert_allclose(polished.points, points.T, atol=1e-4)
    np.testing.assert_allclose(polished.weights, weights, rtol=1e-3)


@pytest.mark.parametrize(("degree", "published"), [(5, 12), (9, 32), (17, 104)])
@pytest.mark.slow
def test_a_search_reaches_the_published_size(degree, published):
    found = search(degree, with_weights=True, starts=60, jobs=1)
    assert_is_rule(found, degree)
    assert found.n_points <= published


@pytest.mark.parametrize("suffix", [".txt", ".npz", ".csv", ".json", ".h"])
def test_a_rules_file_holds_its_weights_by_default(tmp_path, suffix):
    rule = lookup(14, with_weights=True)
    write_points(tmp_path / f"a{suffix}", rule)
    stored = read_points(tmp_path / f"a{suffix}")
    np.testing.assert_array_equal(stored.weights, rule.weights)
    judged = verify(stored, with_weights=True)
    assert (judged.strength, judged.is_rule, judged.is_design) == (14, True, False)
    assert verify(stored.points).strength < 14


@pytest.mark.parametrize("method", ["auto", "bb", "qn", "newton"])
@pytest.mark.parametrize("kept", [ICOSAHEDRON, dome(), scattered(1)])
def test_a_design_begins_with_the_kept_points_unchanged(kept, method):
    result = construct(6, keep=kept, method=method)
    assert (result.is_design, result.n_kept) == (True, len(kept))
    np.testing.assert_array_equal(result.points[: len(kept)], kept)
    assert oracles.residual(result.points, 6) <= result.tolerance


def test_nested_designs_add_about_what_counting_asks():
    inner = lookup(5).points
    found = search(11, keep=inner, starts=12, jobs=1)
    np.testing.assert_array_equal(found.points[:12], inner)
    assert found.n_points - 12 <= 1.08 * 72
    assert mesh_ratio(found.points) <= 3
    assert oracles.residual(found.points, 11) <= found.tolerance


@pytest.mark.parametrize(
    "options",
    [
        {"n_points": 25},
        {"n_points": 30},
        {"symmetry": "I"},
        {"start": "icosahedral"},
    ],
)
def test_what_cannot_keep_a_dome_is_refused(options):
    with pytest.raises(InputError):
        construct(6, keep=dome(), **options)
