"""Limited-memory BFGS on the sphere."""

from collections import deque
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import ClassVar

from ..cost.objective import Evaluation
from ..numerics.sphere import Floats, inner
from .line_search import AnySample, backtrack
from .protocol import Method, Step, Steps

_PAIRS_REMEMBERED = 6

InverseHessian = Callable[[Floats], Floats]


def descend(
    current: AnySample, first_guess: float | InverseHessian
) -> Generator[tuple[AnySample, Step], None, None]:
    """Yield L-BFGS steps, and end when no step leads downhill even with the memory cleared.

    `first_guess` is the initial inverse Hessian of L-BFGS. A number stands for a multiple
    of the identity, and is rescaled after each step.
    """
    memory = _CurvatureMemory(first_guess)
    while True:
        gradient = current.cost_gradient
        uphill = current.unknowns.project(current.position, memory.apply(gradient))
        found = backtrack(current, uphill, inner(uphill, gradient), 1.0, current.cost)
        if found is None:
            if not memory.pairs:
                return
            memory = _CurvatureMemory(first_guess)
            continue
        yield found
        reached = found[0]
        memory.learn(reached.position - current.position, reached.cost_gradient - gradient)
        current = reached


class _CurvatureMemory:
    """The last few changes s in position and y in gradient, as an inverse Hessian.

    The changes are not transported between tangent spaces. The caller projects the result instead.
    """

    def __init__(self, guess: float | InverseHessian) -> None:
        self._guess = guess
        self.pairs: deque[tuple[Floats, Floats, float]] = deque(maxlen=_PAIRS_REMEMBERED)

    def learn(self, s: Floats, y: Floats) -> None:
        curvature = inner(s, y)
        if curvature > 0:
            self.pairs.append((s, y, curvature))
            if not callable(self._guess):
                self._guess = curvature / inner(y, y)

    def apply(self, gradient: Floats) -> Floats:
        """Multiply the gradient by the inverse Hessian, using the L-BFGS two-loop recursion."""
        result = gradient.copy(order="F")
        shares = []
        for s, y, curvature in reversed(self.pairs):
            shares.append(inner(s, result) / curvature)
            result -= shares[-1] * y
        result = self._guess(result) if callable(self._guess) else self._guess * result
        for s, y, curvature in self.pairs:
            result += (shares.pop() - inner(y, result) / curvature) * s
        return result


@dataclass(frozen=True, kw_only=True)
class QuasiNewton(Method):
    """The method `qn`: limited-memory BFGS along the sphere.

    Parameters
    ----------
    weighted : bool
        Whether to minimise the degree-weighted cost. If not, the cost A, as Xiao and An do.
    """

    name: ClassVar[str] = "qn"
    label: ClassVar[str] = "Weighted quasi-Newton"
    weighted: bool = True

    @property
    def weights_degrees(self) -> bool:
        """The same as `weighted`."""
        return self.weighted

    def steps(self, current: Evaluation, report: Callable[[], None] = lambda: None) -> Steps:
        return descend(current, current.function.natural_step)
