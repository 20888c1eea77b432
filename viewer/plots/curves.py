"""A and the norm of its gradient at every iterate, however many frames the sphere drops."""

from dataclasses import dataclass
from typing import Any

import holoviews as hv
import numpy as np
from bokeh.models import ColumnDataSource, Span  # type: ignore[attr-defined]

from viewer.plots.base import PLACEHOLDER, Level, Plot, positive
from viewer.scene.palette import Palette
from viewer.state.history import History
from viewer.state.tab import Tab

_CROWDED = 200
"""Iterates, beyond which lines and marks are drawn finer."""


@dataclass(frozen=True)
class Progression:
    histories: list[History]
    lengths: list[int]
    cursor: int | None
    axis: str
    tolerance: float
    colours: tuple[str, str]


class CurvesPlot(Plot[Progression]):
    def __init__(self) -> None:
        super().__init__()
        nothing = _rows(History(), "iteration", 0, 0)
        self._runs = [ColumnDataSource(dict(nothing), name=f"run {k}") for k in (1, 2)]
        self._dots = ColumnDataSource()
        self._cursors = [Span(dimension="height", location=0, visible=False) for _ in range(2)]
        self._streamed: list[tuple[History | None, str, int]] = [(None, "", 0)] * 2
        upper, lower = self._curves("objective", "A", 2), self._curves("gradient", "‖∇*A‖₂", 0)
        lower.x_range = upper.x_range
        upper.xaxis.visible = False
        self._crosses = upper.renderers[3:]
        for renderer, source in zip(self._crosses, self._runs, strict=True):
            renderer.data_source = source
            renderer.glyph.update(y="replaced", marker="x")
        self._tolerance = Level(upper)

    def _curves(self, column: str, label: str, sets_of_crosses: int) -> Any:
        lines = [hv.Curve(PLACEHOLDER, "x", column) for _ in self._runs]
        marks = [hv.Scatter(PLACEHOLDER, "x", column) for _ in range(1 + sets_of_crosses)]
        figure = self.lay_out(column, lines + marks, "Iteration", label, log=True)
        for renderer, source in zip(figure.renderers, [*self._runs, self._dots], strict=False):
            renderer.data_source = source
        figure.renderers[2].glyph.update(size=8, fill_color="colour", line_color=None)
        figure.add_layout(self._cursors[len(self.figures) - 1])
        return figure

    def paint(self, palette: Palette) -> None:
        for figure, cursor in zip(self.figures, self._cursors, strict=True):
            figure.renderers[0].glyph.line_color = palette.first
            figure.renderers[1].glyph.line_color = palette.second
            cursor.line_color = palette.text
        for crosses in self._crosses:
            crosses.glyph.line_color = palette.mark
        self._tolerance.paint(palette.muted)

    @staticmethod
    def subject(tab: Tab) -> Progression:
        session, colours = tab.session, (tab.palette.first, tab.palette.second)
        histories = [track.history for track in session.tracks]
        lengths = [len(history) for history in histories]
        tolerance = session.problem.tolerance
        return Progression(histories, lengths, session.cursor, tab.axis, tolerance, colours)

    def show(self, run: Progression) -> None:
        for index in range(2):
            self._stream(index, run)
        frames = [history.at(run.cursor) for history in run.histories]
        by_iteration = run.axis == "iteration"
        places = [frame.index if by_iteration else frame.seconds for frame in frames]
        # Two clear dots hold the axes open, so that the curves are seen to fall to their goal.
        goal = max(run.tolerance, 1e-30)
        self._dots.data = {
            "x": [0, 10 if by_iteration else 1e-3, *places],
            "objective": positive([goal**2, 1e-2, *(frame.objective or 0 for frame in frames)]),
            "gradient": positive([goal, 1e-1, *(frame.gradient_norm or 0 for frame in frames)]),
            "colour": ["transparent"] * 2 + list(run.colours[: len(frames)]),
        }
        self._tolerance.show(goal**2, "tolerance on A")
        for cursor in self._cursors:
            scrubbed = run.cursor is not None
            cursor.update(visible=scrubbed, location=max(places) if scrubbed else 0)
        self.figures[1].xaxis.axis_label = "Iteration" if by_iteration else "Seconds in the solver"
        crowded = max(run.lengths, default=0) > _CROWDED
        for figure in self.figures:
            for line in figure.renderers[:2]:
                line.glyph.line_width = 1.2 if crowded else 2
        for crosses in self._crosses:
            crosses.glyph.update(size=3.5 if crowded else 7, line_width=1 if crowded else 1.6)

    def _stream(self, index: int, run: Progression) -> None:
        present = index < len(run.histories)
        history, count = (run.histories[index], run.lengths[index]) if present else (None, 0)
        last_history, last_axis, sent = self._streamed[index]
        if history is not last_history or run.axis != last_axis:
            self._runs[index].data = _rows(history or History(), run.axis, 0, count)
        elif history and count > sent:
            self._runs[index].stream(_rows(history, run.axis, sent, count))
        self._streamed[index] = history, run.axis, count


def _rows(history: History, axis: str, start: int, stop: int) -> dict[str, Any]:
    objective = positive(history.objectives[start:stop])
    x = range(start, stop) if axis == "iteration" else history.seconds[start:stop]
    return {
        "x": np.array(x, dtype=np.float64),
        "objective": objective,
        "gradient": positive(history.gradient_norms[start:stop]),
        "replaced": np.where(history.replaced[start:stop], objective, np.nan),
    }
