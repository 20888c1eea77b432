"""Sums of spherical harmonics at scattered points. The only module that imports ducc0.

Coefficients are complex with m ≥ 0, ordered by m and then by degree n. The real harmonics of
orders ±m share one coefficient, so each m > 0 counts twice in a sum of squares. Angles are
(colatitude, longitude), shape (N, 2), as `sphere.to_angles` gives them.
"""

from concurrent.futures import ThreadPoolExecutor
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..support.dependencies import explained
from ..support.limits import available_threads, plain_thread_count
from .sphere import Floats

Coefficients = NDArray[np.complex128]

FULL_ACCURACY = 2.1e-13
"""The best relative accuracy of a transform. ducc0 refuses 2e-13 and below."""
_SINGLE_PRECISION_FROM = 1e-5
_THREADS_PAY_FROM_DEGREE = 120
_MOST_SHARES = 4
"""The most threads to split the points among. Each repeats the transform's fixed cost."""


@cache
def _ducc() -> Any:
    """Import ducc0 on first use. It is under the GPL, and `lookup` must not load it."""
    try:
        import ducc0
    except ModuleNotFoundError as error:
        raise explained(error) from None
    with plain_thread_count():
        ducc0.misc.thread_pool_size()  # ducc0 reads the environment when its pool is first used.
    return ducc0


def useful_threads(degree: int) -> int:
    """Return the threads for a transform: 1 at low degrees, where starting more would not pay."""
    return available_threads() if degree >= _THREADS_PAY_FROM_DEGREE else 1


@lru_cache(maxsize=4)
def coefficient_degrees(degree: int) -> NDArray[np.intp]:
    """The degree n of each coefficient."""
    return np.concatenate([np.arange(order, degree + 1) for order in range(degree + 1)])


def coefficient_orders(degree: int) -> NDArray[np.intp]:
    """The order m of each coefficient."""
    return np.repeat(np.arange(degree + 1), np.arange(degree + 1, 0, -1))


def power_by_degree(coefficients: Coefficients, degree: int) -> Floats:
    """The sum of squared real coefficients at each degree 0..`degree`."""
    squares = coefficients.real**2 + coefficients.imag**2
    squares[degree + 1 :] *= 2
    return np.asarray(np.bincount(coefficient_degrees(degree), squares), dtype=np.float64)


def gauss_rings(count: int) -> tuple[Floats, Floats]:
    """Gauss-Legendre colatitudes, and each ring's share of the sphere's area 4 pi."""
    return _ducc().misc.GL_thetas(count), _ducc().misc.GL_weights(count, 1)


def harmonic_sums(
    angles: Floats,
    degree: int,
    values: Floats | None = None,
    *,
    accuracy: float = FULL_ACCURACY,
    threads: int = 1,
) -> Coefficients:
    """sum_i values_i conj(Y_n^m(x_i)) in O(t³ + N). Without values, the Weyl sums.

    On several threads the terms are added in a varying order, so the last bit varies too.
    """
    sums: Coefficients = _ducc().sht.adjoint_synthesis_general(
        map=(np.ones(len(angles)) if values is None else values)[None],
        loc=angles,
        spin=0,
        lmax=degree,
        epsilon=max(accuracy, FULL_ACCURACY),
        nthreads=threads,
    )[0]
    return sums


def repeatable_harmonic_sums(
    angles: Floats, degree: int, values: Floats | None, *, accuracy: float, threads: int
) -> Coefficients:
    """Compute `harmonic_sums` on several threads, with the same last bit every time.

    Each thread sums a fixed part of the points, and the partial sums are added in a fixed order.
    """
    n_shares = min(threads, _MOST_SHARES, len(angles)) if degree >= _THREADS_PAY_FROM_DEGREE else 1
    value_shares = [None] * n_shares if values is None else np.array_split(values, n_shares)
    first, *others = (
        partial(harmonic_sums, share, degree, share_values, accuracy=accuracy)
        for share, share_values in zip(np.array_split(angles, n_shares), value_shares, strict=True)
    )
    if not others:
        return first()
    with ThreadPoolExecutor(len(others)) as pool:
        pending = [pool.submit(other) for other in others]
        sums = first()
        for share in pending:
            sums += share.result()
    return sums


