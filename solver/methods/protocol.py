"""What every method offers to the one driver in `solver.run`."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import ClassVar, Protocol

from solver.objective import Evaluation


class StepOutcome(StrEnum):
    KEPT = "kept"
    """The method's own step length passed its test."""
    RESET = "reset"
    """That length was out of range, and the default one passed in its place."""
    REPLACED = "replaced"
    """The trial failed its test, and another length was taken."""


@dataclass(frozen=True)
class Step:
    """How an iterate was reached."""

    length: float
    outcome: StepOutcome
    proposed_length: float
    """The length that the method's formula gave, before any safeguard."""
    trial_value: float
    """The minimised cost at the first trial. For `algorithm1` that is A."""
    window: tuple[float, float] | None = None
    """For `algorithm1`, the Armijo-Goldstein bounds on `trial_value`."""


Steps = Iterator[tuple[Evaluation, Step]]


class Method(Protocol):
    name: ClassVar[str]

    @property
    def weighted(self) -> bool:
        """Whether the method minimises the degree-weighted cost, or A itself."""

    def steps(self, current: Evaluation) -> Steps:
        """Iterates after `current`, ending when the method can do no more.

        Further evaluations come from `current.problem`. Stopping at a design is the driver's job.
        """
