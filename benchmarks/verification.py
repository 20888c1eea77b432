"""Time and memory of `tdesign verify`, as a whole process on text files of real designs."""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from solver import construct, write_points

# Degree, points, the tolerance that they are built to, and the target.
_CASES = (
    (200, 21_000, 1e-6, "≤ 3 s"),
    (1000, 1_004_004, 1e-6, "≤ 60 s, ≤ 2000 MB"),
)


def measure() -> list[tuple[str, str, str]]:
    """Rows of (work, measured, target)."""
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "design.txt"
        for degree, n_points, tolerance, target in _CASES:
            write_points(path, construct(degree, n_points, tolerance=tolerance))
            strength, seconds, peak_bytes = _verify(path)
            if strength != degree:
                raise RuntimeError(f"verify found strength {strength} in a {degree}-design")
            work = f"`verify` finds t = {degree} in {n_points:,} points of text, whole process"
            rows.append((work, f"{seconds:.1f} s, {peak_bytes / 1e6:.0f} MB", target))
    return rows


def _verify(path: Path) -> tuple[int, float, int]:
    """The strength found, the time taken and the most memory seen in use."""
    command = [sys.executable, "-m", "viewer.cli", "verify", str(path), "--json"]
    began, peak_bytes = time.perf_counter(), 0
    # A file, because a pipe that nobody reads would fill and hold the process up.
    with tempfile.TemporaryFile() as output, subprocess.Popen(command, stdout=output) as child:
        watched = psutil.Process(child.pid)
        while child.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak_bytes = max(peak_bytes, watched.memory_info().rss)
            time.sleep(0.01)
        seconds = time.perf_counter() - began
        output.seek(0)
        return json.load(output)["strength"], seconds, peak_bytes


if __name__ == "__main__":
    for row in measure():
        print(" | ".join(row))