def direct_harmonic_sums(angles: Floats, degree: int, values: Floats | None = None) -> Coefficients:
    """Compute `harmonic_sums` term by term in O(N t²), with no error but rounding."""
    orders = np.arange(degree + 1)
    sums = np.zeros(len(coefficient_degrees(degree)), dtype=np.complex128)
    chunk = max(256, 500_000 // (degree + 1))
    for first in range(0, len(angles), chunk):
        colatitude, longitude = angles[first : first + chunk].T.copy()
        phases = np.exp(-1j * np.outer(longitude, orders))
        if values is not None:
            phases *= values[first : first + chunk, None]
        sums += _ducc().sht.leg2alm(leg=phases[None], theta=colatitude, lmax=degree)[0]
    return sums


def direct_synthesis(
    coefficients: Coefficients, angles: Floats, degree: int, order_step: int, *, gradient: bool
) -> Floats:
    """Compute `synthesise` or `synthesise_gradient` term by term.

    Only the orders that are multiples of `order_step` are summed.
    """
    orders = np.arange(0, degree + 1, order_step, dtype=np.uint64)
    by_order = _ducc().sht.alm2leg(
        alm=coefficients[None],
        lmax=degree,
        theta=angles[:, 0].copy(),
        spin=int(gradient),
        mode="DERIV1" if gradient else "STANDARD",
        mval=orders,
        mstart=orders * (2 * degree + 1 - orders) // 2,
    )
    phases = np.full((len(angles), len(orders)), 1 + 0j)
    phases[:, 1:] = np.exp(1j * order_step * angles[:, 1:])
    np.cumprod(phases, axis=1, out=phases)
    phases[:, 1:] *= 2  # The term of order -m is the conjugate of that of order m.
    components: Floats = np.einsum("cim,im->ci", by_order, phases).real
    return components if gradient else components[0]


def synthesise(
    coefficients: Coefficients,
    angles: Floats,
    degree: int,
    *,
    accuracy: float = FULL_ACCURACY,
    threads: int = 1,
) -> Floats:
    """The polynomial with these coefficients, at the points."""
    values: Floats = _ducc().sht.synthesis_general(
        alm=coefficients[None],
        loc=angles,
        spin=0,
        lmax=degree,
        epsilon=max(accuracy, FULL_ACCURACY),
        nthreads=threads,
    )[0]
    return values


def rough_values_and_sums(
    coefficients: NDArray[np.complex64], angles: Floats, degree: int, accuracy: float
) -> tuple[NDArray[np.float32], NDArray[np.complex64]]:
    """Return a polynomial's values at the points and their harmonic sums, in single precision."""
    options = {"loc": angles, "spin": 0, "lmax": degree, "epsilon": accuracy, "nthreads": 1}
    values = _ducc().sht.synthesis_general(alm=coefficients[None], **options)
    return values[0], _ducc().sht.adjoint_synthesis_general(map=values, **options)[0]


def synthesise_gradient(
    coefficients: Coefficients | NDArray[np.complex64],
    angles: Floats,
    degree: int,
    *,
    accuracy: float = FULL_ACCURACY,
    threads: int = 1,
) -> NDArray[np.floating[Any]]:
    """The polynomial's surface gradient at the points: south and east components, (2, N)."""
    single = accuracy >= _SINGLE_PRECISION_FROM
    components: NDArray[np.floating[Any]] = _ducc().sht.synthesis_general(
        alm=coefficients[None].astype(np.complex64 if single else np.complex128, copy=False),
        loc=angles,
        spin=1,
        mode="DERIV1",
        lmax=degree,
        epsilon=max(accuracy, FULL_ACCURACY),
        nthreads=threads,
    )
    return components
