"""One start of a search, and the segments in which a worker takes it to its end.

Between segments the search reports and saves, and a lost worker costs only one segment. A segment
is a number of steps, not of seconds, so that a start ends at the same points on any worker.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..methods.newton import Newton, Schedule
from ..numerics.dense import blas_threads
from ..numerics.sphere import Points
from ..problem import DEFAULT_MAX_ITERATIONS, Problem
from ..results import Result
from ..run import Run
from ..starts import lattices
from ..starts.named import orbit_lattice
from ..status import Status
from ..support.progress import Progress, silent
from ..symmetry.counting import Plan
from ..symmetry.orbits import Orbits
from ..verification import mesh_ratio

_SECONDS_A_SEGMENT = 2.0
_PATIENCES_A_START = 3
"""A start typically runs for this many times its patience, whether or not it succeeds."""


@dataclass(frozen=True, eq=False)
class Attempt:
    """One start, as far as it has come."""

    number: int
    problem: Problem
    """The next segment begins at this problem's given points."""
    result: Result | None = None
    mesh_ratio: float = math.inf
    """Infinite unless the points are a design."""

    @property
    def plan(self) -> Plan:
        return self.problem.orbits.plan

    @property
    def is_design(self) -> bool:
        return self.result is not None and self.result.is_design

    @property
    def is_over(self) -> bool:
        return self.result is not None and self.result.status is not Status.OUT_OF_ITERATIONS

    @property
    def merit(self) -> tuple[float, float, int]:
        """The rank of this start; lower is better. Its number breaks ties, so timing cannot."""
        if self.is_design:
            return self.plan.n_points, self.mesh_ratio, self.number
        return math.inf, self.result.residual if self.result else math.inf, self.number


def fresh_problem(
    degree: int, plan: Plan, tolerance: float, entropy: list[int], index: int
) -> Problem:
    """Make the plan's start with this index, which is a lattice with a little disorder.

    Such a start leads to a far more even design than random points do.
    """
    rng = np.random.default_rng([*entropy, index])
    lattice = lattices.spiral if index % 2 else lattices.fibonacci
    # Small lattices lead to the same few minima unless they are shaken harder.
    disorder = rng.uniform(0.02, 0.12 if plan.n_free >= 100 else 0.3 if plan.n_free > 40 else 0.6)
    moving = lattices.perturbed(orbit_lattice(lattice, plan, rng), disorder, rng, plan.n_points)
    orbits = Orbits(plan)
    return search_problem(degree, orbits, orbits.whole(moving), tolerance, entropy[0])


def search_problem(
    degree: int, orbits: Orbits, points: Points, tolerance: float, seed: int
) -> Problem:
    """Pose a run of Newton's method on one thread, which gives up by itself when it stalls."""
    return Problem(
        degree=degree,
        orbits=orbits,
        method=Newton(),
        start="search",
        given_points=points,
        seed=seed,
        tolerance=tolerance,
        max_iterations=DEFAULT_MAX_ITERATIONS,
        threads=1,
        patience=_patience(Schedule.for_size(degree, orbits.plan)),
    )


def start_seconds(degree: int, plan: Plan) -> float:
    """An estimate of what one start takes on one core."""
    schedule = Schedule.for_size(degree, plan)
    dense_steps = _patience(schedule) - schedule.trial_steps
    return _PATIENCES_A_START * dense_steps * schedule.seconds_a_step


def run_segment(attempt: Attempt, progress: Progress = silent) -> Attempt:
    """Take a start one segment further."""
    problem, before = attempt.problem, attempt.result
    assert problem.patience
    seconds_a_patience = start_seconds(problem.degree, attempt.plan) / _PATIENCES_A_START
    steps = problem.patience * math.ceil(_SECONDS_A_SEGMENT / seconds_a_patience)
    with blas_threads(1):
        result = Run(replace(problem, max_iterations=steps), progress).finish()
    if before:
        result = replace(
            result,
            iterations=before.iterations + result.iterations,
            evaluations=before.evaluations + result.evaluations,
            seconds=before.seconds + result.seconds,
        )
    return concluded(attempt, result)


def concluded(attempt: Attempt, result: Result) -> Attempt:
    """Return the attempt with this result and, for a design, its mesh ratio."""
    ratio = mesh_ratio(result.points) if result.is_design else math.inf
    return Attempt(
        attempt.number, replace(attempt.problem, given_points=result.points), result, ratio
    )


def _patience(schedule: Schedule) -> int:
    return schedule.trial_steps + max(60, 4 * schedule.steps_a_factor)
