"""Time, memory and radius of `tdesign prove`, as a whole process."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import PUBLISHED_DATA, WORK_AND_FIGURE, Row, run_tdesign, time_and_memory
from solver import construct, lookup, write_points
from solver.numerics.sphere import Points
from solver.support.wording import rounded_up
from solver.symmetry.groups import group_named

_PUBLISHED = (
    ("Hardin and Sloane's table", "formats/des.3.240.21.txt"),
    ("Womersley's antipodal table", "formats/std021.mat"),
    ("Womersley's table", "formats/sf050.01302"),
)


def measure() -> Iterator[Row]:
    yield WORK_AND_FIGURE
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "design.npy"
        for name, points in _own_designs():
            write_points(path, points)
            yield _row(name, path)
    for name, file in _PUBLISHED:
        yield _row(name, PUBLISHED_DATA / file)


def measure_largest() -> Iterator[Row]:
    """Minutes of work, so it is a part of its own."""
    yield WORK_AND_FIGURE
    path = PUBLISHED_DATA / "paper" / "t127N16384BB.mat"
    yield _row("Xiao and An's result", path, "--key", "XX", "-t", 127, runs=1)


def _own_designs() -> Iterator[tuple[str, Points]]:
    for name, group in (("tetrahedron", "T"), ("octahedron", "O"), ("icosahedron", "I")):
        yield f"the {name}", group_named(group).fixed_orbits[0]
    for degree in (33, 60):
        yield f"`build {degree}`", construct(degree).points
    yield "`lookup 100`", lookup(100).points


def _row(name: str, *words: object, runs: int = 5) -> Row:
    processes = [run_tdesign("prove", *words, "--json") for _ in range(runs)]
    fields = processes[0].fields
    if not fields["proved"]:
        raise RuntimeError(f"{name} was not proved: {fields['reason']}")
    size = f"t = {fields['degree']}, N = {fields['n_points']:,}"
    work = f"`prove` on {name}: {size}, {fields['symmetry']}"
    return work, f"{time_and_memory(processes)}, radius {rounded_up(fields['radius'])}"
