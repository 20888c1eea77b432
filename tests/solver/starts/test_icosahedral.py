"""The icosahedral lattices, and the even designs that they lead to."""

import numpy as np
import pytest
from scipy.spatial import ConvexHull, KDTree

from solver import InputError, construct, iterate, lookup, search, verify
from solver.catalogue import storage
from solver.symmetry.groups import group_named
from solver.verification import mesh_ratio
from tests import oracles


def lattice(n_points, seed=0):
    return next(iter(iterate(3, n_points, start="icosahedral", seed=seed, method="bb"))).points


@pytest.mark.parametrize(
    ("h", "k"), [(1, 0), (1, 1), (2, 0), (2, 1), (3, 3), (4, 2), (9, 5), (12, 0)]
)
def test_a_lattice_is_a_symmetric_triangulation_with_twelve_pentagons(h, k):
    points = lattice(10 * (h * h + h * k + k * k) + 2)
    neighbours = np.bincount(ConvexHull(points).simplices.ravel())
    assert np.bincount(neighbours, minlength=7)[5:].tolist() == [12, len(points) - 12]
    images = np.vstack([points @ matrix.T for matrix in group_named("I").matrices])
    assert KDTree(points).query(images)[0].max() < 3e-15


def test_the_seed_chooses_among_the_lattices_of_one_size():
    def has_mirror(points):
        return KDTree(points).query(-points)[0].max() < 0.03

    # T = 49 is both 7² and 5² + 5·3 + 3², and only the first has mirrors.
    assert {has_mirror(lattice(492, seed)) for seed in range(4)} == {True, False}


def test_another_size_is_refused_with_the_nearest():
    with pytest.raises(InputError, match=r"92.*122"):
        construct(5, 100, start="icosahedral")


@pytest.mark.parametrize("method", ["auto", "bb", "qn", "newton", "algorithm1"])
def test_every_method_makes_it_a_design(method):
    result = construct(10, size="conditioned", start="icosahedral", method=method)
    assert (result.is_design, result.symmetry) == (True, "I")
    assert oracles.residual(result.points, 10) <= result.tolerance


def test_with_room_it_gives_an_even_well_conditioned_design_in_a_few_steps():
    result = construct(40, size="conditioned", start="icosahedral")
    values = oracles.singular_values(result.points, 41)
    assert result.evaluations <= 25
    assert mesh_ratio(result.points) <= 1.45
    assert values[0] / values[-1] <= 1.3


@pytest.mark.parametrize("degree", [5, 15, 21, 50])
def test_a_search_for_an_even_design_needs_no_catalogue(degree, monkeypatch):
    fewest = lookup(degree).n_points
    monkeypatch.setattr(storage, "read_entry", None)
    found = search(degree, even=True, starts=12, jobs=1)
    assert mesh_ratio(found.points) <= 1.55
    assert found.n_points <= 1.15 * fewest
    assert oracles.residual(found.points, degree) <= found.tolerance


@pytest.mark.parametrize(("digits", "accuracy"), [(17, "exact"), (8, "approximate")])
def test_a_large_lattice_design_is_verified_at_the_degree_that_it_was_made_for(digits, accuracy):
    design = construct(300, size="conditioned", start="icosahedral")
    found = verify(design.points.round(digits))
    assert (found.strength, found.accuracy) == (300, accuracy)
