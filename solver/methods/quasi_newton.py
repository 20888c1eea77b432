"""Limited-memory BFGS on the sphere."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import ClassVar

from solver.methods.line_search import AnySample, backtrack
from solver.methods.protocol import Step, Steps
from solver.objective import Evaluation
from solver.sphere import Floats, inner, tangent_part

_PAIRS_REMEMBERED = 6


class CurvatureMemory:
    """The last few changes s in position and y in gradient, as an inverse Hessian.

    They are kept as they were measured, in space; projecting the result stands for transport.
    """

    def __init__(self, scale: float) -> None:
        self._scale = scale
        self._pairs: deque[tuple[Floats, Floats, float]] = deque(maxlen=_PAIRS_REMEMBERED)

    def learn(self, s: Floats, y: Floats) -> None:
        curvature = inner(s, y)
        if curvature > 0:
            self._pairs.append((s, y, curvature))
            self._scale = curvature / inner(y, y)

    def forget(self) -> bool:
        """Start afresh, and say whether there was anything to forget."""
        had_pairs = bool(self._pairs)
        self._pairs.clear()
        return had_pairs

    def apply(self, gradient: Floats, initial: Callable[[Floats], Floats] | None = None) -> Floats:
        """The two-loop recursion, around `initial` or else a multiple of the identity."""
        result = gradient.copy(order="F")
        shares = []
        for s, y, curvature in reversed(self._pairs):
            shares.append(inner(s, result) / curvature)
            result -= shares[-1] * y
        result = initial(result) if initial else result * self._scale
        for s, y, curvature in self._pairs:
            result += (shares.pop() - inner(y, result) / curvature) * s
        return result


def descend(current: AnySample, first_length: float) -> Iterator[tuple[AnySample, Step]]:
    """L-BFGS steps until not even the gradient leads downhill."""
    memory = CurvatureMemory(first_length)
    while True:
        gradient = current.cost_gradient
        uphill = tangent_part(current.points, memory.apply(gradient))
        found = backtrack(current, uphill, inner(uphill, gradient), 1.0, current.cost)
        if found is None:
            if memory.forget():
                continue
            return
        yield found
        reached = found[0]
        memory.learn(reached.points - current.points, reached.cost_gradient - gradient)
        current = reached


@dataclass(frozen=True, kw_only=True)
class QuasiNewton:
    """The method `qn`. With `weighted=False` it minimises A itself, as in the paper."""

    name: ClassVar[str] = "qn"
    weighted: bool = True

    def steps(self, current: Evaluation) -> Steps:
        return descend(current, current.problem.natural_step(len(current.points)))
