"""Barzilai-Borwein steps on the sphere, on the degree-weighted cost."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import ClassVar

from ..cost.objective import Evaluation
from ..numerics.sphere import inner
from .line_search import backtrack
from .protocol import Method, StepOutcome, Steps

_VALUES_REMEMBERED = 10
_LONGEST_STEP = 1e6
"""The longest step allowed, as a multiple of the cost function's natural step."""


@dataclass(frozen=True)
class BarzilaiBorwein(Method):
    """Gradient steps of length s·s / s·y.

    Here s and y are the last changes in position and gradient. When s·y / y·y is less than half of
    that, the least of its last three values is used instead, which saves a seventh of the steps.
    The cost may rise, but never above the largest of its last ten values.
    """

    name: ClassVar[str] = "bb"
    label: ClassVar[str] = "Weighted BB"
    weights_degrees: ClassVar[bool] = True

    def steps(self, current: Evaluation, report: Callable[[], None] = lambda: None) -> Steps:
        natural = current.function.natural_step
        recent = deque([current.cost], maxlen=_VALUES_REMEMBERED)
        short_lengths: deque[float] = deque(maxlen=3)
        proposed = natural
        while True:
            gradient, squared = current.cost_gradient, current.cost_gradient_squared
            in_range = 0 < proposed < _LONGEST_STEP * natural
            length = proposed if in_range else natural
            found = backtrack(current, gradient, squared, length, max(recent))
            if found is None:
                return None
            current, step = found
            if not in_range and step.outcome is StepOutcome.KEPT:
                step = replace(step, outcome=StepOutcome.RESET)
            yield current, replace(step, proposed_length=proposed)
            recent.append(current.cost)
            # The last step was s = -length × gradient, so neither s nor y need be formed.
            overlap = inner(gradient, current.cost_gradient)
            sy, yy = squared - overlap, squared - 2 * overlap + current.cost_gradient_squared
            proposed = 0.0
            if sy > 0 and yy > 0:
                long = step.length * squared / sy
                short_lengths.append(step.length * sy / yy)
                proposed = min(short_lengths) if short_lengths[-1] < long / 2 else long
