from itertools import islice

import numpy as np
import pytest
from scipy.spatial import KDTree

from solver import InputError
from solver.symmetry.counting import conditions_by_degree, plan_of_size, possible_plans
from solver.symmetry.groups import group_named
from tests import oracles
from tests.solver.solids import scattered

ORDERS = {
    **{"C1": 1, "Ci": 2, "C2": 2, "C7": 7, "S4": 4, "S6": 6, "S8": 8, "S10": 10},
    **{"D2": 4, "D3": 6, "D4": 8, "D5": 10, "T": 12, "O": 24, "I": 60},
}


@pytest.mark.parametrize("name", ORDERS)
def test_the_elements_are_a_group_of_that_order(name):
    matrices = group_named(name).matrices
    products = (matrices[:, None] @ matrices).reshape(-1, 9)
    distance, index = KDTree(matrices.reshape(-1, 9)).query(products)
    assert distance.max() < 3e-15
    assert np.bincount(index).tolist() == [ORDERS[name]] * ORDERS[name]
    np.testing.assert_allclose(matrices @ matrices.mT, [np.eye(3)] * len(matrices), atol=1e-15)


@pytest.mark.parametrize(
    ("name", "sizes"),
    {
        "T": [4, 4, 6],
        "O": [6, 8, 12],
        "I": [12, 20, 30],
        "D5": [2, 5, 5],
        "C3": [1, 1],
        "S6": [2],
    }.items(),
)
def test_the_fixed_orbits_are_distinct_orbits(name, sizes):
    group = group_named(name)
    assert [len(orbit) for orbit in group.fixed_orbits] == sizes
    assert KDTree(np.vstack(group.fixed_orbits)).query_pairs(0.1) == set()
    for orbit in group.fixed_orbits:
        assert KDTree(orbit).query(orbit @ group.matrices.mT)[0].max() < 1e-15


@pytest.mark.parametrize("name", ORDERS)
def test_the_count_of_conditions_is_the_rank_of_the_projector(name):
    """Averaged over the group, the harmonics span the invariant ones."""
    group, points, degree = group_named(name), scattered(60), 16
    averaged = np.mean([oracles.basis_matrix(points @ g.T, degree) for g in group.matrices], axis=0)
    ranks = [
        np.linalg.matrix_rank(averaged[n**2 : (n + 1) ** 2], tol=1e-8) for n in range(1, degree + 1)
    ]
    assert conditions_by_degree(group, degree).tolist() == [0, *ranks]


@pytest.mark.parametrize(
    ("degree", "name", "sizes"),
    [(11, "S6", [66, 68]), (34, "I", [600, 612]), (50, "O", [1296, 1302]), (5, "I", [12, 20])],
)
def test_the_first_sizes_that_counting_allows(degree, name, sizes):
    assert [plan.n_points for plan in islice(possible_plans(group_named(name), degree), 2)] == sizes


@pytest.mark.parametrize(
    ("name", "n_points", "remedy"),
    [
        ("I", 100, "Use 92 or 102"),
        ("O", 25, "Use 24 or 26"),
        ("I", 5, "Use 12."),
        ("Ci", 7, "6 or 8"),
    ],
)
def test_a_size_that_the_group_cannot_make_is_refused_with_the_nearest(name, n_points, remedy):
    with pytest.raises(InputError, match=remedy):
        plan_of_size(group_named(name), n_points)


def test_names_in_any_case():
    assert [group_named(name).name for name in ("ci", " d5", "S2", "o")] == ["Ci", "D5", "Ci", "O"]


@pytest.mark.parametrize("name", ["Iv", "S5", "D1", "C0", "C101", "", "C3d", "S4h", 5, "C٣"])
def test_other_names_are_refused(name):
    with pytest.raises(InputError):
        group_named(name)
