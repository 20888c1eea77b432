"""A run's history: the scalars of every iterate, and the points of as many as fit in memory."""

import math
from array import array
from bisect import bisect_right
from dataclasses import dataclass, field, replace

from solver.numerics.sphere import Floats, Points
from tdesign import Iterate, Step, StepOutcome

TIMELINE_BYTES = 48_000_000
TIMELINE_FRAMES = 2_000


@dataclass(frozen=True, eq=False)
class Frame:
    """The points at one iteration."""

    points: Points
    index: int = 0
    objective: float | None = None
    """The cost A, or None for points that no run has evaluated yet."""
    seconds: float = 0
    step: Step | None = None
    weights: Floats | None = None
    """The points' weights, or None for equal weights."""

    @property
    def n_bytes(self) -> int:
        return self.points.nbytes + (0 if self.weights is None else self.weights.nbytes)


@dataclass(frozen=True, eq=False)
class Trace:
    """Each array holds one number per iterate, and is only ever appended to."""

    objectives: "array[float]" = field(default_factory=lambda: array("d"))
    gradient_norms: "array[float]" = field(default_factory=lambda: array("d"))
    """NaN for the iterates whose gradient was not computed."""
    seconds: "array[float]" = field(default_factory=lambda: array("d"))
    replaced: "array[int]" = field(default_factory=lambda: array("b"))


@dataclass(frozen=True, eq=False)
class History:
    """A run so far. Later copies share `trace`, but never alter its first `len(self)` entries."""

    most_bytes: int = TIMELINE_BYTES
    trace: Trace = field(default_factory=Trace)
    frames: tuple[Frame, ...] = ()
    """The start, every `stride`-th iterate, and the newest."""
    stride: int = 1

    def __len__(self) -> int:
        return self.frames[-1].index + 1 if self.frames else 0

    def extended(
        self, iterate: Iterate, *, with_gradient: bool = True, with_weights: bool = False
    ) -> "History":
        """Return a copy with one more iterate. Extend only the newest copy: `trace` is shared."""
        step, trace = iterate.step, self.trace
        trace.gradient_norms.append(iterate.gradient_norm if with_gradient else math.nan)
        trace.objectives.append(iterate.objective)
        trace.seconds.append(iterate.seconds)
        trace.replaced.append(step is not None and step.outcome is StepOutcome.REPLACED)
        weights = iterate.weights if with_weights else None
        frame = Frame(
            iterate.points, iterate.index, iterate.objective, iterate.seconds, step, weights
        )
        kept, stride = self.frames, self.stride
        if kept and kept[-1].index % stride:
            kept = kept[:-1]
        if len(kept) >= min(TIMELINE_FRAMES, max(2, self.most_bytes // frame.n_bytes)):
            kept, stride = kept[::2], 2 * stride
        return replace(self, frames=(*kept, frame), stride=stride)

    def at(self, index: int | None) -> Frame:
        """Return the last stored iterate at or before this iteration, or the newest for None."""
        if index is None:
            return self.frames[-1]
        after = bisect_right(self.frames, index, key=lambda frame: frame.index)
        return self.frames[max(0, after - 1)]
