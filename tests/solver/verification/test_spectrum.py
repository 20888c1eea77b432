import numpy as np
import pytest
from scipy.io import loadmat

from solver import Cancelled, construct, read_points, verify
from solver.numerics.basis import Basis
from solver.support.progress import silent
from solver.verification import spectrum
from solver.verification.spectrum import compute_spectrum, extremes, matrix_free_spectrum
from solver.verification.spectrum.lanczos import Lanczos
from tests import oracles
from tests.solver.solids import OCTAHEDRON, TETRAHEDRON, scattered


def matrix_free(points, degree, progress=silent):
    return matrix_free_spectrum(Basis(points, degree), points, progress)


@pytest.mark.parametrize("n_points", [1, 20, 49, 300])
def test_exact_values_match_scipys_harmonics(n_points):
    points = scattered(n_points)
    found = compute_spectrum(points, 6)
    assert (found.exact, found.rank) == (True, "full")
    np.testing.assert_allclose(found.values, oracles.singular_values(points, 6), rtol=1e-6)


def test_the_tetrahedrons_values():
    expected = [1.24747011, *[1.08578336] * 3]
    np.testing.assert_allclose(compute_spectrum(TETRAHEDRON, 3).values, expected, rtol=1e-8)


def test_a_few_points_at_a_degree_past_scipys_harmonics():
    kernel = np.polynomial.Legendre((2 * np.arange(651) + 1) / (4 * np.pi))
    expected = np.sqrt(np.linalg.eigvalsh(kernel(np.clip(TETRAHEDRON @ TETRAHEDRON.T, -1, 1))))
    found = compute_spectrum(TETRAHEDRON, 650)
    assert [found.sigma_min, found.sigma_max] == pytest.approx(expected[[0, -1]], rel=1e-8)


def test_copies_of_the_octahedron_are_deficient():
    assert compute_spectrum(np.tile(OCTAHEDRON, (6, 1)), 5).rank == "deficient"


def test_every_form_of_the_basis_is_the_same_matrix():
    basis, rng = Basis(scattered(70), 6), np.random.default_rng(0)
    matrix, values, coefficients = basis.matrix(float), rng.random(70), rng.random(49)
    np.testing.assert_allclose(basis.times(values), matrix @ values, atol=1e-11)
    np.testing.assert_allclose(
        basis.transposed_times(coefficients), coefficients @ matrix, atol=1e-11
    )
    np.testing.assert_allclose(
        np.tril(basis.lower_gram(float)), np.tril(matrix @ matrix.T), atol=1e-11
    )


def test_the_authors_largest_result(shared_data):
    stored = loadmat(shared_data / "paper" / "t127N16384BB.mat")
    found = compute_spectrum(np.ascontiguousarray(stored["XX"].T), 127)
    assert (found.exact, found.rank) == (False, "full")
    assert "estimate" in found.description
    assert found.sigma_min == pytest.approx(1.967273, abs=1e-6)
    assert found.sigma_max == pytest.approx(50.2450, abs=1e-4)
    exact = np.sort(stored["svdY"].ravel())[::-1]
    np.testing.assert_allclose(found.values[163:-163], exact[163:-163], rtol=0.05)


@pytest.mark.parametrize("n_points", [200, 441, 900])
def test_matrix_free_extremes_on_tall_square_and_wide_matrices(n_points):
    points = scattered(n_points)
    found, exact = matrix_free(points, 20), oracles.singular_values(points, 20)
    assert found.sigma_max == pytest.approx(exact[0], rel=1e-6)
    if n_points == 441:  # Random and square is too ill-conditioned to be sure of.
        assert found.rank == "undecided" or found.sigma_min == pytest.approx(exact[-1], rel=1e-3)
    else:
        assert (found.rank, found.sigma_min) == ("full", pytest.approx(exact[-1], rel=1e-5))


@pytest.fixture(scope="module")
def lattice_design():
    points = construct(24, start="fibonacci").points
    return points, oracles.singular_values(points, 25)[-1]


def test_factoring_finds_a_small_sigma_min(lattice_design):
    points, exact = lattice_design
    found = matrix_free(points, 25)
    assert exact < 1e-2
    assert (found.rank, found.sigma_min) == ("full", pytest.approx(exact, rel=1e-4))


def test_an_unconverged_value_is_only_an_upper_bound(lattice_design, monkeypatch):
    monkeypatch.setattr(extremes, "fits_in_memory", lambda n_bytes: False)
    points, exact = lattice_design
    found = matrix_free(points, 25)
    assert found.rank == "undecided"
    assert found.sigma_min >= exact
    assert "upper bound" in found.description


def test_an_undecided_verdict_says_why_and_offers_a_size_that_is_decided(
    lattice_design, monkeypatch, tdesign
):
    monkeypatch.setattr(spectrum, "_MOST_EXACT_ENTRIES", 0)
    monkeypatch.setattr(extremes, "_MOST_FACTORED_ROWS", 0)
    np.save("lattice.npy", lattice_design[0])
    report = tdesign("verify", "lattice.npy", "--spectrum").out
    assert all(text in report for text in ("undecided", "Lanczos steps", "too large to factor"))
    build = report.splitlines()[-1].split()
    assert tdesign(*build[1:]).status == 0
    found = verify(read_points(build[-1]), spectrum=True)
    exact = oracles.singular_values(read_points(build[-1]).points, 25)
    assert (found.theorem.applies, found.theorem.spectrum.exact) == (True, False)
    assert found.theorem.spectrum.sigma_min == pytest.approx(exact[-1], rel=1e-6)
    assert (found.n_points <= 1.35 * 26**2, found.geometry.mesh_ratio <= 2.4) == (True, True)


@pytest.mark.parametrize(("gap", "rank"), [(0, "deficient"), (1e-11, "undecided")])
def test_one_repeated_point_in_a_good_design_is_never_positive(gap, rank):
    points = construct(15).points
    points[7] = points[100] + gap * np.cross(points[100], [0, 0, 1])
    found = matrix_free(points, 16)
    assert found.rank == rank
    assert found.sigma_min < 1e-4


def test_lanczos_does_not_exclude_an_eigenvalue_it_has_not_seen():
    eigenvalues = np.r_[0.1, np.linspace(1, 100, 5000)]
    process = Lanczos(lambda v: eigenvalues * v, 5001, np.random.default_rng(0))
    for _ in range(20):
        process.advance()
    assert process.ritz(0)[0] > 0.5
    assert not process.excludes(0.2)
    for _ in range(600):
        process.advance()
    assert process.ritz(0)[0] == pytest.approx(0.1)
    assert process.excludes(0.05)


@pytest.mark.parametrize("stage", ["extreme", "Forming", "Factoring", "smallest", "shape"])
def test_every_stage_can_be_cancelled(lattice_design, stage):
    def progress(now, fraction):
        if stage in now:
            raise Cancelled

    with pytest.raises(Cancelled):
        matrix_free(lattice_design[0], 25, progress)
