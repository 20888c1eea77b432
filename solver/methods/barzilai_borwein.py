"""Barzilai-Borwein steps on the sphere, on the degree-weighted cost."""

from collections import deque
from dataclasses import dataclass, replace
from typing import ClassVar

from solver.methods.line_search import backtrack
from solver.methods.protocol import StepOutcome, Steps
from solver.objective import Evaluation
from solver.sphere import inner

_VALUES_REMEMBERED = 10
_LONGEST_STEP = 1e6
"""In natural steps."""


@dataclass(frozen=True)
class BarzilaiBorwein:
    """The cost may rise, as these steps need, but never above its last ten values."""

    name: ClassVar[str] = "bb"
    weighted: ClassVar[bool] = True

    def steps(self, current: Evaluation) -> Steps:
        natural = current.problem.natural_step(len(current.points))
        recent = deque([current.cost], maxlen=_VALUES_REMEMBERED)
        proposed = natural
        while True:
            gradient, squared = current.cost_gradient, current.cost_gradient_squared
            in_range = 0 < proposed < _LONGEST_STEP * natural
            length = proposed if in_range else natural
            found = backtrack(current, gradient, squared, length, max(recent))
            if found is None:
                return
            current, step = found
            if not in_range and step.outcome is StepOutcome.KEPT:
                step = replace(step, outcome=StepOutcome.RESET)
            yield current, replace(step, proposed_length=proposed)
            recent.append(current.cost)
            # s·s / s·y with s = -length × gradient, so that neither s nor y need be formed.
            curvature = squared - inner(gradient, current.cost_gradient)
            proposed = step.length * squared / curvature if curvature else 0.0
