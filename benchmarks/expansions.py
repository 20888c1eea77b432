"""`analyse` and `synthesise`, beside SciPy's matrix and beside a bare transform."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy.special import sph_harm_y

from benchmarks.measuring import Row, seconds_of, spread
from solver import analyse, lookup, synthesise
from solver.numerics import harmonics
from solver.numerics.sphere import Floats, Points, to_angles
from solver.starts.lattices import fibonacci
from solver.support.limits import available_cores


def measure() -> Iterator[Row]:
    yield "Work", "tdesign", "Beside", "Its time", "Ratio"
    rng, design = np.random.default_rng(0), lookup(60)
    values, coefficients = rng.standard_normal(design.n_points), rng.standard_normal(31**2)
    lattice = fibonacci(design.n_points)
    for name, given, points in (
        ("`lookup(60)`", design, design.points),
        ("as many Fibonacci points", lattice, lattice),
    ):
        yield _row(
            f"`analyse`, L = 30, on {name}",
            lambda: analyse(given, values, 30),  # noqa: B023
            "`sph_harm_y` and `lstsq`",
            lambda: np.linalg.lstsq(_scipy_matrix(points, 30), values),  # noqa: B023
        )
    yield _row(
        "`synthesise`, L = 30",
        lambda: synthesise(coefficients, design),
        "`sph_harm_y` and a product",
        lambda: _scipy_matrix(design.points, 30) @ coefficients,
    )
    design, threads = lookup(1000), available_cores()
    values, coefficients = rng.standard_normal(design.n_points), rng.standard_normal(501**2)
    angles = to_angles(design.points)
    sums = harmonics.harmonic_sums(angles, 500, values)
    yield _row(
        "`analyse`, L = 500, on `lookup(1000)`",
        lambda: analyse(design, values, 500),
        "a bare transform",
        lambda: harmonics.harmonic_sums(angles, 500, values, threads=threads),
    )
    yield _row(
        "`synthesise`, L = 500",
        lambda: synthesise(coefficients, design),
        "a bare transform",
        lambda: harmonics.synthesise(sums, angles, 500, threads=threads),
    )


def _row(work: str, ours: Callable[[], object], peer: str, theirs: Callable[[], object]) -> Row:
    times = 1e3 * np.array([(seconds_of(ours), seconds_of(theirs)) for _ in range(7)])
    own, other = times.T.tolist()
    return (
        work,
        spread(own, "ms"),
        peer,
        spread(other, "ms"),
        f"{np.median(own) / np.median(other):.2g}",
    )


def _scipy_matrix(points: Points, degree: int) -> Floats:
    """Return a real basis. Each complex harmonic is computed once, for both its parts."""
    n, m = np.tril_indices(degree + 1)
    colatitude, azimuth = to_angles(points).T[:, :, None]
    values = sph_harm_y(n, m, colatitude, azimuth)
    return np.hstack([values.real, values.imag[:, m > 0]])
