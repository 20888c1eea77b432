"""The singular values of the paper's largest result, beside those that its authors computed."""

from collections.abc import Iterator

import numpy as np
from scipy.io import loadmat

from benchmarks.measuring import (
    PUBLISHED_DATA,
    WORK_AND_FIGURE,
    Row,
    seconds_of,
    spread,
)
from solver.verification.spectrum import compute_spectrum


def measure() -> Iterator[Row]:
    yield WORK_AND_FIGURE
    stored = loadmat(PUBLISHED_DATA / "paper" / "t127N16384BB.mat")
    points, theirs = stored["XX"].T, np.sort(stored["svdY"].ravel())[::-1]
    found = compute_spectrum(points, 127)
    seconds = [seconds_of(lambda: compute_spectrum(points, 127)) for _ in range(3)]
    yield "The spectrum of Xiao and An's 16,384 points", spread(seconds, "s")
    yield "Its σ_min, and theirs", f"{found.sigma_min:.7f}, {theirs[-1]:.7f}"
    errors = np.abs(found.values / theirs - 1)[163:-163]
    yield "Its estimated curve against theirs, 1st to 99th percentile", f"within {errors.max():.1%}"
