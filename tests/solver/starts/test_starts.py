import numpy as np
import pytest

from solver import Cancelled, construct, iterate
from solver.numerics.kernel import KernelTable
from solver.numerics.sphere import moved, tangent_part
from solver.starts import determinant, lattices, square
from solver.starts.extremal import Extremal
from solver.support.progress import silent
from solver.verification.spectrum import compute_spectrum
from tests import oracles
from tests.solver.solids import scattered


def test_the_lattices_follow_their_formulas():
    heights = 1 - (2 * np.arange(1, 51) - 1) / 50
    for points, longitudes in (
        (lattices.spiral(50), np.sqrt(50 * np.pi) * np.arccos(heights)),
        (lattices.fibonacci(50), 2 * np.pi * np.arange(50) / ((1 + 5**0.5) / 2) ** 2),
    ):
        np.testing.assert_allclose(points[:, 2], heights, atol=1e-15)
        expected = np.sqrt(1 - heights**2) * np.exp(1j * longitudes)
        np.testing.assert_allclose(points[:, 0] + 1j * points[:, 1], expected, atol=1e-12)


def test_perturbing_moves_every_point_equally_far():
    lattice = lattices.fibonacci(1000)
    moves = lattices.perturbed(lattice, 0.12, np.random.default_rng(0)) - lattice
    expected = 0.12 * np.sqrt(4 * np.pi / 1000)
    np.testing.assert_allclose(np.linalg.norm(moves, axis=1), expected, rtol=1e-3)


def test_the_determinant_and_its_gradient():
    points = lattices.perturbed(lattices.fibonacci(169), 0.2, np.random.default_rng(0))
    direction = tangent_part(points, scattered(169))

    def cost(at):
        squares = oracles.singular_values(at, 12) ** 2 + determinant._RIDGE
        return -np.log(squares * 4 * np.pi / 169).sum()

    kernel = KernelTable((2 * np.arange(13) + 1) / 169, 1, determinant._NODES_PER_DEGREE)
    found = determinant._Determinant(points, kernel, lambda: None)
    rate = (cost(moved(points, direction, 1e-6)) - cost(moved(points, direction, -1e-6))) / 2e-6
    assert found.cost == pytest.approx(cost(points), rel=1e-3)
    assert np.sum(found.cost_gradient * direction) == pytest.approx(rate, rel=1e-2)


@pytest.mark.parametrize(("degree", "least"), [(10, 1.3), (50, 1.6), (96, 1.0), (127, 1.0)])
@pytest.mark.slow
def test_shipped_starts_give_well_conditioned_designs(degree, least):
    result = construct(degree, (degree + 1) ** 2, start="extremal")
    spectrum = compute_spectrum(result.points, degree)
    assert (result.start, result.is_design, spectrum.rank) == ("extremal", True, "full")
    assert spectrum.sigma_min >= least


def test_a_computed_start_gives_a_well_conditioned_design():
    assert oracles.singular_values(construct(15, 256, start="extremal").points, 15)[-1] > 1.2


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """A cache that takes even tiny systems."""
    monkeypatch.setenv("TDESIGN_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(square, "_LARGEST_QUICK", 4)
    return tmp_path / "cache"


def refuse_to_work(stage, fraction):
    raise Cancelled


def test_a_cached_start_is_not_computed_again_and_auto_ignores_it(cache):
    before = construct(3).points
    computed = Extremal().points(25, silent)
    assert np.array_equal(Extremal().points(25, refuse_to_work), computed)
    assert iterate(3).start == "well-conditioned"
    assert np.array_equal(construct(3).points, before)


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[:300], lambda data: data[:300] + b"\1" + data[301:]],
    ids=["empty", "truncated", "one byte"],
)
def test_a_damaged_cache_entry_is_computed_again(cache, damage):
    computed = Extremal().points(25, silent)
    (entry,) = cache.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    with pytest.raises(Cancelled):
        Extremal().points(25, refuse_to_work)
    assert np.array_equal(Extremal().points(25, silent), computed)
    assert np.array_equal(Extremal().points(25, refuse_to_work), computed)


def test_an_unwritable_cache_costs_nothing(cache):
    cache.write_text("a file where the folder should be")
    assert construct(3, start="extremal").is_design
