"""The points on show beside well-known sets of about their size."""

from typing import Any

import holoviews as hv
import numpy as np
from markupsafe import Markup
from panel.viewable import Viewable

from solver.point_set import as_point_set
from tdesign import Comparison, compare

from ..scene.palette import SERIES_COLOURS, Palette
from ..state.budget import is_heavy
from ..state.downloads import points_on_show
from ..state.history import Frame
from ..state.messages import describe_note
from ..state.snapshot import Snapshot
from ..state.tasks import TaskSlot
from .markup import joined, progress_or_failure, tag, typeset
from .plots import Absence, RestingCard
from .widgets import html, stylesheet


class ComparisonCard(RestingCard[Comparison]):
    """The table of `compare`, and the condition number at each order."""

    classes = "comparison-panel"

    def parts(self) -> list[Viewable]:
        self._comparing = TaskSlot[Comparison](self.session.workers)
        self._wanted: Frame | None = None
        self._table = html("table", stylesheets=[stylesheet("comparison")])
        top, canvas = super().parts()
        return [top, self.box("beside", self._table, canvas)]

    def heading(self, shown: Snapshot, subject: Comparison | None) -> Markup:
        return tag("h2", "Beside other point sets")

    def subject(self, shown: Snapshot) -> Comparison | None:
        frame = shown.frames[0] if shown.findings.at_rest else None
        is_outcome = shown.result is not None or shown.shows_opened
        if frame is None or not (
            frame is self._wanted or (is_outcome and not is_heavy(shown.n_points))
        ):
            self._comparing.clear()
            return None
        points = as_point_set(points_on_show(shown)[0])
        return self._comparing.request(
            frame,
            lambda progress: compare({"These points": points}, progress=progress),
            "heavy" if is_heavy(shown.n_points) else "light",
        ).result

    def absence(self, shown: Snapshot) -> Absence:
        if task := self._comparing.state:
            return Absence(progress_or_failure(task, "Comparing"))
        if not shown.findings.at_rest:
            return Absence("Shown when the points are at rest.")
        text = "Would a Fibonacci lattice, a Gauss product or Lebedev's rule do as well?"
        return Absence(text, "Compare", self.acting(lambda: self._want(self.session.snapshot)))

    def plot(self, subject: Comparison, palette: Palette) -> Any:
        self._table.object = _table(subject)
        curves = []
        for each, colour in zip(subject.sets, SERIES_COLOURS, strict=False):
            finite = [
                (n, value) for n, value in each["condition_numbers"].items() if np.isfinite(value)
            ]
            curve = hv.Curve(finite or [(1, np.nan)], "Order", "Condition number")
            curves.append(curve.opts(backend="bokeh", color=colour, logy=True, show_grid=True))
            curves.append(hv.Scatter(curve).opts(backend="bokeh", color=colour, size=4))
        return hv.Overlay(curves).opts(backend="bokeh", ylim=(0.9, 200))

    def _want(self, shown: Snapshot) -> None:
        self._wanted = shown.frames[0] if shown.frames else None


def _table(found: Comparison) -> Markup:
    head = joined(
        Markup('<th scope="col" style="border-color: {}">{}</th>').format(colour, each["name"])
        for each, colour in zip(found.sets, SERIES_COLOURS, strict=False)
    )
    rows = joined(
        tag(
            "tr",
            Markup('<th scope="row">{}</th>').format(label)
            + joined(
                tag("td", typeset(c), "best" if b else "") for c, b in zip(cells, best, strict=True)
            ),
        )
        for label, cells, best in found.rows()
    )
    notes = " ".join(["The best of each row is marked.", *map(describe_note, found.notes)])
    return Markup(
        '<div tabindex="0" role="region" aria-label="The comparison">'
        "<table><tr><td></td>{}</tr>{}</table></div>"
    ).format(head, rows) + tag("small", notes)
