"""Real files from a dozen sources, against figures from an independent harmonic sum."""

import pytest

from solver import AmbiguousFile, read_points
from solver.support.errors import InputError
from solver.verification import verify

# File, key, N, strength, residual (None at rounding level), degree with the weights.
PUBLISHED = [
    ("sf010.00062", None, 62, 10, None, None),
    ("sf050.01302", None, 1302, 50, None, None),
    ("std021.mat", None, 234, 21, None, None),
    ("md00121.mat", None, 121, 1, None, 10),
    ("spherical_101_5154.npz", None, 5154, 101, None, None),
    ("lebedev_13_74.npz", None, 74, 3, None, 13),
    ("s2_design_size1014_degree44_nosym.npy", None, 1014, 44, None, None),
    ("Design_5200_100_random.dat", None, 5200, 100, 3.8e-11, None),
    ("Design_5200_100_random.mat", None, 5200, 100, 3.8e-11, None),
    ("Design_5200_100_random.mat", "az,el", 5200, 100, 3.8e-11, None),
    ("des.3.12.5.txt", None, 12, 5, 4.2e-13, None),
    ("des.3.240.21.txt", None, 240, 21, 1.2e-5, None),
    ("t_designs_1_21.mat", "t_designs/10", 60, 10, None, None),
    ("t_designs_1_21.mat", "1", 2, 1, None, None),
    ("t_designs_1_21.mat", "t_designs{3}", 6, 3, None, None),
    ("N003_M6_Octa.dat", None, 6, 3, None, None),
    ("samplings_fliege.mat", "Fliege_100", 100, 2, 1.3e-7, 9),
    ("Graz.json", None, 19, 0, None, None),
    ("LScoordinates.csv", None, 24, 0, None, None),
    ("55dir_grad.bvec", None, 55, 1, 1.2e-5, None),
    ("evenly_distributed_sphere_362.npz", None, 362, 5, 3.4e-8, None),
    ("icosahedron.off", None, 12, 5, 9.4e-7, None),
]


@pytest.fixture
def published(shared_data):
    return lambda name, **options: read_points(shared_data / "formats" / name, **options)


@pytest.mark.parametrize(("name", "key", "n_points", "strength", "residual", "weighted"), PUBLISHED)
def test_size_strength_and_residual(published, name, key, n_points, strength, residual, weighted):
    found = verify(published(name, key=key))
    assert (found.n_points, found.strength, found.weighted_degree) == (n_points, strength, weighted)
    assert found.residual == pytest.approx(residual or 0, rel=0.05, abs=1e-13 * (not residual))
    assert found.tolerance == 1e-4


@pytest.mark.parametrize(
    ("name", "figure", "value"),
    [
        ("sf010.00062", "separation", 0.394477),
        ("sf010.00062", "mesh_norm", 0.330781),
        ("sf050.01302", "mesh_ratio", 1.6598),
        ("Design_5200_100_random.dat", "mesh_ratio", 2.1712),
        ("Graz.json", "mesh_norm", 1.5795),
        ("std021.mat", "antipodal", True),
        ("sf010.00062", "antipodal", False),
    ],
)
def test_geometry(published, name, figure, value):
    assert getattr(verify(published(name)).geometry, figure) == pytest.approx(value, rel=3e-5)


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("55dir_grad.bvec", "Dropped column 1: a zero vector"),
        ("LScoordinates.csv", "radii run from 4.53 to 6.78"),
        ("icosahedron.off", "radius 2,"),
        ("spherical_101_5154.npz", "weights are equal and sum to 1."),
        ("lebedev_13_74.npz", "8 of them negative"),
        ("Design_5200_100_random.dat", "azimuth, colatitude (angles in radians)"),
        ("s2_design_size1014_degree44_nosym.npy", "one point per column"),
    ],
)
def test_what_must_be_noticed_is_said(published, name, said):
    points = published(name)
    assert said in " ".join([points.reading, *points.notes])


def test_sixteen_digits_do_not_make_a_rough_design_exact(published):
    points = published("des.3.240.21.txt")
    found = verify(points)
    assert (found.accuracy, found.repairable) == ("approximate", True)
    assert verify(points, tolerance=1e-10).strength == 2


def test_rotation_matrices_are_refused(published):
    with pytest.raises(InputError, match="rotation matrices"):
        published("N02_M12_TetraTetra.dat")


@pytest.mark.parametrize(
    ("name", "count"), [("t_designs_1_21.mat", 21), ("samplings_fliege.mat", 29)]
)
def test_collections_are_listed_and_every_member_opens(published, name, count):
    with pytest.raises(AmbiguousFile, match="`key`") as asked:
        published(name)
    assert (asked.value.option, len(asked.value.choices)) == ("key", count)
    for position, key in enumerate(asked.value.choices, 1):
        found = verify(published(name, key=key))
        assert (found.weighted_degree or found.strength) >= position, key


def test_the_papers_results_need_a_key_and_are_transposed(shared_data):
    path = shared_data / "paper" / "t10N121BB.mat"
    with pytest.raises(AmbiguousFile) as asked:
        read_points(path)
    assert asked.value.choices == ("X0", "XX")
    assert verify(read_points(path, key="XX"), 10).residual ** 2 == pytest.approx(
        1.530e-15, rel=1e-3
    )
