"""An `Attempt` is one run of a search, from one start. It is computed in segments of steps.

Between segments the search reports and saves, and a lost worker costs only one segment. A segment
is a number of steps, not of seconds, so that an attempt ends at the same points on any worker.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..methods.newton import Schedule
from ..numerics.dense import blas_threads
from ..problem import Problem
from ..results import Result
from ..run import Run
from ..starts import lattices
from ..starts.icosahedral import lattices_of_size
from ..starts.named import NamedStart, Start, orbit_lattice, relaxed
from ..support.progress import Progress, silent
from ..support.status import Status
from ..symmetry.counting import Plan
from ..verification import mesh_ratio

_SECONDS_PER_SEGMENT = 2.0
_PATIENCES_PER_START = 3
"""An attempt typically takes this many times `Problem.patience` steps, even if it fails."""
_DISTURBED_LATTICES = 2
_SPREADING_STEPS = 40


@dataclass(frozen=True)
class Candidate:
    """An orbit layout (a group and an N) for a search to try, and the kind of start to use."""

    plan: Plan
    on_lattice: bool = False
    """Whether the starts are icosahedral lattices, and not disordered spirals."""

    @property
    def most_starts(self) -> float:
        """How many different starts are worth making."""
        if not self.plan.n_free:
            return 1
        if self.on_lattice:
            return len(lattices_of_size(self.plan.n_points)) + _DISTURBED_LATTICES
        return math.inf


@dataclass(frozen=True, eq=False)
class Attempt:
    """One run of a search, with its state after the latest segment of steps."""

    number: int
    candidate: Candidate
    problem: Problem
    """The next segment runs this problem."""
    result: Result | None = None
    mesh_ratio: float = math.inf
    """Infinite unless the run has converged."""

    @property
    def plan(self) -> Plan:
        return self.candidate.plan

    @property
    def has_converged(self) -> bool:
        return self.result is not None and self.result.is_rule

    @property
    def is_over(self) -> bool:
        return self.result is not None and self.result.status is not Status.OUT_OF_ITERATIONS

    @property
    def unevenness(self) -> float:
        """A design's mesh ratio, or a rule's mean weight over its least. Lower is better."""
        if self.result and self.result.with_weights and self.has_converged:
            return 1 / max(self.result.least_weight, 1e-300)
        return self.mesh_ratio


@dataclass(frozen=True)
class Disordered(NamedStart):
    """A slightly disordered spiral. It gives far more evenly spaced designs than random points."""

    name = label = "search"
    entropy: tuple[int, ...]
    index: int
    is_spread: bool
    """Whether a few steps first spread the start out, which gives a more evenly spaced design."""

    def make(self, degree: int, plan: Plan, seed: int, progress: Progress) -> Start:
        rng = np.random.default_rng([*self.entropy, self.index])
        lattice = lattices.spiral if self.index % 2 else lattices.fibonacci
        # Small lattices lead to the same few minima unless they are perturbed more.
        most = 0.12 if plan.n_free >= 100 else 0.3 if plan.n_free > 40 else 0.6
        disorder = rng.uniform(0.02, most) + (0.15 if plan.with_weights else 0)
        moving = lattices.perturbed(orbit_lattice(lattice, plan, rng), disorder, rng, plan.n_points)
        if self.is_spread:
            # Minimising the cost at a degree far too high for N points makes the points repel.
            higher = max(round(1.5 * degree) + 2, round(1.9 * math.sqrt(plan.n_points)))
            moving = relaxed(moving, plan, higher, _SPREADING_STEPS, progress)
        return Start(moving)


def as_attempt(problem: Problem) -> Problem:
    """Adapt a Newton problem for a search: it uses one thread, and stops when it stalls."""
    patience = _patience(Schedule.for_size(problem.degree, problem.plan))
    return replace(problem, start="search", threads=1, patience=patience, request=None)


def start_seconds(degree: int, plan: Plan) -> float:
    """Estimate the seconds that one run of a search takes on one core."""
    schedule = Schedule.for_size(degree, plan)
    dense_steps = _patience(schedule) - schedule.trial_steps
    return _PATIENCES_PER_START * dense_steps * schedule.seconds_per_step


def run_segment(attempt: Attempt, progress: Progress = silent) -> Attempt:
    """Run the attempt's next segment, about two seconds of steps, and return its new state."""
    problem, before = attempt.problem, attempt.result
    assert problem.patience
    seconds_per_patience = start_seconds(problem.degree, attempt.plan) / _PATIENCES_PER_START
    steps = problem.patience * math.ceil(_SECONDS_PER_SEGMENT / seconds_per_patience)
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
    """Return the attempt with this result and, if it has converged, its mesh ratio."""
    ratio = mesh_ratio(result.points) if result.is_rule else math.inf
    weights = result.weights if result.with_weights else None
    following = replace(attempt.problem, given_points=result.points, given_weights=weights)
    return replace(attempt, problem=following, result=result, mesh_ratio=ratio)


def _patience(schedule: Schedule) -> int:
    return schedule.trial_steps + max(60, 4 * schedule.steps_per_factor)
