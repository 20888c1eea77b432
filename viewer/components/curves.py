"""A at every iterate, however many frames the sphere drops, and the norm of its gradient."""

from dataclasses import dataclass
from typing import Any

import holoviews as hv
import numpy as np
import param
from bokeh.models import ColumnDataSource, Span  # type: ignore[attr-defined]
from markupsafe import Markup
from panel.viewable import Viewable

from ..scene.palette import Palette
from ..state.history import Figures
from ..state.runner import Track
from ..state.snapshot import Snapshot
from .markup import joined, tag
from .plots import PLACEHOLDER, Absence, Level, PlotCard, positive
from .widgets import select

_CROWDED = 200
"""Iterates, beyond which lines and marks are drawn finer."""


@dataclass(frozen=True)
class Progression:
    tracks: tuple[Track, ...]
    cursor: int | None
    axis: str
    tolerance: float
    palette: Palette


class Curves(PlotCard[Progression]):
    """The convergence of the run, or of the two that are compared."""

    axis: "param.Selector[str]" = param.Selector(
        objects={"Iterations": "iteration", "Seconds": "seconds"}, label="Plot against"
    )
    in_view = param.Boolean(True)

    classes = "curves-panel"

    def controls(self) -> list[Viewable]:
        self.param.watch(lambda _: self.session.refresh(), "axis")
        return [select(self.param.axis, "bare small")]

    def heading(self, shown: Snapshot, subject: Progression | None) -> Markup:
        key = tag("li", Markup('<i class="cross">×</i>step replaced'))
        if len(shown.tracks) > 1:
            entry = Markup('<li><i class="line run-{}"></i>{}</li>')
            key = joined(entry.format(k, track.label) for k, track in enumerate(shown.tracks, 1))
        return tag("h2", "Convergence") + tag("ul", key if subject else None, "key")

    def subject(self, shown: Snapshot) -> Progression | None:
        if shown.run is None:
            return None
        tolerance = shown.settings.tolerance
        return Progression(shown.tracks, shown.cursor, self.axis, tolerance, shown.palette)

    def absence(self, shown: Snapshot) -> Absence:
        aim = "watch a search" if shown.looked_up else "run a method from these points"
        return Absence(f"Press Play to {aim}.")

    def zoom_scope(self, shown: Snapshot) -> object:
        return super().zoom_scope(shown), self.axis

    def make_figures(self) -> None:
        self._sources = [
            [
                ColumnDataSource(rows, name=f"{name} {run}")
                for name, rows in _rows(Figures(), "", 0, 0).items()
            ]
            for run in (1, 2)
        ]
        self._dots = ColumnDataSource()
        self._cursors = [Span(dimension="height", location=0, visible=False) for _ in range(2)]
        self._streamed: list[tuple[Figures | None, str, int]] = [(None, "", 0)] * 2
        upper, lower = self._curves("objective", "A", 2), self._curves("gradient", "‖∇*A‖₂", 0)
        lower.x_range = upper.x_range
        upper.xaxis.visible = False
        self._crosses = upper.renderers[3:]
        for renderer, (objectives, _) in zip(self._crosses, self._sources, strict=True):
            renderer.data_source = objectives
            renderer.glyph.update(y="replaced", marker="x")
        self._tolerance = Level(upper)

    def paint(self, palette: Palette) -> None:
        for figure, cursor in zip(self.figures, self._cursors, strict=True):
            figure.renderers[0].glyph.line_color = palette.first
            figure.renderers[1].glyph.line_color = palette.second
            cursor.line_color = palette.text
        for crosses in self._crosses:
            crosses.glyph.line_color = palette.mark
        self._tolerance.paint(palette.muted)

    def plot(self, subject: Progression) -> None:
        for index in range(2):
            self._stream(index, subject)
        by_iteration = subject.axis == "iteration"
        dots = [_dot(track, subject.cursor, by_iteration) for track in subject.tracks]
        # Two clear dots hold the axes open, so that the curves are seen to fall to their goal.
        goal = max(subject.tolerance, 1e-30)
        clear = [(0, goal**2, goal), (10 if by_iteration else 1e-3, 1e-2, 1e-1)]
        places, objectives, gradients = zip(*clear, *dots, strict=True)
        colours = [subject.palette.first, subject.palette.second][: len(dots)]
        self._dots.data = {
            "x": list(places),
            "objective": positive(objectives),
            "gradient": positive(gradients),
            "colour": ["transparent"] * 2 + colours,
        }
        self._tolerance.show(goal**2, "tolerance on A")
        scrubbed = subject.cursor is not None
        for cursor in self._cursors:
            cursor.update(visible=scrubbed, location=max(places[2:]) if scrubbed else 0)
        self.figures[1].xaxis.axis_label = "Iteration" if by_iteration else "Seconds in the solver"
        crowded = any(len(track.history) > _CROWDED for track in subject.tracks)
        for figure in self.figures:
            for line in figure.renderers[:2]:
                line.glyph.line_width = 1.2 if crowded else 2
        for crosses in self._crosses:
            crosses.glyph.update(size=3.5 if crowded else 7, line_width=1 if crowded else 1.6)

    def _curves(self, column: str, label: str, sets_of_crosses: int) -> Any:
        which = len(self.figures)
        lines = [hv.Curve(PLACEHOLDER, "x", column) for _ in self._sources]
        marks = [hv.Scatter(PLACEHOLDER, "x", column) for _ in range(1 + sets_of_crosses)]
        figure = self.lay_out(column, lines + marks, "Iteration", label, log=True)
        sources = [*(pair[which] for pair in self._sources), self._dots]
        for renderer, source in zip(figure.renderers, sources, strict=False):
            renderer.data_source = source
        figure.renderers[2].glyph.update(size=8, fill_color="colour", line_color=None)
        figure.add_layout(self._cursors[which])
        return figure

    def _stream(self, index: int, run: Progression) -> None:
        history = run.tracks[index].history if index < len(run.tracks) else None
        figures, count = (history.figures, len(history)) if history else (None, 0)
        last_figures, last_axis, sent = self._streamed[index]
        is_new = figures is not last_figures or run.axis != last_axis
        fresh = _rows(figures or Figures(), run.axis, 0 if is_new else sent, count)
        for source, rows in zip(self._sources[index], fresh.values(), strict=True):
            if is_new:
                source.data = rows
            elif len(rows["x"]):
                source.stream(rows)
        self._streamed[index] = figures, run.axis, count


def _dot(track: Track, cursor: int | None, by_iteration: bool) -> tuple[float, float, float]:
    """Where on the curves the points on show are."""
    frame, figures = track.at(cursor), track.history.figures
    index = track.best_index if frame is track.final else frame.index
    place = index if by_iteration else figures.seconds[index]
    return place, figures.objectives[index], figures.gradient_norms[index]


def _rows(figures: Figures, axis: str, start: int, stop: int) -> dict[str, dict[str, Any]]:
    places = range(start, stop) if axis == "iteration" else figures.seconds[start:stop]
    x, objective = np.array(places, dtype=np.float64), positive(figures.objectives[start:stop])
    gradient = np.array(figures.gradient_norms[start:stop])
    known = np.isfinite(gradient)
    replaced = np.where(figures.replaced[start:stop], objective, np.nan)
    return {
        "objective": {"x": x, "objective": objective, "replaced": replaced},
        "gradient": {"x": x[known], "gradient": positive(gradient[known])},
    }
