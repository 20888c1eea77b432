"""Finds out whether an exact design lies within a given distance of each point, by computing one.

An ordinary solver run finds about the nearest design in the least-squares sense. Some points may
then move past their bound although another design keeps them all within it. So the cost gets a
penalty on every move past a bound, and is zero only at designs within the bounds.
"""

import math
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Literal

import numpy as np

from ..cost.objective import CostFunction, Evaluation, Penalty
from ..cost.unknowns import Position, Unknowns, WeightedUnknowns
from ..methods import costs
from ..methods.newton import Newton
from ..methods.protocol import Method
from ..methods.quasi_newton import QuasiNewton
from ..numerics.sphere import Floats, Points, inner, lengths
from ..sizes import fewest_points
from ..support.limits import fits_in_memory
from ..support.progress import Progress, cancellably
from ..symmetry.counting import Plan
from .strength import exact_residual

_PENALTY_FROM = 0.998
"""The fraction of a bound where the penalty starts. With 1, points would converge from outside."""
_PENALTY_STIFFNESS = 0.05
"""The curvature of the penalty, as a fraction of the largest curvature of the cost."""
_USUAL_EVALUATIONS = 100
_STALLED_SLOPE = 1e-5
_BYTES_PER_POINT = 700

Answer = Literal["found", "absent", "too costly"]


@dataclass(frozen=True, eq=False)
class Bounds:
    """Points and how far each may move, in radians. A rule also has weights that may change."""

    points: Points
    angles: Floats
    weights: Floats | None = None
    weight_changes: Floats | None = None

    @property
    def plan(self) -> Plan:
        return Plan.without_symmetry(len(self.points), with_weights=self.weights is not None)

    def largest_residual(self, degree: int) -> float:
        """Bound the residual that the points can have if a design lies within their bounds."""
        if self.weights is not None:
            return math.inf
        # The harmonics of a point change by sqrt(sum_n (2n+1) n (n+1) / 2) per radian.
        return float(self.angles.mean()) * (degree + 1) * math.sqrt(degree * (degree + 2)) / 2


@dataclass
class WorkAllowance:
    """The remaining work budget. Its seconds are estimated, so verdicts are reproducible."""

    seconds: float

    def covers(self, plan: Plan, degree: int) -> bool:
        """Whether a solver run of typical length fits in the remaining budget and in memory."""
        needed = _USUAL_EVALUATIONS * _evaluation_seconds(degree, plan)
        return needed <= self.seconds and fits_in_memory(_BYTES_PER_POINT * plan.n_points)


def find_design_within(
    bounds: Bounds,
    degree: int,
    allowance: WorkAllowance,
    progress: Progress,
    *,
    nearest_only: bool = False,
) -> tuple[Answer, Points | None]:
    """Return the answer, and the design if one was found. At least one evaluation is always made.

    With `nearest_only` there is no penalty, so only the design that an ordinary run finds counts.
    """
    plan = bounds.plan
    if not plan.with_weights and plan.n_points < fewest_points(degree):
        return "absent", None
    stage = f"Looking for a design of degree {degree} within the file's rounding"
    region = _Region(bounds, degree)
    function = CostFunction.balanced(degree, region.unknowns)
    if not nearest_only:
        function.penalty = partial(region.penalty, _PENALTY_STIFFNESS / function.natural_step)
    start = region.unknowns.position(bounds.points)
    if not allowance.covers(plan, degree):
        is_absent = cancellably(lambda: region.rules_out_designs(function(start)), stage, progress)
        return "absent" if is_absent else "too costly", None
    first, at_first = function(start), allowance.seconds
    steps = _method(plan, degree, allowance).steps(first, lambda: progress(stage, None))
    for current in chain([first], (reached for reached, _ in steps)):
        progress(stage, None)
        allowance.seconds = at_first - _work_done(function)
        is_design, reach = (
            current.residual <= exact_residual(degree),
            region.reach(current.position),
        )
        if is_design and reach <= 1:
            return "found", current.points
        # Without the penalty, a point that has moved twice as far as allowed does not come back.
        if region.rules_out_designs(current) or (nearest_only and (is_design or reach > 2)):
            return "absent", None
        if allowance.seconds <= 0:
            break
    return "too costly", None


