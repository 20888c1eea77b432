"""Point groups are built here from generators, and must be recognised in any position."""

import numpy as np
import pytest
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from solver import construct, read_points
from solver.numerics.sphere import as_points, from_angles
from solver.starts.lattices import fibonacci
from solver.symmetry.detection import buildable_subgroups, find_point_group, standard_orientations
from solver.symmetry.groups import group_named
from solver.symmetry.matching import Matcher, match_distance
from tests.solver.solids import CUBE, ICOSAHEDRON, OCTAHEDRON, TETRAHEDRON, scattered, turned

INVERSION, LEVEL, UPRIGHT = -np.eye(3), np.diag([1.0, 1, -1]), np.diag([1.0, -1, 1])
DIAGONAL = np.eye(3)[[1, 0, 2]]


def rotations(name, coset=None):
    proper = Rotation.create_group(name).as_matrix()
    return proper if coset is None else np.vstack([proper, proper @ coset])


def rotoreflection(n):
    return Rotation.from_rotvec([0, 0, np.pi / n]).as_matrix() @ LEVEL


GROUPS = {
    **{name: rotations(name) for name in ("C1", "C2", "C7", "D2", "D3", "D8", "T", "O", "I")},
    **{f"{name}h": rotations(name, INVERSION) for name in "TOI"},
    **{f"{name}h": rotations(name, LEVEL) for name in ("C2", "C3", "D2", "D3", "D4", "D150")},
    **{f"C{n}v": rotations(f"C{n}", UPRIGHT) for n in (2, 3, 6)},
    **{f"S{2 * n}": rotations(f"C{n}", rotoreflection(n)) for n in (2, 3, 4, 5)},
    **{f"D{n}d": rotations(f"D{n}", rotoreflection(n)) for n in (2, 3, 4)},
    "Cs": rotations("C1", LEVEL),
    "Ci": rotations("C1", INVERSION),
    "Td": rotations("T", DIAGONAL),
}


def with_group(name, orbits=4):
    points = (scattered(orbits, 5) @ GROUPS[name].transpose(0, 2, 1)).reshape(-1, 3)
    return np.random.default_rng(1).permutation(turned(points, 2))


def group_of(points, error=0.0):
    return find_point_group(Matcher(as_points(points)), match_distance(error, None))


def largest_miss(points, matrices):
    return KDTree(points).query(points @ matrices.transpose(0, 2, 1))[0].max()


@pytest.mark.parametrize("name", GROUPS)
def test_every_family_in_any_orientation_and_order(name):
    points = with_group(name, 4 if name != "D150h" else 1)
    found = group_of(points)
    assert (found.name, len(found.matrices)) == (name, len(GROUPS[name]))
    assert largest_miss(points, found.matrices[:130]) < 1e-13
    assert len(np.unique(found.matrices.round(6) + 0.0, axis=0)) == len(found.matrices)
    assert group_of(points.round(5), 3e-6).name == name
    assert group_of(points.round(5)).name in ("C1", "Ci")  # Opposite points round alike.


@pytest.mark.parametrize(
    ("points", "name"),
    [
        (ICOSAHEDRON, "Ih"),
        (OCTAHEDRON, "Oh"),
        (CUBE, "Oh"),
        (TETRAHEDRON, "Td"),
        (ICOSAHEDRON[1:], "C5v"),
        (OCTAHEDRON[:1], "Cinfv"),
        (OCTAHEDRON[[0, 0]], "Cinfv"),
        (OCTAHEDRON[[0, 3]], "Dinfh"),
        (OCTAHEDRON[[0, 3, 3]], "Cinfv"),
        (scattered(2), "C2v"),
        (scattered(3), "C1"),
        (from_angles(np.full(3, np.pi / 2), [0, 1, 2.5]), "Cs"),
        (scattered(2)[[0, 0, 1]], "Cs"),
        (np.tile(OCTAHEDRON, (6, 1)), "Oh"),
        (OCTAHEDRON[[0, 1, 2, 3, 4, 5, 0]], "C4v"),
        (from_angles(np.full(3, np.pi / 2), np.arange(3) * 2 * np.pi / 3), "D3h"),
        (from_angles(np.full(101, 1.0), np.arange(101) * 2 * np.pi / 101), "C101v"),
        (from_angles(np.full(4, 1e-3), np.arange(4) * np.pi / 2), "C4v"),
        (fibonacci(3000), "C2"),
        (scattered(3000), "C1"),
    ],
    ids=lambda each: each if isinstance(each, str) else len(each),
)
def test_known_sets(points, name):
    assert group_of(points).name == group_of(turned(points)[::-1]).name == name


