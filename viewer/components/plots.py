"""The card around a plot, and the card that draws any line plot."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, TypeVar

import panel as pn
import param
from markupsafe import Markup
from panel.viewable import Viewable

from ..plots.chart import Chart, LinePlot, Series
from ..state.snapshot import Snapshot
from ..state.tasks import TaskState
from .base import Component
from .figures import LiveFigure
from .markup import joined, progress_or_failure, tag, typeset
from .widgets import button

T = TypeVar("T")
P = TypeVar("P", bound=LinePlot)


@dataclass(frozen=True)
class Absence:
    """The HTML shown in place of a missing plot, with an optional button (`offer`, `action`)."""

    text: str
    offer: str = ""
    action: Callable[[], object] = lambda: None


class PlotCard(Component, Generic[T]):
    """A heading and a plot, or in its place the reason why there is none."""

    in_view = param.Boolean(True, doc="While it is false, the card is empty and costs nothing.")

    style = "plot"
    view: pn.Column
    classes: ClassVar[str]
    """The card's CSS class, which the layout uses to place it."""
    title: ClassVar[str]

    def build(self) -> pn.Column:
        self._is_filled = False
        self._absence = Absence("")
        self._plotted: object = None
        self.catches_up_with: int | None = None
        """While `hash(shown.frames)` equals this, the card is drawn even when out of view."""
        card = self.box(f"card plot {self.classes}")
        card.styles = {"--title": f'"{self.title}"'}  # An unfilled card shows only its title.
        return card

    def parts(self) -> list[Viewable]:
        """Make the card's contents."""
        self._heading, self.canvas = self.html("heading"), self.box("canvas")
        self._absent: pn.Column | None = None
        return [self.box("top", self._heading, *self.controls()), self.canvas]

    def draw(self, shown: Snapshot) -> None:
        if not (self.in_view or self.catches_up_with == hash(shown.frames)):
            return
        if not self._is_filled:
            self._is_filled, self.view.objects = True, self.parts()
            self.view.styles = {"--title": "none"}
        subject = self.subject(shown)
        self._heading.object = self.heading(shown, subject)
        if self._absent is not None:
            self._absent.visible = subject is None
        if subject is None:
            self._explain(self.absence(shown))
        elif (wanted := (subject, shown.palette, type_size(shown))) != self._plotted:
            self._plotted = wanted
            self.put(shown, subject)

    def controls(self) -> list[Viewable]:
        """Make the widgets beside the heading."""
        return []

    def heading(self, shown: Snapshot, subject: T | None) -> Markup:
        return tag("h2", self.title)

    def subject(self, shown: Snapshot) -> T | None:
        """Return what there is to plot. The plot is drawn again only when this changes."""
        raise NotImplementedError

    def absence(self, shown: Snapshot) -> Absence:
        """Say why there is nothing to plot."""
        raise NotImplementedError

    def put(self, shown: Snapshot, subject: T) -> None:
        """Draw `subject` on the canvas."""
        raise NotImplementedError

    def awaiting(self, shown: Snapshot, task: TaskState[Any] | None, doing: str) -> Absence:
        """Return the placeholder for a plot that needs the points to be verified first."""
        if task:
            return Absence(progress_or_failure(task, doing))
        if shown.findings.at_rest and not shown.findings.verdict:
            return Absence(
                "", "Verify these points", self.acting(self.session.verifier.want_verdict)
            )
        return Absence("" if shown.findings.at_rest else "Shown when the points are at rest.")

    def _explain(self, absence: Absence) -> None:
        self._absence = absence
        if self._absent is None:
            self._reason, self._offer = self.html(), button("", lambda: self._absence.action())
            self._absent = self.box("absent", self._reason, self._offer)
            self.view.append(self._absent)
        self._reason.object = absence.text
        self._offer.param.update(label=absence.offer, visible=bool(absence.offer))


class LineCard(PlotCard[P]):
    """A card for a `LinePlot`, updated in place since it may change at every step or drag."""

    def build(self) -> pn.Column:
        self.charts: list[Chart] = []
        self._figures: list[LiveFigure] = []
        return super().build()

    def zoom_scope(self, shown: Snapshot) -> object:
        """Return a key for the plotted run. The user's zoom is reset when the key changes."""
        return id(shown.posed), shown.tracks and id(shown.tracks[0].history.trace)

    def put(self, shown: Snapshot, subject: P) -> None:
        self.charts, is_new = subject.charts, not self._figures
        if shown.is_recording:
            return
        for chart in self.charts[len(self._figures) :]:
            self._figures.append(LiveFigure(chart, self._figures[-1] if self._figures else None))
        for figure, chart in zip(self._figures, self.charts, strict=True):
            figure.show(chart, shown.palette, type_size(shown), str(self.zoom_scope(shown)))
        if is_new:
            self.canvas.objects = [pn.pane.Bokeh(each.figure, margin=0) for each in self._figures]
        # In a notebook, changes to Bokeh's own models wait until they are pushed.
        pn.io.push_notebook(self.canvas)


def key_of(labelled: Iterable[Series]) -> Markup:
    """Return a plot's legend, with a sample of each series before its label."""
    entry = Markup('<li class="{} {}"><i style="color: var(--{})"></i><span>{}</span></li>')
    entries = (
        entry.format(s.kind, s.name.split()[0], s.colour, typeset(s.label)) for s in labelled
    )
    return tag("ul", joined(entries), "key")


def type_size(shown: Snapshot) -> str:
    return "18px" if shown.teaching.projector else "12px"
