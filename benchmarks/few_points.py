"""`build` and `search` at the sizes of the published tables, each confirmed by `verify`."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks import peers
from benchmarks.measuring import Row, run_tdesign, spread
from solver import Verification, iterate, read_points, sizes, verify
from solver.symmetry.counting import Plan

_MOST_PEER_SECONDS = 60


def measure() -> Iterator[Row]:
    yield "Command", "The solve", "Mesh ratio", "SciPy's L-BFGS-B, weighted", "The same on A itself"
    for degree, n_points, repeats in ((49, 1300, 5), (100, 5200, 1)):
        words = "build", degree, "-n", n_points
        runs = [_run(*words) for _ in range(repeats)]
        yield (
            _command(*words),
            spread([seconds for seconds, _ in runs], "s"),
            f"{runs[0][1].geometry.mesh_ratio:.2f}",
            *(_peer(degree, n_points, weighted, repeats) for weighted in (True, False)),
        )


def measure_searches() -> Iterator[Row]:
    yield "Command", "Time", "N", "Symmetry", "Mesh ratio"
    searches = {
        (): (20, 50),
        ("--fewest",): (21, 60),
        ("--even",): (21, 60, 150),
        ("--with-weights",): (17, 41),
    }
    for arguments in ((t, *flags) for flags, degrees in searches.items() for t in degrees):
        seconds, found = _run("search", *arguments)
        figures = f"{found.n_points:,}", found.symmetry, f"{found.geometry.mesh_ratio:.2f}"
        yield _command("search", *arguments), spread([seconds], "s"), *figures


def _peer(degree: int, n_points: int, weighted: bool, repeats: int) -> str:
    start, goal = next(iterate(degree, n_points)).points, sizes.default_tolerance(degree) ** 2
    times = []
    for _ in range(repeats):
        race = peers.Race(
            degree, Plan.without_symmetry(n_points), goal, _MOST_PEER_SECONDS, weighted=weighted
        )
        if not race.run(peers.scipy_lbfgs, start).arrived:
            return f"stopped at {race.least**0.5:.0e} after {race.seconds:.0f} s"
        times.append(race.seconds)
    return spread(times, "s")


def _command(*words: object) -> str:
    return f"`{' '.join(map(str, words))}`"


def _run(*words: object) -> tuple[float, Verification]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "design.npy"
        fields = run_tdesign(*words, "-o", path, "--json").fields
        found = verify(
            read_points(path),
            fields["degree"],
            tolerance=fields["tolerance"],
            with_weights=fields["with_weights"],
        )
    if not found.is_rule:
        raise RuntimeError(f"{_command(*words)} gave no exact result.")
    return fields["seconds"], found
