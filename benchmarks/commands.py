"""Time and memory of everyday commands, as whole processes."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import (
    WORK_AND_FIGURE,
    Row,
    run_python,
    run_tdesign,
    spread,
    time_and_memory,
)
from solver import construct, read_points, write_points

_COMMANDS = {
    "get 999 --even": 3,
    "build 127": 7,
    "build 1000 --with-weights": 3,
    "build 2000 --with-weights": 1,
}


def measure() -> Iterator[Row]:
    yield WORK_AND_FIGURE
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "design.npy"
        ratios = [
            run_tdesign("get", 100, "-o", path).seconds / run_python("-c", "import numpy").seconds
            for _ in range(15)
        ]
        yield "`get 100`, against starting Python and importing NumPy", spread(ratios, "times")
        for command, repeats in _COMMANDS.items():
            runs = [run_tdesign(*command.split(), "-o", path) for _ in range(repeats)]
            yield f"`{command}`: {len(read_points(path)):,} points", time_and_memory(runs)
        path, design = path.with_suffix(".txt"), construct(1000, tolerance=1e-6)
        write_points(path, design)
        runs = [run_tdesign("verify", path, "--json") for _ in range(3)]
        if (strength := runs[0].fields["strength"]) != 1000:
            raise RuntimeError(f"verify found the strength {strength} in a 1000-design.")
        yield (
            f"`verify` finds t = 1000 in {design.n_points:,} points of text",
            time_and_memory(runs),
        )
