"""`build` and `search` at the sizes of the published tables, each confirmed by `verify`."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks import peers
from benchmarks.measuring import Process, Row, run_tdesign
from benchmarks.solving import PAPER_DATA
from solver import iterate, read_points, sizes, verify


def measure() -> Iterator[Row]:
    for degree, n_points, seconds in ((49, 1300, 2), (100, 5200, 15), (200, 21000, 40)):
        process, outcome = _run("build", degree, "-n", n_points)
        yield f"`build {degree} -n {n_points}`", outcome, f"≤ {seconds} s, mesh ratio ≤ 2.25"
        start = next(iterate(degree, n_points)).points
        goal = sizes.default_tolerance(degree) ** 2
        race = peers.Race(degree, goal, 3 * process.seconds).run(peers.scipy_lbfgs, start)
        reached = f"residual {race.least**0.5:.0e} after {race.seconds:.0f} s"
        yield "SciPy L-BFGS-B on the unweighted A, given up to three times as long", reached, ""


def measure_searches() -> Iterator[Row]:
    table, theirs = PAPER_DATA.parent / "womersley-geometry.tsv", {}
    if table.exists():
        theirs = dict(np.loadtxt(table, skiprows=1, usecols=(0, 4)))
    for degree in (*range(2, 31), 50):
        target = "≤ 60 s, mesh ratio ≤ 1.85" if degree <= 30 else "≤ 600 s"
        beside = f"; Womersley {theirs[degree]:.3f}" if theirs else ""
        yield f"`search {degree}`", _run("search", degree)[1] + beside, target
    for degree, *options, target in (
        (5, "-n", "12", "found"),
        (7, "-n", "24", "found"),
        (9, "-n", "48", "found"),
        (100, "-n", "5200", "≤ 300 s, mesh ratio ≤ 1.8"),
        (101, "--antipodal", "≤ 600 s"),
    ):
        outcome = _run("search", int(str(degree)), *options)[1]
        yield f"`search {degree} {' '.join(map(str, options))}`", outcome, str(target)


def _run(command: str, degree: int, *options: object) -> tuple[Process, str]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "design.npy"
        process = run_tdesign(command, degree, *options, "-o", path, "--json")
        if not path.exists():
            return process, f"NOT FOUND in {process.seconds:.1f} s"
        found = verify(read_points(path), degree, tolerance=sizes.default_tolerance(degree))
    outcome = (
        f"N = {found.n_points}, {process.seconds:.1f} s, mesh ratio {found.geometry.mesh_ratio:.3f}"
    )
    return process, outcome if found.is_design else f"{outcome}, NOT CONFIRMED"
