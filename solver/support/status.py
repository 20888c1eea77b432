"""Why a run or a search ended."""

from enum import StrEnum


class Status(StrEnum):
    """Why a run ended. Only `CONVERGED` means that the points are a design."""

    CONVERGED = "converged"
    STATIONARY = "stationary"
    PRECISION_EXHAUSTED = "precision_exhausted"
    OUT_OF_ITERATIONS = "out_of_iterations"
    CANCELLED = "cancelled"
    STEPS_VANISHED = "steps_vanished"
    METHOD_STOPPED = "method_stopped"
    STALLED = "stalled"
    OUT_OF_TIME = "out_of_time"

    @property
    def explanation(self) -> str:
        """The reason in words, with what to try next."""
        return _EXPLANATIONS[self]


_EXPLANATIONS = {
    Status.CONVERGED: "The residual is within the tolerance, so the points are a design.",
    Status.STATIONARY: (
        "The points are stationary but not a design. Try another start or seed, or more points."
    ),
    Status.PRECISION_EXHAUSTED: (
        "Precision ran out: rounding hides any further gain, with the residual above the "
        "tolerance. Try a looser tolerance, or more points."
    ),
    Status.OUT_OF_ITERATIONS: (
        "The iterations ran out before the points were a design. "
        "Allow more, or try another method or more points."
    ),
    Status.CANCELLED: "The run was stopped before the points were a design.",
    Status.STEPS_VANISHED: (
        "The method's fallback shortened step after step until nothing moved, although the "
        "gradient is not small. Try another method, or a τ nearer 1."
    ),
    Status.METHOD_STOPPED: (
        "The method's own stopping rule ended the run before the points were a design. "
        "Lower its ε₁ and ε₂, or try another method."
    ),
    Status.STALLED: (
        "The residual stopped falling before the points were a design. "
        "Try another start or seed, or more points."
    ),
    Status.OUT_OF_TIME: "The time ran out before any points were a design. Allow more time.",
}
