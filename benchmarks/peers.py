"""What a capable user would write: library optimisers, with all the help that our methods have.

That is the same transforms and threads, no more accuracy than each step needs, the weighted
cost and any symmetry.
"""

import time
from collections.abc import Callable
from contextlib import suppress

import numpy as np
import pymanopt
from scipy.optimize import minimize

from solver.cost.objective import CostFunction, Evaluation, evaluate
from solver.cost.unknowns import Unknowns
from solver.numerics.dense import blas_threads
from solver.numerics.sphere import Floats, Points, lengths
from solver.symmetry.counting import Plan
from solver.symmetry.orbits import Orbits


class _Finished(Exception):
    pass


class Race:
    """Counts and times a peer's evaluations, and stops it at the goal or the time limit."""

    def __init__(
        self, degree: int, plan: Plan, goal: float, most_seconds: float, *, weighted: bool
    ) -> None:
        self._function = (CostFunction.balanced if weighted else CostFunction)(
            degree, Unknowns(plan)
        )
        self._goal, self._most_seconds = goal, most_seconds
        self._last: Evaluation | None = None
        self._last_with_gradient: Evaluation | None = None
        self._began = time.perf_counter()
        self.least = np.inf
        self.seconds = 0.0

    @property
    def evaluations(self) -> int:
        return self._function.evaluations

    @property
    def arrived(self) -> bool:
        return self.least <= self._goal

    def evaluate(self, points: Points) -> Evaluation:
        """Value and gradient at the same points share their Weyl sums."""
        if self._last is None or not np.array_equal(points, self._last.points):
            self._last = self._function(np.array(points, order="F"), self._last_with_gradient)
            self.least = min(self.least, self._last.objective)
            self.seconds = time.perf_counter() - self._began
            if self.arrived or self.seconds > self._most_seconds:
                raise _Finished
        return self._last

    def gradient(self, points: Points) -> Floats:
        self._last_with_gradient = self.evaluate(points)
        return self._last_with_gradient.cost_gradient

    def run(self, peer: Callable[["Race", Points], None], start: Points) -> "Race":
        # One BLAS thread is to the peers' advantage.
        with blas_threads(1), suppress(_Finished):
            self._began = time.perf_counter()
            peer(self, start)
        if self.arrived and self._last:
            # Our runs confirm a design at all its points, so the peers' time includes that too.
            began, function = time.perf_counter(), self._function
            whole = np.asfortranarray(Orbits(function.plan).whole(self._last.points))
            self.least = evaluate(whole, function.degree).objective
            self.seconds += time.perf_counter() - began
        return self


def scipy_lbfgs(race: Race, start: Points) -> None:
    def value_and_gradient(flat: Floats) -> tuple[float, Floats]:
        vectors = flat.reshape(-1, 3)
        radii = lengths(vectors)[:, None]
        points = vectors / radii
        return race.evaluate(points).cost, (race.gradient(points) / radii).ravel()

    options = {"maxiter": 10**7, "maxfun": 10**7, "ftol": 0, "gtol": 0}
    minimize(value_and_gradient, start.ravel(), jac=True, method="L-BFGS-B", options=options)


def pymanopt_cg(race: Race, start: Points) -> None:
    manifold = pymanopt.manifolds.Oblique(3, len(start))
    on_manifold = pymanopt.function.numpy(manifold)
    problem = pymanopt.Problem(
        manifold,
        on_manifold(lambda x: race.evaluate(x.T).cost),
        riemannian_gradient=on_manifold(lambda x: race.gradient(x.T).T),
    )
    pymanopt.optimizers.ConjugateGradient(
        max_iterations=10**7,
        max_cost_evaluations=10**7,
        min_gradient_norm=0,
        min_step_size=0,
        verbosity=0,
    ).run(problem, initial_point=start.T.copy())
