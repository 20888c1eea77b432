"""The backtracking line search that the Barzilai-Borwein and quasi-Newton methods share."""

from typing import Protocol, Self, TypeVar

from ..cost.unknowns import Position, Unknowns
from ..numerics.sphere import Floats
from .protocol import Step, StepOutcome

_SUFFICIENT_DECREASE = 1e-4
_MOST_TRIALS = 12


class Sample(Protocol):
    """Any smooth cost at one position, such as an `Evaluation` or the extremal start's -log det."""

    @property
    def unknowns(self) -> Unknowns: ...
    @property
    def position(self) -> Position: ...
    @property
    def cost(self) -> float: ...
    @property
    def cost_gradient(self) -> Floats: ...
    def nearby(self, position: Position) -> Self: ...


AnySample = TypeVar("AnySample", bound=Sample)


def backtrack(
    current: AnySample, uphill: Floats, rate: float, length: float, ceiling: float
) -> tuple[AnySample, Step] | None:
    """Step along `-uphill`, shortening the step until the Armijo test against `ceiling` passes.

    `rate` is the derivative of the cost along `uphill`. Returns None if no length is good enough,
    which means that rounding hides any further gain.
    """
    if not rate > 0:
        return None
    proposed, first_value = length, None
    for _ in range(_MOST_TRIALS):
        trial = current.nearby(current.unknowns.step(current.position, uphill, -length))
        if first_value is None:
            first_value = trial.cost
        if trial.cost < ceiling - _SUFFICIENT_DECREASE * length * rate:
            outcome = StepOutcome.KEPT if length == proposed else StepOutcome.REPLACED
            return trial, Step(length, outcome, proposed, first_value)
        # Try the minimum of the interpolating parabola, between 0.1 and 0.5 of this length.
        excess = trial.cost - current.cost + length * rate
        length *= min(0.5, max(0.1, length * rate / (2 * excess))) if excess > 0 else 0.5
    return None
