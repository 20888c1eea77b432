"""The least singular value of designs from the start `well-conditioned`."""

import time
from collections.abc import Iterator

import numpy as np

from benchmarks.measuring import Row, seconds_of
from solver import construct, verify
from solver.numerics.basis import Basis
from solver.numerics.dense import cholesky_in_place
from solver.numerics.sphere import Points
from solver.starts.determinant import maximise_determinant
from solver.starts.well_conditioned import WellConditioned, minimise_inverse_trace
from solver.support.progress import silent
from solver.verification import mesh_ratio
from solver.verification.spectrum import compute_spectrum
from viewer.paper.published import BARZILAI_BORWEIN


def measure() -> Iterator[Row]:
    """Survey the shipped starts. A dense factorisation confirms σ_min to L = 64, and at 127."""
    yield "L", "σ_min", "The paper", "Mesh ratio", "Steps of `bb`", "`verify`, with the spectrum"
    figures = {}
    for degree in range(10, 129):
        design, began = construct(degree - 1), time.perf_counter()
        theorem = verify(design, spectrum=True).theorem
        seconds = time.perf_counter() - began
        if not (theorem and theorem.applies):
            raise RuntimeError(f"The theorem was not decided at t = {degree - 1}.")
        if degree == 127 or (degree <= 64 and not theorem.spectrum.exact):
            _confirm(design.points, degree, theorem.spectrum.sigma_min)
        steps = max(design.iterations, construct(degree, design.n_points).iterations)
        figures[degree] = (theorem.spectrum.sigma_min, mesh_ratio(design.points), steps, seconds)
    rows = {str(degree): [degree] for degree in BARZILAI_BORWEIN}
    rows |= {f"The worst of {a} to {b}": list(range(a, b + 1)) for a, b in ((20, 49), (50, 128))}
    for label, degrees in rows.items():
        table = np.array([figures[degree] for degree in degrees])
        _, ratio, steps, seconds = table.max(axis=0)
        paper = "" if degrees[1:] else f"{BARZILAI_BORWEIN[degrees[0]].sigma_min:.2f}"
        yield (
            label,
            f"{table[:, 0].min():.2f}",
            paper,
            f"{ratio:.2f}",
            f"{steps:.0f}",
            f"{seconds:.1f} s",
        )


def measure_computed() -> Iterator[Row]:
    """Compute starts, and give the new kind the time that the extremal one took."""
    yield "L", "Start", "Time", "σ_min"
    start = WellConditioned()
    for degree in (30, 50):
        n_points, began = (degree + 1) ** 2, time.perf_counter()
        extremal = maximise_determinant(n_points, 60, silent)[0]
        seconds = time.perf_counter() - began
        yield str(degree), "`extremal`", f"{seconds:.0f} s", _sigma_min(extremal, degree)
        per_step = seconds_of(lambda n=n_points: minimise_inverse_trace(n, 100, silent)) / 100  # type: ignore[misc]
        began = time.perf_counter()
        points = start.unpack(
            minimise_inverse_trace(n_points, int(seconds / per_step), silent), n_points
        )
        taken = f"{time.perf_counter() - began:.0f} s"
        yield str(degree), "`well-conditioned`", taken, _sigma_min(points, degree)
    for degree in (140, 200):
        began = time.perf_counter()
        points = start.compute((degree + 1) ** 2, silent)
        taken = f"{time.perf_counter() - began:.0f} s"
        yield str(degree), "`well-conditioned`", taken, _sigma_min(points, degree)


def _sigma_min(start: Points, degree: int) -> str:
    spectrum = compute_spectrum(construct(degree, start=start).points, degree)
    return f"{'' if spectrum.rank == 'full' else 'at most '}{spectrum.sigma_min:.2f}"


def _confirm(points: Points, degree: int, sigma_min: float) -> None:
    """Y Yᵀ - s² has a Cholesky factor only if σ_min is above s."""
    gram = Basis(points, degree).lower_gram(lambda done: None)
    gram[np.diag_indices_from(gram)] -= (0.999 * sigma_min) ** 2
    if not cholesky_in_place(gram):
        raise RuntimeError(f"σ_min at L = {degree} is below {sigma_min}.")