def _method(plan: Plan, degree: int, allowance: WorkAllowance) -> Method:
    """Choose Newton's method if it is affordable and few unknowns are spare, or else L-BFGS."""
    is_affordable = 5 * costs.factor_seconds(plan) <= allowance.seconds
    if plan.is_roomy(degree) or not (
        is_affordable and fits_in_memory(Newton().memory_needed(plan))
    ):
        return QuasiNewton()
    return Newton()


def _evaluation_seconds(degree: int, plan: Plan) -> float:
    """Estimate the seconds for one evaluation, doubled for the penalty and the stopping tests."""
    return 2 * costs.evaluation_seconds(degree, plan)


def _work_done(function: CostFunction) -> float:
    plan = function.plan
    per_evaluation = _evaluation_seconds(function.degree, plan)
    if function.factorisations:
        per_evaluation += costs.solve_seconds(plan)
    return function.evaluations * per_evaluation + function.factorisations * costs.factor_seconds(
        plan
    )


class _Region:
    """The allowed positions: a ball around each point, and an interval for each weight."""

    def __init__(self, bounds: Bounds, degree: int) -> None:
        self.unknowns = Unknowns(bounds.plan)
        self._radii = {(0, 3): 2 * np.sin(bounds.angles / 2)}
        """Each row's allowed move, keyed by column range: (0, 3) for points, (3, 4) for weights."""
        if bounds.weights is not None and bounds.weight_changes is None:
            self.unknowns = WeightedUnknowns(bounds.plan, bounds.weights, rate=0.0)
        elif bounds.weights is not None and bounds.weight_changes is not None:
            # The unknowns are logarithms of the weights, so keep each lower limit above zero.
            sizes, changes = np.abs(bounds.weights), bounds.weight_changes
            least, most = np.maximum(sizes - changes, changes / 100), sizes + changes
            middle = np.copysign(np.sqrt(least * most), bounds.weights)
            self.unknowns = WeightedUnknowns.balanced(bounds.plan, middle, degree)
            self._radii[3, 4] = np.log(most / least) / (2 * self.unknowns.weight_rate)
        self._centre = self.unknowns.position(bounds.points)

    def penalty(self, stiffness: float, position: Position) -> Penalty:
        excesses = np.empty((len(self._radii), len(position)))
        derivatives = np.zeros((len(self._radii), *position.shape))
        for term, (columns, moves, radii) in enumerate(self._moves(position)):
            distances = lengths(moves)
            excesses[term] = math.sqrt(stiffness) * np.maximum(0, distances - _PENALTY_FROM * radii)
            past = excesses[term] > 0
            derivatives[term, past, columns] = (
                math.sqrt(stiffness) * moves[past] / distances[past, None]
            )
        return Penalty(excesses, derivatives)

    def reach(self, position: Position) -> float:
        """Return the largest ratio of a move to its bound. Up to 1, the position is allowed."""
        return max(
            float((lengths(moves) / radii).max()) for _, moves, radii in self._moves(position)
        )

    def rules_out_designs(self, current: Evaluation) -> bool:
        """Whether the cost is at a minimum above zero, or no move within the bounds can cancel it.

        Without the penalty, the cost is half the sum over the points of a polynomial p with mean
        zero, and that sum vanishes at any design. Moving the points within their bounds changes
        the sum by at most a linear term, plus a term in the curvature of p. The root mean square of
        that curvature is at most 2 residual / N, and four times as much is allowed for.
        """
        gradient, linear, squared = current.gradient_without_penalty, 0.0, 0.0
        for columns, moves, radii in self._moves(current.position):
            linear += inner(gradient[:, columns], moves) + inner(
                lengths(gradient[:, columns]), radii
            )
            farthest = lengths(moves) + radii
            squared += inner(farthest, farthest)
        curved = 4 * current.residual * squared / len(gradient)
        if 2 * current.cost_without_penalty > linear + curved:
            return current.residual > exact_residual(current.function.degree)
        return current.slope < _STALLED_SLOPE

    def _moves(self, position: Position) -> list[tuple[slice, Floats, Floats]]:
        """Return the columns, moves and radii of the points, and then those of any weights."""
        moves = position - self._centre
        return [
            (slice(*ends), moves[:, slice(*ends)], radii) for ends, radii in self._radii.items()
        ]
