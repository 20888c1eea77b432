"""The interface between the optimisation methods and the driver loop in `solver.run`."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator
from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING, ClassVar

from ..cost.objective import Evaluation
from ..numerics.sphere import Points
from ..support.status import Status
from ..symmetry.counting import Plan


class StepOutcome(StrEnum):
    """What became of the step length that a method proposed."""

    KEPT = "kept"
    """The method's own step length passed its test."""
    RESET = "reset"
    """The proposed length was out of range, and the default length passed the test instead."""
    REPLACED = "replaced"
    """The trial failed its test, and another length was taken."""


@dataclass(frozen=True)
class Step:
    """How an iterate was reached.

    Attributes
    ----------
    length : float
        The multiple of the method's direction that was taken; for `algorithm1`, α.
    outcome : StepOutcome
        What became of the proposed length.
    proposed_length : float
        The length that the method's formula gave, before any safeguard.
    trial_value : float
        The minimised cost at the first trial. For `algorithm1` that is the unweighted cost A.
    window : tuple of two floats, or None
        For `algorithm1`, the Armijo-Goldstein bounds on `trial_value`.
    """

    length: float
    outcome: StepOutcome
    proposed_length: float
    trial_value: float
    window: tuple[float, float] | None = None


Steps = Generator[tuple[Evaluation, Step], None, Status | None]
"""A generator of steps. It returns why the method ended, or None if no step led downhill."""


class Method(ABC):
    """An optimisation method. It only yields steps; `Run` decides when the points are a design."""

    name: ClassVar[str]
    label: ClassVar[str]
    """The name in a menu."""

    if TYPE_CHECKING:

        @property
        def weights_degrees(self) -> bool:
            """Whether the method minimises the degree-weighted cost, not the plain cost A."""

    @abstractmethod
    def steps(self, current: Evaluation, report: Callable[[], None] = lambda: None) -> Steps:
        """Yield the iterates after `current`, and end when the method can do no more.

        Further evaluations come from `current.function`. A long step calls `report` often, which
        raises if the run is cancelled.
        """

    def check(self, plan: Plan) -> None:  # noqa: B027  Most methods can move anything.
        """Raise an `InputError` if the method does not support these weights or this symmetry."""

    def memory_needed(self, plan: Plan) -> int:
        """The bytes that the method takes beyond a few copies of the points."""
        return 0

    def oriented(self, start: Points, plan: Plan) -> Points:
        """Rotate a named start into the orientation that the method prefers."""
        return start
