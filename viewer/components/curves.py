"""A at every iterate, however many frames the sphere drops, and the norm of its gradient."""

from dataclasses import dataclass

import numpy as np
import param
from markupsafe import Markup
from panel.viewable import Viewable

from solver.numerics.sphere import Floats

from ..state.charts import RUN_ROLES, Chart, Level, Series, positive
from ..state.runner import GRADIENT_STRIDE, Track
from ..state.snapshot import Snapshot
from .markup import joined, tag
from .plots import Absence, LiveCard
from .widgets import select

_CROWDED = 200
"""Beyond this many iterates, lines and marks are drawn finer."""


@dataclass(frozen=True)
class Progression:
    tracks: tuple[Track, ...]
    cursor: int | None
    axis: str
    tolerance: float


class Curves(LiveCard[Progression]):
    """The convergence of the run, or of the two that are compared."""

    axis: "param.Selector[str]" = param.Selector(
        objects={"Iterations": "iteration", "Seconds": "seconds"}, label="Plot against"
    )

    classes = "curves-panel"

    def controls(self) -> list[Viewable]:
        self.param.watch(lambda _: self.session.refresh(), "axis")
        return [select(self.param.axis, "bare small")]

    def heading(self, shown: Snapshot, subject: Progression | None) -> Markup:
        key = tag("li", Markup('<i class="cross">×</i>step replaced'))
        if len(shown.tracks) > 1:
            entry = Markup('<li><i class="line run-{}"></i>{}</li>')
            lines = joined(entry.format(k, track.label) for k, track in enumerate(shown.tracks, 1))
            key = lines + key if "algorithm1" in shown.settings.methods else lines
        is_thinned = any(np.isnan(_gradients(track)).any() for track in shown.tracks)
        note = f"The gradient is shown at every {GRADIENT_STRIDE}th step." if is_thinned else None
        return (
            tag("h2", "Convergence")
            + tag("ul", key if subject else None, "key")
            + tag("small", note, "caption")
        )

    def subject(self, shown: Snapshot) -> Progression | None:
        if shown.run is None:
            return None
        return Progression(shown.tracks, shown.cursor, self.axis, shown.settled.tolerance)

    def absence(self, shown: Snapshot) -> Absence:
        aim = "watch a search" if shown.looked_up else "run a method from these points"
        return Absence(f"Press Play to {aim}.")

    def zoom_scope(self, shown: Snapshot) -> object:
        return super().zoom_scope(shown), self.axis

    def charts_of(self, subject: Progression) -> list[Chart]:
        by_iteration, goal = subject.axis == "iteration", max(subject.tolerance, 1e-30)
        fine = 0.55 if any(len(track.history) > _CROWDED for track in subject.tracks) else 1
        # These hold the axes open, so that the curves are seen to fall to their goal.
        ends = [0, 10 if by_iteration else 1e-3]
        upper = [Series.of_dots("reach", ends, [goal**2, 1e-2], "text", 0)]
        lower = [Series.of_dots("reach", ends, [goal, 1e-1], "text", 0)]
        cursor = 0.0
        for run, (track, colour) in enumerate(zip(subject.tracks, RUN_ROLES, strict=False), 1):
            trace, count = track.history.trace, len(track.history)
            x = np.array(range(count) if by_iteration else trace.seconds[:count], dtype=np.float64)
            objective, gradient = positive(trace.objectives[:count]), _gradients(track)
            replaced, known = np.array(trace.replaced[:count], dtype=bool), ~np.isnan(gradient)
            frame = track.at(subject.cursor)
            here = [track.best_index if frame is track.final else frame.index]
            cursor = max(cursor, x[here[0]])
            upper += [
                Series(f"objective {run}", "line", x, objective, colour, 2 * fine),
                Series(
                    f"replaced {run}", "crosses", x[replaced], objective[replaced], "mark", 7 * fine
                ),
                Series.of_dots(f"objective here {run}", x[here], objective[here], colour, 8),
            ]
            gradient = positive(gradient)
            lower += [
                # A line through some of the values would pretend to know the others.
                Series(f"gradient {run}", "line", x, gradient, colour, 2 * fine)
                if known.all()
                else Series.of_dots(f"gradient {run}", x[known], gradient[known], colour, 4),
                Series.of_dots(f"gradient here {run}", x[here], gradient[here], colour, 8),
            ]
        place = None if subject.cursor is None else cursor
        tolerance = Level(goal**2, "muted", "tolerance on A")
        return [
            Chart(
                name="objective",
                x_label="",
                y_label="A",
                series=upper,
                levels=(tolerance,),
                cursor=place,
            ),
            Chart(
                name="gradient",
                x_label="Iteration" if by_iteration else "Seconds in the solver",
                y_label="‖∇*A‖₂",
                series=lower,
                cursor=place,
                has_whole_x=by_iteration,
            ),
        ]


def _gradients(track: Track) -> Floats:
    return np.array(track.history.trace.gradient_norms[: len(track.history)])
