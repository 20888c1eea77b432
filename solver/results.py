"""What a run returns: its iterates, and its result with the reason that it ended."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from .extras import NO_EXTRAS, Extras
from .numerics.sphere import Floats, Points
from .support.display import Displayed, a_rule_or_design
from .support.lazy import lazy
from .support.status import Status
from .support.wording import counted
from .symmetry.orbits import Orbits

if TYPE_CHECKING:  # `lookup` returns a result, and must not load the solver itself.
    from .cost.objective import Evaluation
    from .cost.unknowns import Position, Unknowns
    from .methods.protocol import Step


def whole_weights(unknowns: "Unknowns", position: "Position", orbits: Orbits) -> Floats | None:
    """Return the weights of all N points, with the sum 4 pi, or None if the weights are fixed."""
    by_orbit = unknowns.weights(position)
    if by_orbit is None:
        return None
    return by_orbit[orbits.orbit_numbers()] * (4 * np.pi / orbits.plan.n_points)


def own_or_equal_weights(weights: Floats | None, n_points: int) -> Floats:
    return np.full(n_points, 4 * np.pi / n_points) if weights is None else weights


@dataclass(frozen=True, eq=False)
class Iterate:
    """One state of a run.

    Attributes
    ----------
    index : int
        0 for the start.
    step : Step or None
        How this state was reached; None for the start.
    evaluations : int
        The number of evaluations of the objective so far.
    seconds : float
        Time in the solver so far, excluding making the start and any pause between iterates.
    """

    index: int
    step: "Step | None"
    evaluations: int
    seconds: float
    _evaluation: "Evaluation" = field(repr=False)
    _orbits: Orbits = field(repr=False)

    @lazy
    def points(self) -> Points:
        """Unit vectors, shape (N, 3). Read-only, because the solver's next step uses this array."""
        points = self._orbits.whole(self._evaluation.unknowns.moving(self._evaluation.position))
        points.flags.writeable = False
        return points

    @lazy
    def weights(self) -> Floats:
        """The weight of each point, with the sum 4 pi. They are equal unless `with_weights`."""
        unknowns, position = self._evaluation.unknowns, self._evaluation.position
        return own_or_equal_weights(
            whole_weights(unknowns, position, self._orbits), self._orbits.plan.n_points
        )

    @property
    def objective(self) -> float:
        """The cost A_{N,t}. For a large set far from convergence, it has about four digits."""
        return self._evaluation.objective

    @property
    def residual(self) -> float:
        """The square root of the cost A."""
        return self._evaluation.residual

    def gradient(self) -> Floats:
        """The gradient of the cost A, shape (N, 3), per radian. It takes one harmonic transform."""
        at_moving = self._evaluation.unknowns.moving(self._evaluation.gradient())
        return self._orbits.whole_vectors(at_moving / self._group_order)

    @property
    def gradient_norm(self) -> float:
        """The 2-norm of the cost's gradient. The first use takes one harmonic transform."""
        return self._evaluation.gradient_norm / math.sqrt(self._group_order)

    @property
    def _group_order(self) -> int:
        """The factor by which the solver's per-orbit gradient exceeds the per-point gradient."""
        return self._orbits.plan.group.order

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Unpickle. An iterate from release 1.1 lacks `position`, so it is evaluated again."""
        from .cost.objective import CostFunction
        from .cost.unknowns import Unknowns

        vars(self).update(state)
        if not hasattr(old := self._evaluation, "position"):
            function = CostFunction(old.function.degree, Unknowns(self._orbits.plan))
            vars(self)["_evaluation"] = function(old.points)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Result(Displayed):
    """The best points of a run, with figures that were computed for exactly those points.

    Attributes
    ----------
    points : ndarray, shape (N, 3)
        Unit vectors.
    degree : int
        The degree t that was asked for.
    status : Status
        Why the run ended.
    objective, gradient_norm : float
        The squared integration error A_{N,t}, and the 2-norm of its gradient.
    tolerance : float
        The largest residual sqrt(A) that counts as a design.
    method, start : str
        Their names, with "auto" resolved. A start from a file has the file's name.
    start_is_shipped : bool
        Whether the start came with tdesign, so that the solver had only to finish it.
    seed : int
        The random seed of the start.
    antipodal : bool
        Whether the symmetry includes the inversion.
    symmetry : str
        The group that was imposed, "C1" for none. The points may have more.
    iterations, evaluations : int
        Steps taken, and evaluations of the objective.
    seconds : float
        Time in the solver, without making the start.
    largest_move : float
        The farthest that any point is from where it started, in radians.
    n_kept : int
        How many of the leading points are the user's fixed points (`keep`).
    notes : tuple of str
        Why the points fall short of the request, if they do, and what would give better ones.
    extras : mapping of str to ndarray, shape (N,)
        The further columns of the kept points or of the start, as in `PointSet`.
    source : {"build", "search", "catalogue"}
        Whether the points come from one run, from a search, or from the catalogue.
    """

    points: Points = field(repr=False)
    degree: int
    status: Status
    objective: float
    gradient_norm: float
    tolerance: float
    method: str
    start: str
    start_is_shipped: bool = False
    seed: int
    antipodal: bool
    symmetry: str = "C1"
    iterations: int
    evaluations: int
    seconds: float
    largest_move: float
    n_kept: int = 0
    notes: tuple[str, ...] = ()
    extras: Extras = NO_EXTRAS
    source: ClassVar[str] = "build"
    _weights: Floats | None = field(default=None, repr=False)
    _request: str = field(default="", repr=False)
    """The arguments for continuing the run, as a JSON object. An unfinished file stores them."""

    @property
    def weights(self) -> Floats:
        """The weight of each point, shape (N,), with the sum 4 pi. A design's are equal."""
        return own_or_equal_weights(self._weights, self.n_points)

    @property
    def with_weights(self) -> bool:
        """Whether the weights were unknowns too, so that the result is a rule and not a design."""
        return self._weights is not None

    @property
    def least_weight(self) -> float:
        """The least weight as a share of the mean weight; 1 for a design."""
        return 1.0 if self._weights is None else float(self._weights.min() / self._weights.mean())

    @property
    def n_points(self) -> int:
        """The number of points N."""
        return len(self.points)

    @property
    def residual(self) -> float:
        """The square root of the cost A."""
        return math.sqrt(self.objective)

    @property
    def is_rule(self) -> bool:
        """Whether the points with their `weights` have a residual within the tolerance."""
        return self.status is Status.CONVERGED

    @property
    def is_design(self) -> bool:
        """Whether the residual is within the tolerance and the weights are equal."""
        return self.is_rule and not self.with_weights

    def _headline(self) -> str:
        design = a_rule_or_design(self.degree, self.with_weights)
        design = design if self.is_rule else f"not {design}"
        return f"{self.n_points:,} points, {design} ({self.status.replace('_', ' ')})"

    def _rows(self) -> list[tuple[str, str]]:
        return [*self.figures(), *(("Note", note) for note in self.notes)]

    def figures(self) -> list[tuple[str, str]]:
        """Return labels and figures for a report."""
        rows = [("Residual", f"{self.residual:.2e} (tolerance {self.tolerance:.2e})")]
        if self.symmetry != "C1":
            rows.append(("Symmetry", self.symmetry))
        if self.with_weights:
            rows.append(("Least weight", f"{self.least_weight:.3f} of the mean"))
        if self.n_kept:
            rows.append(("Kept", f"{self.n_kept:,}, with {self.n_points - self.n_kept:,} added"))
        return rows + self._work_rows()

    def _work_rows(self) -> list[tuple[str, str]]:
        work = f"{counted(self.iterations, 'iteration')}, {counted(self.evaluations, 'evaluation')}"
        return [
            ("Method", self.method),
            ("Start", f"{self.start} (shipped)" if self.start_is_shipped else self.start),
            ("Work", f"{work}, {self.seconds:.2f} s"),
        ]
