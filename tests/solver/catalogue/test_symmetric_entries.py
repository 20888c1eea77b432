"""The entries with mirrors or opposites, and the last bits of every entry."""

import numpy as np
import pytest
from scipy.integrate import lebedev_rule
from scipy.spatial import KDTree

from solver import get, lookup, prove
from solver.catalogue import last_bits, storage
from solver.symmetry.groups import group_named
from solver.verification import mesh_ratio
from tests import oracles

GROUPS = {"cubic": "Oh", "cubic-weighted": "Oh", "mirrored": "Cs", "antipodal": "Ci"}
LEBEDEV_DEGREES = (*range(3, 32, 2), *range(35, 66, 6))
HEO_AND_XU = {13: 78, 25: 248, 27: 288, 33: 416, 37: 536, 39: 600}


def entries(series):
    return [storage.read_entry(*each, series) for each in storage.stored_sizes(series)]


@pytest.mark.parametrize("series", GROUPS)
def test_every_entry_is_exact_symmetric_and_proved(series):
    for entry in entries(series):
        found = last_bits.exact_result(entry)
        assert oracles.residual(found.points, entry.degree, found.weights) < 1e-15 * entry.degree
        assert found.weights.min() > 0
        assert found.mesh_ratio == pytest.approx(mesh_ratio(found.points), rel=1e-6)
        assert found.proof_radius < 9e-9
        images = found.points @ group_named(GROUPS[series]).matrices.mT
        distances, places = KDTree(found.points).query(images)
        assert distances.max() < 3e-16
        assert (found.weights[places] == found.weights).all()


@pytest.mark.parametrize(("series", "degree"), [(name, t) for name in GROUPS for t in (7, 15)])
def test_a_spread_are_proved_again_with_their_whole_group(series, degree):
    entry = next(each for each in entries(series) if each.degree >= degree)
    proof = prove(last_bits.exact_result(entry))
    assert proof.radius < 1e-11
    assert group_named(proof.symmetry).order >= group_named(entry.symmetry).order


@pytest.mark.parametrize("degree", LEBEDEV_DEGREES)
def test_no_positive_rule_of_lebedevs_is_smaller_and_his_own_are_credited(degree):
    ours, (points, weights) = get(degree, with_weights=True, symmetry="Oh"), lebedev_rule(degree)
    assert ours.n_points <= len(weights) or weights.min() < 0
    is_his = ours.n_points == len(weights) and KDTree(points.T).query(ours.points)[0].max() < 1e-9
    assert is_his == ("Lebedev" in ours.entry.credit) or ours.entry.series != "cubic-weighted"


def test_the_sizes_beside_the_published_and_the_counted():
    for degree, size in HEO_AND_XU.items():
        assert get(degree, with_weights=True, symmetry="Oh").n_points <= size
    for degree, size in {7: 48, 9: 72, 11: 96, 15: 168, 21: 312, 31: 624, 41: 1032}.items():
        assert get(degree, symmetry="Oh").n_points <= size
    # With one mirror there are (t+1)(t+2)/2 - 1 conditions, and N - 1 unknowns.
    for degree in range(1, 16):
        found = get(degree, symmetry="Cs")
        assert found.source == "catalogue"
        assert found.n_points <= (degree + 1) * (degree + 2) // 2 + 2
    for degree in range(1, 42, 2):
        found = get(degree, even=True, antipodal=True)
        assert (found.source, mesh_ratio(found.points) <= 1.6) == ("catalogue", True)


@pytest.mark.parametrize("degree", [17, 41, 59])
def test_a_rule_is_as_exact_as_scipys(degree):
    ours, (points, weights) = get(degree, with_weights=True), lebedev_rule(degree)
    theirs = oracles.residual(points.T, degree, weights)
    assert oracles.residual(ours.points, degree, ours.weights) <= theirs


@pytest.mark.parametrize("series", storage.SERIES)
def test_the_last_bits_of_every_entry_are_shipped_and_stay_near_the_released(series):
    for entry in entries(series):
        found, (released, _) = last_bits.exact_result(entry), storage.whole_set(entry)
        moved = np.linalg.norm(found.points - released, axis=1).max()
        assert entry.proof_radius + moved <= found.proof_radius + 1e-15 < 3e-8
        assert entry.degree > 210 or found.residual < 2e-15 * max(2, entry.degree), entry


def test_lookup_keeps_its_bits_and_get_improves_on_them():
    released, exact = lookup(50, even=True), get(50, even=True)
    assert oracles.residual(exact.points, 50) < oracles.residual(released.points, 50) / 10
