"""The one loop that drives every method, for scripts, the command line and the page alike."""

import math
import time
from collections.abc import Generator, Iterator
from contextlib import suppress
from typing import Self

import numpy as np

from .advice import annotated, failure_note
from .cost.objective import DIRECT_SUM_TERMS, CostFunction, Evaluation, evaluate
from .cost.unknowns import Position, Unknowns, WeightedUnknowns
from .methods.protocol import Step
from .numerics.harmonics import FULL_ACCURACY
from .numerics.sphere import Points, lengths
from .problem import Problem
from .results import Iterate, Result, whole_weights
from .sizes import default_tolerance
from .support.errors import Cancelled
from .support.progress import Progress, silent
from .support.status import Status

_TRANSFORM_RESOLVES = 5e-13
"""Below this residual, the error of the fast spherical harmonic transform is significant."""
_SLOPE_TOO_SMALL_TO_FOLLOW = 1e-8
_SLOPE_NEAR_A_MINIMUM = 1e-3
"""A method that stops at a slope below this is at a local minimum; above it, precision ran out."""
_LEAST_GAIN = 0.9
"""A run has stalled if `patience` steps do not reduce its residual below this fraction."""

_States = Generator[tuple[Evaluation, Step | None], None, Status | None]


class Run:
    """An iterator of `Iterate`, the start first. Stop whenever you like and ask for `result()`.

    Attributes
    ----------
    degree, n_points : int
        t and N.
    method, start, symmetry : str
        Their names, with "auto" resolved.
    tolerance : float
        The bound on the residual sqrt(A).
    antipodal : bool
        Whether the symmetry includes the inversion.
    with_weights : bool
        Whether the weights move too.
    problem : Problem
        The request with every default settled. Its fields are internal.
    """

    def __init__(self, problem: Problem, progress: Progress = silent) -> None:
        self.degree = problem.degree
        self.n_points = problem.n_points
        self.method = problem.method.name
        self.start = problem.start
        self.tolerance = problem.tolerance
        self.symmetry = problem.group.name
        self.antipodal = problem.group.has_inversion
        self.with_weights = problem.plan.with_weights
        self.problem = problem
        self._progress = progress
        self._unknowns = Unknowns(problem.plan)
        self._last_whole: tuple[Position, Evaluation] | None = None
        self._functions: list[CostFunction] = []
        self._status: Status | None = None
        self._index = -1
        self._seconds = 0.0
        self._origin: Points | None = None
        self._best: tuple[float, Points] | None = None
        self._first_residual = 1.0
        self._objective_at_last_check = math.inf
        self._iterates = self._drive()

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Iterate:
        return next(self._iterates)

    @property
    def is_finished(self) -> bool:
        """Whether the run is known to have no further iterate."""
        return self._status is not None

    def finish(self) -> Result:
        """Take the remaining steps, or those until it is cancelled, and return the result."""
        with suppress(Cancelled):
            for _ in self:
                pass
        return self.result()

    def result(self) -> Result:
        """The best points so far, evaluated afresh. Its status is "cancelled" until the run ends.

        Raises `Cancelled` if the run was stopped before it had any points.
        """
        if self._best is None or self._origin is None:
            raise Cancelled("The run was stopped before it had a start.")
        problem, best = self.problem, self._best[1]
        final = self._evaluate_whole(best)
        points = np.array(final.points, order="C")
        if problem.given_points is None:
            moves = self._unknowns.moving(best) - self._unknowns.moving(self._origin)
        else:
            moves = points - problem.given_points
        named = problem.named_start
        result = Result(
            points=points,
            _weights=whole_weights(self._unknowns, best, problem.orbits),
            n_kept=problem.plan.n_kept,
            degree=problem.degree,
            status=self._status_at(final),
            objective=final.objective,
            gradient_norm=final.gradient_norm,
            tolerance=problem.tolerance,
            method=self.method,
            start=problem.start,
            start_is_shipped=bool(named and named.is_shipped(problem.n_points)),
            seed=problem.seed,
            antipodal=self.antipodal,
            symmetry=self.symmetry,
            iterations=max(0, self._index),
            evaluations=self._evaluations,
            seconds=self._seconds,
            largest_move=2 * math.asin(min(1.0, lengths(moves).max(initial=0) / 2)),
        )
        if problem.request is None:
            return result
        if result.status is Status.CANCELLED:  # The user stopped it, and needs no advice.
            return annotated(result, problem.request)
        notes = problem.notes if result.is_rule else [failure_note(result)]
        return annotated(result, problem.request, *notes)

    @property
    def _evaluations(self) -> int:
        return sum(function.evaluations for function in self._functions)

    def _status_at(self, final: Evaluation) -> Status:
        """Return the result's status. It is STATIONARY only if `final` itself passes that test."""
        if self._status in (None, Status.CONVERGED):
            return self._status or Status.CANCELLED
        if final.is_stationary and final.residual > self._rounding_level:
            return Status.STATIONARY
        return Status.STALLED if self._status is Status.STATIONARY else self._status

    @property
    def _rounding_level(self) -> float:
        """The residual below which the Weyl sums may be pure rounding error."""
        return default_tolerance(self.degree)

    def _drive(self) -> Iterator[Iterate]:
        self._origin = self._starting_position()
        resumed = time.perf_counter()
        for current, step in self._states(self._origin):
            self._index += 1
            if self._best is None or current.objective < self._best[0]:
                self._best = current.objective, current.position
            self._status = self._reason_to_stop(current)
            self._seconds += time.perf_counter() - resumed
            self._report()
            yield Iterate(
                self._index, step, self._evaluations, self._seconds, current, self.problem.orbits
            )
            if self._status:
                return
            resumed = time.perf_counter()
        self._seconds += time.perf_counter() - resumed

    def _states(self, start: Position) -> Iterator[tuple[Evaluation, Step | None]]:
        """Yield the start and the method's steps. If the steps run out, set the status."""
        weighted = self.problem.method.weights_degrees
        current = self._evaluate_anew(start, weighted)
        self._first_residual = current.residual
        yield current, None
        cause = yield from self._steps_from(current)
        assert self._best is not None
        if weighted and cause is None:
            # A local minimum of the weighted cost is seldom one of the plain cost A, so use A.
            cause = yield from self._steps_from(self._evaluate_anew(self._best[1], weighted=False))
        if math.sqrt(self._best[0]) <= self._rounding_level:
            cause = Status.PRECISION_EXHAUSTED
        self._status = cause or Status.STALLED

    def _steps_from(self, current: Evaluation) -> _States:
        """Yield the method's steps. Return why they ended, or None at a local minimum."""
        steps = self.problem.method.steps(current, self._report)
        try:
            while np.isfinite((found := next(steps))[0].objective):
                current = found[0]
                yield found
        except StopIteration as end:
            cause: Status | None = end.value
            if cause is None and current.slope > _SLOPE_NEAR_A_MINIMUM:
                return Status.PRECISION_EXHAUSTED
            return cause
        return Status.PRECISION_EXHAUSTED  # The step overflowed.

    def _evaluate_anew(self, position: Position, weighted: bool) -> Evaluation:
        function = (CostFunction.balanced if weighted else CostFunction)(
            self.degree,
            self._unknowns,
            direct=self.tolerance < _TRANSFORM_RESOLVES
            and self.n_points * self.degree**2 <= DIRECT_SUM_TERMS,
            threads=self.problem.threads,
        )
        self._functions.append(function)
        return function(position)

    def _starting_position(self) -> Position:
        """Return the starting position. If the weights can move, also replace `self._unknowns`."""
        problem, plan, orbits = self.problem, self.problem.plan, self.problem.orbits
        if problem.given_points is not None:
            moving, given = orbits.moving(problem.given_points), problem.given_weights
            weights = None if given is None else orbits.orbit_means(given)
        else:
            assert problem.named_start
            moving, weights = problem.named_start.make(
                self.degree, plan, problem.seed, self._progress
            )
            moving = problem.method.oriented(moving, plan)
        if plan.with_weights:
            weights = np.ones(plan.n_orbits) if weights is None else weights
            self._unknowns = WeightedUnknowns.balanced(plan, weights, self.degree)
        return self._unknowns.position(moving)

    def _reason_to_stop(self, current: Evaluation) -> Status | None:
        if current.residual <= self.tolerance and self._is_confirmed(current):
            self._best = current.objective, current.position
            return Status.CONVERGED
        if current.slope < _SLOPE_TOO_SMALL_TO_FOLLOW and (
            current.gradient_norm <= _SLOPE_TOO_SMALL_TO_FOLLOW * current.residual
        ):
            is_rounding = current.residual <= self._rounding_level
            return Status.PRECISION_EXHAUSTED if is_rounding else Status.STATIONARY
        if self._has_stalled():
            return Status.STALLED
        if self._index >= self.problem.max_iterations:
            return Status.OUT_OF_ITERATIONS
        return None

    def _has_stalled(self) -> bool:
        assert self._best is not None
        if not self.problem.patience or self._index % self.problem.patience:
            return False
        before, self._objective_at_last_check = self._objective_at_last_check, self._best[0]
        return self._best[0] > _LEAST_GAIN**2 * before

    def _is_confirmed(self, current: Evaluation) -> bool:
        """Whether the residual at full accuracy is <= 0.99 * tolerance, so that `verify` agrees.

        Rotating a point adds rounding error, so a symmetric set is evaluated at all N points.
        """
        is_cheap = self.n_points * self.degree**2 <= DIRECT_SUM_TERMS / 10
        if current.sums_accuracy > FULL_ACCURACY or is_cheap or self.problem.group.order > 1:
            residual = self._evaluate_whole(current.position).residual
        else:
            residual = current.residual
        return residual <= 0.99 * self.tolerance

    def _evaluate_whole(self, position: Position) -> Evaluation:
        """Evaluate all N points. The value is cached, so `result` reuses the convergence check."""
        if self._last_whole is None or self._last_whole[0] is not position:
            self._last_whole, orbits = None, self.problem.orbits  # Free the old evaluation first.
            points = np.asfortranarray(orbits.whole(self._unknowns.moving(position)))
            weights = whole_weights(self._unknowns, position, orbits)
            self._last_whole = position, evaluate(points, self.degree, weights)
        return self._last_whole[1]

    def _report(self) -> None:
        assert self._best is not None
        residual = max(np.sqrt(self._best[0]), self.tolerance)
        distance = np.log(max(self._first_residual, 2 * self.tolerance) / self.tolerance)
        self._progress(
            f"Iteration {self._index:,}, residual {np.sqrt(self._best[0]):.1e}",
            float(1 - np.log(residual / self.tolerance) / distance),
        )
