"""Compute the near-extremal systems in `assets/starts`: `python assets/make_starts.py [L ...]`."""

import sys
from pathlib import Path

import numpy as np

from solver.starts.determinant import maximise_determinant
from viewer.cli.terminal import progress_bar, say

TRIES_AND_STEPS = {10: (40, 200), 50: (1, 150), 96: (1, 45), 127: (1, 32)}


def make_start(degree: int) -> None:
    tries, steps = TRIES_AND_STEPS[degree]
    n_points = (degree + 1) ** 2
    with progress_bar() as progress:
        systems = [maximise_determinant(n_points, steps, progress, seed) for seed in range(tries)]
    points, log_determinant = max(systems, key=lambda system: system[1])
    path = Path(__file__).parent / "starts" / f"extremal-{n_points}.npy"
    np.save(path, points.astype(np.float32))
    say(f"{path.name}: log det G = {log_determinant:.2f}")


if __name__ == "__main__":
    for degree in map(int, sys.argv[1:]) if sys.argv[1:] else TRIES_AND_STEPS:
        make_start(degree)