def test_one_misplaced_point_among_many_breaks_the_symmetry():
    points = with_group("I", 30)
    assert group_of(points).name == "I"
    points[700] += 1e-6
    assert group_of(points).name == "C1"


def test_a_drift_that_only_the_smallest_turn_forgives_is_no_symmetry():
    longitudes = np.arange(200) * 2 * np.pi / 200
    points = from_angles(1 + 4e-3 * np.sin(3 * longitudes), longitudes)
    found = group_of(points, 1e-4)
    assert found.name == "C3v" or largest_miss(points, found.matrices) <= 8e-4


@pytest.mark.parametrize(("count", "decimals"), [(2000, 2), (20_000, 2), (20_000, 3)])
def test_a_coarsely_rounded_lattice_takes_few_trials(count, decimals, monkeypatch):
    trials, real = [], Matcher.distinct_permutation

    def counted(*arguments):
        trials.append(1)
        assert len(trials) < 1000
        return real(*arguments)

    monkeypatch.setattr(Matcher, "distinct_permutation", counted)
    points = as_points(fibonacci(count).round(decimals))
    found = group_of(points, 0.3 * 10.0**-decimals)
    assert found.name == "C2" or (found.name, found.complete) == ("C1", False)
    assert largest_miss(points, found.matrices) <= found.within


@pytest.mark.parametrize(("degree", "name"), [(40, "I"), (30, "T"), (25, "S6")])
def test_an_even_design_keeps_its_group_at_three_decimals(degree, name):
    points = turned(construct(degree, symmetry=name).points)
    assert group_of(points.round(3), 3e-4).name == group_of(points).name


def test_an_axis_of_very_high_order():
    ring = turned(from_angles(np.full(3000, np.pi / 2), np.arange(3000) * 2 * np.pi / 3000))
    assert group_of(ring).name == group_of(ring.round(4), 3e-5).name == "D3000h"


def test_published_sets(shared_data):
    for file, name in (("des.3.240.21.txt", "T"), ("sf050.01302", "C1"), ("std021.mat", "Ci")):
        assert group_of(read_points(shared_data / "formats" / file).points).name == name


@pytest.mark.parametrize(
    ("name", "subgroups"),
    [
        ("Ih", "I T S10 D5 S6 D3 C5 D2 C3 Ci C2 C1 Ih Th D5d D3d C5v D2h C3v C2v C2h Cs"),
        (
            "Oh",
            "O T D4 S6 D3 S4 D2 D2 C4 C3 Ci C2 C2 C1 Oh Td Th D4h D3d D2d D2d D2h D2h C4v C4h C3v "
            "C2v C2v C2v C2h C2h Cs Cs",
        ),
        ("Td", "T S4 D2 C3 C2 C1 Td D2d C3v C2v Cs"),
        ("D4d", "S8 D4 D2 C4 C2 C2 C1 D4d C4v C2v Cs"),
        ("D2", "D2 C2 C2 C2 C1"),
        ("Cs", "Cs C1"),
    ],
)
def test_subgroups_come_once_for_each_conjugacy_class_the_largest_first(name, subgroups):
    points = with_group(name)
    listed = list(buildable_subgroups(group_of(points)))
    assert sorted(group.name for group, _ in listed) == sorted(subgroups.split())
    assert (np.diff([group.order for group, _ in listed]) <= 0).all()
    for group, rotation in listed:
        assert np.linalg.det(rotation) == pytest.approx(1)
        assert largest_miss(points @ rotation.T, group.matrices) < 1e-13


@pytest.mark.parametrize("name", ["C1", "Ci", "C3", "S4", "S10", "D2", "D5", "T", "O", "I"])
def test_points_in_the_standard_orientation_stay_there(name):
    group = group_named(name)
    points = (scattered(4) @ group.matrices.transpose(0, 2, 1)).reshape(-1, 3)
    (rotation,) = standard_orientations(group_of(points), group)
    assert (rotation == np.eye(3)).all()


def test_a_line_has_every_axial_group():
    pair = turned(OCTAHEDRON[[0, 3]])
    for name in ("C7", "D5", "S6", "Ci"):
        (rotation,) = standard_orientations(group_of(pair), group_named(name))
        assert largest_miss(pair @ rotation.T, group_named(name).matrices) < 1e-15
    assert standard_orientations(group_of(pair), group_named("T")) == []
    assert standard_orientations(group_of(pair[:1]), group_named("D5")) == []
