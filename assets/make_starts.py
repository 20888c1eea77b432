"""Compute the starts in `assets/starts`: `python assets/make_starts.py --help`."""

from itertools import count
from typing import Annotated

import numpy as np
import typer

import solver
from solver.numerics.sphere import as_points
from solver.starts.determinant import maximise_determinant
from solver.starts.extremal import Extremal
from solver.starts.well_conditioned import WellConditioned, minimise_inverse_trace
from solver.support.atomic import atomic_path
from solver.support.progress import silent
from solver.verification import mesh_ratio
from solver.verification.spectrum import compute_spectrum

EXTREMAL_TRIES_AND_STEPS = {10: (40, 200), 50: (1, 150), 96: (1, 45), 127: (1, 32)}
WELL_CONDITIONED_DEGREES = range(1, 129)
_LEAST_SIGMA_AT_THE_PAPERS_SIZES = {10: 1.47, 50: 3.55, 96: 3.55, 127: 3.55}
_WORST_MESH_RATIO = 2.3
_MOST_SOLVER_STEPS = 42

app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
Degrees = Annotated[list[int] | None, typer.Argument(help="The values of L. Default: all.")]


@app.command()
def extremal(degrees: Degrees = None) -> None:
    """Compute the near-extremal systems of the paper's sizes."""
    for degree in degrees or EXTREMAL_TRIES_AND_STEPS:
        tries, steps = EXTREMAL_TRIES_AND_STEPS[degree]
        n_points = (degree + 1) ** 2
        systems = [maximise_determinant(n_points, steps, silent, seed) for seed in range(tries)]
        points, log_determinant = max(systems, key=lambda system: system[1])
        np.save(Extremal().shipped_path(n_points), points.astype(np.float32))
        print(f"L = {degree}: log det G = {log_determinant:.2f}", flush=True)


@app.command()
def well_conditioned(degrees: Degrees = None) -> None:
    """Compute the well-conditioned starts that are missing. It can be stopped at any time."""
    start = WellConditioned()
    for degree in degrees or WELL_CONDITIONED_DEGREES:
        n_points = (degree + 1) ** 2
        for seed in count():
            if start.is_shipped(n_points):
                break
            # Small sets need more steps, since chance leaves them less room above the goal.
            steps = round(np.clip(36_000 / degree, 400, 1500) * 1.5 ** min(seed, 4))
            stored = minimise_inverse_trace(n_points, steps, silent, seed).astype(np.float32)
            if _is_good_enough(start.unpack(as_points(stored), n_points), degree):
                with atomic_path(start.shipped_path(n_points)) as temporary:
                    np.save(temporary, stored)


def _is_good_enough(points: np.ndarray, basis_degree: int) -> bool:
    """Judge the designs of degree L and L - 1 that the solver makes of these points."""
    usual = 3.05 if basis_degree >= 50 else 2.03 if basis_degree >= 20 else 0.42 * basis_degree**0.5
    for degree in range(basis_degree, max(0, basis_degree - 2), -1):
        design = solver.construct(degree, start=points, method="bb")
        sigma_min = compute_spectrum(design.points, basis_degree).sigma_min
        ratio = mesh_ratio(design.points)
        print(
            f"L = {basis_degree}, t = {degree}: sigma_min {sigma_min:.3f}, mesh ratio {ratio:.3f}, "
            f"{design.iterations} steps",
            flush=True,
        )
        if not (
            design.is_design
            and design.iterations <= _MOST_SOLVER_STEPS
            and ratio <= _WORST_MESH_RATIO
            and sigma_min >= _LEAST_SIGMA_AT_THE_PAPERS_SIZES.get(basis_degree, usual)
        ):
            return False
    return True


if __name__ == "__main__":
    app()
