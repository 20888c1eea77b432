"""Our methods and library optimisers, on the paper's largest problem and from a lattice."""

from collections.abc import Callable, Iterator
from functools import partial

from benchmarks import peers
from benchmarks.measuring import PUBLISHED_DATA, Row, spread
from solver import QuasiNewton, construct, iterate, read_points, sizes
from solver.methods.protocol import Method
from solver.numerics.sphere import Points
from solver.starts import icosahedral
from solver.symmetry.counting import Plan, plan_of_size

_MOST_SECONDS = 60

Solve = Callable[[], tuple[float, int, bool]]
"""Returns the seconds, the evaluations, and whether the tolerance was reached."""


def measure() -> Iterator[Row]:
    start = read_points(PUBLISHED_DATA / "paper" / "md127.16384").points
    paper = 127, Plan.without_symmetry(len(start)), start
    start = next(iterate(300, size="conditioned", start="icosahedral")).points
    lattice = 300, plan_of_size(icosahedral.GROUP, len(start)), start
    yield "Optimiser", "t = 127, on A itself", "On the weighted cost", "t = 300, from the lattice"
    for method in ("bb", "qn"):
        plain = partial(_ours, QuasiNewton(weighted=False), *paper)
        yield (
            f"`{method}`",
            _cell(plain, 3) if method == "qn" else "",
            *(_cell(partial(_ours, method, *problem), 7) for problem in (paper, lattice)),
        )
    libraries = {
        "SciPy's L-BFGS-B": peers.scipy_lbfgs,
        "Pymanopt's conjugate gradients": peers.pymanopt_cg,
    }
    for name, peer in libraries.items():
        yield (
            name,
            _cell(partial(_theirs, peer, False, *paper), 3),
            *(_cell(partial(_theirs, peer, True, *problem), 7) for problem in (paper, lattice)),
        )


def _cell(solve: Solve, repeats: int) -> str:
    seconds, evaluations, arrived = zip(*(solve() for _ in range(repeats)), strict=True)
    cell = f"{spread(seconds, 's')}, {evaluations[0]:,} evaluations"
    return cell if all(arrived) else f"{cell}, stopped short"


def _ours(method: str | Method, degree: int, plan: Plan, start: Points) -> tuple[float, int, bool]:
    result = construct(degree, start=start, method=method, symmetry=plan.group.name)
    return result.seconds, result.evaluations, result.is_design


def _theirs(
    peer: Callable[[peers.Race, Points], None],
    weighted: bool,
    degree: int,
    plan: Plan,
    start: Points,
) -> tuple[float, int, bool]:
    goal = sizes.default_tolerance(degree) ** 2
    race = peers.Race(degree, plan, goal, _MOST_SECONDS, weighted=weighted)
    race.run(peer, start[: plan.n_free])
    return race.seconds, race.evaluations, race.arrived
