"""Our methods and library optimisers on the paper's largest problem, with and without weights."""

from collections.abc import Callable, Iterator
from functools import partial

from benchmarks import peers
from benchmarks.measuring import PUBLISHED_DATA, Row, spread
from solver import QuasiNewton, construct, read_points, sizes
from solver.methods.protocol import Method
from solver.numerics.sphere import Points

_DEGREE = 127
_MOST_SECONDS = 60


def measure() -> Iterator[Row]:
    start = read_points(PUBLISHED_DATA / "paper" / "md127.16384").points
    yield "Optimiser", "On the weighted cost", "On A itself"
    yield "`bb`", _cell(partial(_ours, "bb", start), 7), ""
    yield (
        "`qn`",
        _cell(partial(_ours, "qn", start), 7),
        _cell(partial(_ours, QuasiNewton(weighted=False), start), 3),
    )
    libraries = {
        "SciPy's L-BFGS-B": peers.scipy_lbfgs,
        "Pymanopt's conjugate gradients": peers.pymanopt_cg,
    }
    for name, peer in libraries.items():
        theirs = partial(_theirs, peer, start)
        yield name, _cell(partial(theirs, True), 7), _cell(partial(theirs, False), 3)


def _cell(solve: Callable[[], tuple[float, int, bool]], repeats: int) -> str:
    seconds, evaluations, arrived = zip(*(solve() for _ in range(repeats)), strict=True)
    cell = f"{spread(seconds, 's')}, {evaluations[0]:,} evaluations"
    return cell if all(arrived) else f"{cell}, stopped short"


def _ours(method: str | Method, start: Points) -> tuple[float, int, bool]:
    result = construct(_DEGREE, start=start, method=method)
    return result.seconds, result.evaluations, result.is_design


def _theirs(
    peer: Callable[[peers.Race, Points], None], start: Points, weighted: bool
) -> tuple[float, int, bool]:
    goal = sizes.default_tolerance(_DEGREE) ** 2
    race = peers.Race(_DEGREE, len(start), goal, _MOST_SECONDS, weighted=weighted).run(peer, start)
    return race.seconds, race.evaluations, race.arrived
