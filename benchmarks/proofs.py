"""Time, memory and radius of `tdesign prove`, as a whole process."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import PUBLISHED_DATA, WORK_AND_FIGURE, Row, run_tdesign, time_and_memory
from solver import Result, construct, lookup, write_points
from solver.support.wording import rounded_up

_PUBLISHED = (
    ("Hardin and Sloane's table", "formats/des.3.240.21.txt"),
    ("Womersley's table", "formats/sf050.01302"),
)


def measure() -> Iterator[Row]:
    yield WORK_AND_FIGURE
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "design.npy"
        for name, points in _own_designs():
            write_points(path, points)
            yield _row(name, path, *(["--with-weights"] if points.with_weights else []))
    for name, file in _PUBLISHED:
        yield _row(name, PUBLISHED_DATA / file)


def measure_largest() -> Iterator[Row]:
    """Minutes of work, so it is a part of its own."""
    yield WORK_AND_FIGURE
    path = PUBLISHED_DATA / "paper" / "t127N16384BB.mat"
    yield _row("Xiao and An's result", path, "--key", "XX", "-t", 127, runs=1)


def _own_designs() -> Iterator[tuple[str, Result]]:
    yield "`build 60`", construct(60)
    yield "`lookup 100`", lookup(100)
    yield "`lookup 131 --with-weights`", lookup(131, with_weights=True)


def _row(name: str, *words: object, runs: int = 3) -> Row:
    processes = [run_tdesign("prove", *words, "--json") for _ in range(runs)]
    fields = processes[0].fields
    if not fields["proved"]:
        raise RuntimeError(f"{name} was not proved: {fields['reason']}")
    size = f"t = {fields['degree']}, N = {fields['n_points']:,}"
    work = f"`prove` on {name}: {size}, {fields['symmetry']}"
    return work, f"{time_and_memory(processes)}, radius {rounded_up(fields['radius'])}"
