"""The cost A and the norm of its gradient at each iterate of one or two runs."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.numerics.sphere import Floats

from .chart import RUN_COLOURS, Chart, Colour, Level, LinePlot, Series, Table, positive

_CROWDED = 200
"""Beyond this many iterates, lines and marks are drawn finer."""


@dataclass(frozen=True, eq=False)
class RunCurves:
    """The history of one run. Each array holds one value per iterate, beginning with the start."""

    method: str
    objectives: Floats
    gradient_norms: Floats
    """NaN at the iterates where the gradient was not computed."""
    seconds: Floats
    replaced: NDArray[np.bool_]
    on_show: int = -1
    """The index of the iterate that is displayed in the 3D view."""


@dataclass(frozen=True)
class CurvesPlot(LinePlot):
    runs: tuple[RunCurves, ...]
    tolerance: float
    """A run has converged when its residual (the integration error) is at most this."""
    against_seconds: bool = False
    has_cursor: bool = False
    """Whether to draw a cursor, because the user is viewing an iterate before the latest."""

    @property
    def caption(self) -> str:
        is_thinned = any(np.isnan(run.gradient_norms).any() for run in self.runs)
        return "The gradient was computed only at the dots." if is_thinned else ""

    def make_charts(self) -> list[Chart]:
        goal = max(self.tolerance, 1e-30)
        # Invisible points extend the axes down to the tolerance, so the goal is always in view.
        ends = [0, 1e-3 if self.against_seconds else 10]
        upper = [Series.of_dots("reach", ends, [goal**2, 1e-2], "text", 0)]
        lower = [Series.of_dots("reach", ends, [goal, 1e-1], "text", 0)]
        for number, (run, colour) in enumerate(zip(self.runs, RUN_COLOURS, strict=False), 1):
            upper += self._objective(run, number, colour)
            lower += self._gradient(run, number, colour)
        cursor = max(self._x(run)[run.on_show] for run in self.runs) if self.has_cursor else None
        return [
            Chart(
                name="objective",
                x_label="",
                y_label="A",
                series=upper,
                levels=(Level(goal**2, "muted", "tolerance on A"),),
                cursor=cursor,
            ),
            Chart(
                name="gradient",
                x_label="Seconds in the solver" if self.against_seconds else "Iteration",
                y_label="‖∇*A‖₂",
                series=lower,
                cursor=cursor,
                has_whole_x=not self.against_seconds,
            ),
        ]

    def table(self) -> Table:
        names = "method", "iteration", "seconds", "objective", "gradient_norm", "step_replaced"
        rows = (
            (run.method, index, seconds, objective, None if np.isnan(norm) else norm, int(replaced))
            for run in self.runs
            for index, (seconds, objective, norm, replaced) in enumerate(
                zip(run.seconds, run.objectives, run.gradient_norms, run.replaced, strict=True)
            )
        )
        return names, rows

    @property
    def _width(self) -> float:
        return 1.1 if any(len(run.seconds) > _CROWDED for run in self.runs) else 2

    def _x(self, run: RunCurves) -> Floats:
        return run.seconds if self.against_seconds else np.arange(len(run.seconds), dtype=float)

    def _objective(self, run: RunCurves, number: int, colour: Colour) -> Iterator[Series]:
        x, y, marked = self._x(run), positive(run.objectives), run.replaced
        label, size = "step replaced" if marked.any() else "", 3.5 * self._width
        yield Series(f"objective {number}", "line", x, y, colour, self._width, run.method)
        yield Series(f"replaced {number}", "crosses", x[marked], y[marked], "mark", size, label)
        yield Series.of_cursor(f"objective here {number}", x[run.on_show], y[run.on_show], colour)

    def _gradient(self, run: RunCurves, number: int, colour: Colour) -> Iterator[Series]:
        x, y, known = self._x(run), positive(run.gradient_norms), ~np.isnan(run.gradient_norms)
        if known.all():
            yield Series(f"gradient {number}", "line", x, y, colour, self._width)
        else:  # Draw dots, since a line would suggest values that were never computed.
            yield Series.of_dots(f"gradient {number}", x[known], y[known], colour, 4)
        yield Series.of_cursor(f"gradient here {number}", x[run.on_show], y[run.on_show], colour)
