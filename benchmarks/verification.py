"""Time and memory of `tdesign verify`, as a whole process on text files of real designs."""

import tempfile
from pathlib import Path

from benchmarks.measuring import Row, run_tdesign
from solver import construct, write_points

# Degree, points, the tolerance that they are built to, and the target.
_CASES = (
    (200, 21_000, 1e-6, "≤ 3 s"),
    (1000, 1_004_004, 1e-6, "≤ 60 s, ≤ 2000 MB"),
)


def measure() -> list[Row]:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "design.txt"
        for degree, n_points, tolerance, target in _CASES:
            write_points(path, construct(degree, n_points, tolerance=tolerance))
            process = run_tdesign("verify", path, "--json")
            strength = process.fields["strength"]
            if strength != degree:
                raise RuntimeError(f"verify found strength {strength} in a {degree}-design")
            work = f"`verify` finds t = {degree} in {n_points:,} points of text, whole process"
            rows.append(
                (work, f"{process.seconds:.1f} s, {process.peak_bytes / 1e6:.0f} MB", target)
            )
    return rows
