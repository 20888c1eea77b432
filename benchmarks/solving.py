"""`tdesign build` from each start, against its limit: a bare transform pair."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from benchmarks.measuring import (
    WORK_AND_FIGURE,
    Row,
    pair_seconds,
    run_tdesign,
    spread,
    time_and_memory,
)
from solver import read_points
from solver.numerics.sphere import Points
from solver.verification import mesh_ratio

_CONDITIONED = ("--size", "conditioned")
_LATTICE = (*_CONDITIONED, "--start", "icosahedral")
_SIZES_AND_STARTS = {"default": (), "conditioned": _CONDITIONED, "conditioned, lattice": _LATTICE}


def measure() -> Iterator[Row]:
    yield (
        "T",
        "Size and start",
        "N",
        "The command",
        "Pairs",
        "Evaluations",
        "Mesh ratio",
        "Residual",
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "design.npy"
        for degree in (127, 300, 1000):
            for label, flags in _SIZES_AND_STARTS.items():
                repeats = 3 if degree < 1000 or flags == _LATTICE else 1
                runs = [
                    run_tdesign("build", degree, *flags, "--json", "-o", path)
                    for _ in range(repeats)
                ]
                points = read_points(path).points
                pair = pair_seconds(degree, len(points))
                yield (
                    str(degree),
                    label,
                    f"{len(points):,}",
                    time_and_memory(runs),
                    spread([run.fields["seconds"] / pair for run in runs]),
                    str(runs[0].fields["evaluations"]),
                    f"{mesh_ratio(points):.2f}",
                    f"{sampled_residual(points, degree):.0e}",
                )


def measure_theorem() -> Iterator[Row]:
    yield "T", "Size and start", "σ_min", "σ_max / σ_min", "`verify --spectrum`"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "design.npy"
        for degree, label in (
            (300, "conditioned"),
            *((each, "conditioned, lattice") for each in (300, 500, 1000)),
        ):
            run_tdesign("build", degree, *_SIZES_AND_STARTS[label], "-o", path)
            runs = [run_tdesign("verify", path, "--spectrum", "--json") for _ in range(3)]
            found = runs[0].fields
            if not found["theorem_applies"] or found["degree"] != degree:
                raise RuntimeError(f"The theorem was not decided at t = {degree}.")
            least, most = found["sigma_min"], found["sigma_max"]
            yield str(degree), label, f"{least:.3g}", f"{most / least:.2f}", time_and_memory(runs)


def measure_largest() -> Iterator[Row]:
    """This takes minutes and most of 16 GB, so it is a part of its own."""
    yield WORK_AND_FIGURE
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "design.npy"
        built = run_tdesign("build", 5000, *_LATTICE, "-o", path, "--json")
        size = f"{built.fields['n_points']:,} points"
        yield f"`build 5000` from the lattice, saved as `.npy`: {size}", time_and_memory([built])
        verified = run_tdesign("verify", path, "--json")
        found = verified.fields
        work = (
            f"`verify` finds t = {found['strength']} and a mesh ratio of {found['mesh_ratio']:.2f}"
        )
        yield work, time_and_memory([verified])
        sampled = sampled_residual(np.load(path), 5000)
        yield (
            "Its residual, and the estimate from direct sums",
            f"{found['residual']:.0e}, {sampled:.0e}",
        )


def sampled_residual(points: Points, degree: int, samples: int = 40) -> float:
    """Estimate sqrt(A) by direct sums, with no help from ducc0.

    Each sample is the harmonic (x + iy)^n of a random degree n, in random axes. Over all rotations,
    the mean square of its sum is that of the Weyl sums of degree n.
    """
    rng, squares = np.random.default_rng(0), []
    for index in rng.integers(1, (degree + 1) ** 2, samples):
        n, axes = int(np.sqrt(index)), Rotation.random(rng=rng).as_matrix()
        planar = points @ axes[0] + 1j * (points @ axes[1])
        counted = planar[np.abs(planar) > 1e-30 ** (1 / n)]
        norm_squared = np.prod(1 + 0.5 / np.arange(1, n + 1)) / (4 * np.pi)
        squares.append(norm_squared * abs(np.exp(n * np.log(counted)).sum()) ** 2)
    return float(np.sqrt(4 * np.pi * np.mean(squares) * degree * (degree + 2)) / len(points))
