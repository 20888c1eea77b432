"""Gradient steps on A whose lengths come from a user's own function."""

import sys
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import ClassVar

import numpy as np

from ..cost.objective import Evaluation
from ..numerics.sphere import Floats
from ..support.errors import InputError
from .protocol import Method, Step, StepOutcome, Steps

StepRule = Callable[[Floats, Floats], float]
"""Takes the last change s in position and y in gradient, both flat, and returns a step length."""


class StepRuleError(InputError):
    """A user's step rule raised an exception, or returned no usable length."""


@dataclass(frozen=True)
class OwnSteps(Method):
    """Gradient steps with a user's step rule. Its lengths are used as given, with no safeguard."""

    rule: StepRule
    weights_degrees: ClassVar[bool] = False

    @property
    def name(self) -> str:  # type: ignore[override]
        return str(getattr(self.rule, "__name__", "your rule")).replace("<lambda>", "your rule")

    @property
    def label(self) -> str:  # type: ignore[override]
        return self.name

    def steps(self, current: Evaluation, report: Callable[[], None] = lambda: None) -> Steps:
        # There is no s or y before the first step.
        length, number = current.function.natural_step, 1
        while True:
            gradient = current.cost_gradient
            with np.errstate(all="ignore"):
                position = current.unknowns.step(current.position, gradient, -length)
            if not (np.isfinite(position).all() and position.any(axis=1).all()):
                raise StepRuleError(f"{self._at(number)} returned {length!r}, which overflows.")
            reached = current.function(position)
            yield reached, Step(length, StepOutcome.KEPT, length, reached.cost)
            s, y = reached.position - current.position, reached.cost_gradient - gradient
            current, number = reached, number + 1
            length = self._length(s.flatten(), y.flatten(), number)

    def _length(self, s: Floats, y: Floats, number: int) -> float:
        try:
            with np.errstate(divide="ignore", invalid="ignore"):
                length = self.rule(s, y)
        except Exception as error:
            # Drop this function's frame from the traceback, leaving only the user's code.
            frames = error.__traceback__.tb_next if error.__traceback__ else None
            lines = "".join(traceback.format_exception(type(error), error, frames)).rstrip()
            usage = "" if frames else " It is called with two arguments, s and y."
            raise StepRuleError(
                f"{self._at(number)} failed, so the run has ended.{usage}\n{lines}"
            ) from None
        if isinstance(length, np.ndarray) and length.ndim == 0:
            length = length.item()
        # The comparison rejects NaN, and does not overflow on a huge integer.
        if isinstance(length, Real) and 0 < abs(length) <= sys.float_info.max:
            return float(length)
        got = f"an array of shape {length.shape}" if isinstance(length, np.ndarray) else None
        got = got or ("too large a number" if isinstance(length, int) and length else str(length))
        raise StepRuleError(
            f"{self._at(number)} returned {got}, so the run has ended. It must return one finite "
            f"number other than 0. There s·s = {s @ s:.3g}, s·y = {s @ y:.3g} and y·y = "
            f"{y @ y:.3g}."
        )

    def _at(self, number: int) -> str:
        code = getattr(self.rule, "__code__", None)
        place = f" ({code.co_filename}, line {code.co_firstlineno})" if code else ""
        return f"For step {number}, the step rule {self.name!r}{place}"
