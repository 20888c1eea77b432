"""What the plots have in common: their card, their look, and how they follow a session."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, TypeVar

import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np
import panel as pn
import param
from bokeh.models import (  # type: ignore[attr-defined]
    BoxZoomTool,
    CustomJS,
    CustomJSTicker,
    DataRange1d,
    Label,
    ResetTool,
    Span,
)
from markupsafe import Markup
from numpy.typing import ArrayLike
from panel.custom import JSComponent
from panel.viewable import Viewable

from tdesign.frontend import Floats

from ..scene.palette import Palette
from ..state.snapshot import Snapshot
from ..state.tasks import TaskState
from .base import Component
from .markup import progress_or_failure
from .widgets import button

T = TypeVar("T")

FONT = "Helvetica, Arial, sans-serif"
PLACEHOLDER = [(1.0, 1.0), (2.0, 2.0)]
"""What HoloViews lays out, before any real data replaces it."""
_TOOLBAR_STYLE = ":host, :host(.bk-inner) { background: none; opacity: 1; }"
_LOG_TICKS = """
    const [low, high] = [Math.log10(cb_data.start), Math.log10(cb_data.end)];
    const pixels = plot.properties.inner_height.is_unset ? 90 : plot.inner_height;
    const room = Math.min(Math.max(pixels / 20, 2), 4.5);
    const stride = Math.max(1, Math.round((high - low) / room));
    const ticks = [];
    for (let power = stride * Math.floor(low / stride); power <= high; power += stride) {
        for (const digit of high - low < 1.5 ? [1, 2, 5] : [1]) ticks.push(digit * 10 ** power);
    }
    return ticks.filter((tick) => tick >= least);
"""
"""Bokeh's own puts nine labels on a logarithmic axis, however short it is."""


@dataclass(frozen=True)
class Absence:
    """What stands in place of a plot: HTML, and perhaps a button that would bring the plot."""

    text: str
    offer: str = ""
    action: Callable[[], object] = lambda: None


class InView(JSComponent):
    """Tells when the card that holds it has first been scrolled into view."""

    seen = param.Boolean(False)

    _esm = """export function render({ model, view }) {
        const observer = new IntersectionObserver((entries) => {
            if (entries.some((entry) => entry.isIntersecting)) model.seen = true;
        }, { threshold: 0.02 });
        observer.observe(view.parent.el);
        model.on("remove", () => observer.disconnect());
    }"""


class PlotCard(Component, Generic[T]):
    """A heading and a plot, or in its place the reason why there is none.

    HoloViews lays the plot out once, and after that only its data sources change. Redrawing
    through a `DynamicMap` would cost seven times as much, and lose the user's zoom.
    """

    in_view = param.Boolean(False, doc="Until it has been, the card is empty and costs nothing.")

    style = "plot"
    view: pn.Column
    classes: ClassVar[str]
    """Its own CSS class, by which a layout places it."""

    def build(self) -> pn.Column:
        self.figures: list[Any] = []
        self._palette: Palette | None = None
        self._type_size = ""
        self._plotted: T | None = None
        self._zoomed_into: object = None
        self._heading, self._reason = self.html("heading"), self.html()
        self._offer = button("", self._accept_offer)
        self._on_offer: Callable[[], object] = lambda: None
        self._absent = self.box("absent", self._reason, self._offer)
        self._canvas = self.box("canvas")
        top = self.box("top", self._heading, *self.controls())
        self._parts: list[Viewable] = [top, self._canvas, self._absent]
        card = self.box(f"card plot {self.classes}")
        if not self.in_view:
            sentinel = InView(margin=0, width=0, height=0)
            sentinel.param.watch(self._come_into_view, "seen")
            card.append(sentinel)
        return card

    def draw(self, shown: Snapshot) -> None:
        if not self.in_view:
            return
        if self._canvas not in self.view.objects:
            self.view.objects = [*self._parts, *self.view.objects]
        subject = self.subject(shown)
        self._heading.object = self.heading(shown, subject)
        self._absent.visible = subject is None
        if subject is None:
            reason = self.absence(shown)
            self._reason.object, self._on_offer = reason.text, reason.action
            self._offer.param.update(label=reason.offer, visible=bool(reason.offer))
        else:
            self._plot(shown, subject)

    def controls(self) -> list[Viewable]:
        """Widgets beside the heading."""
        return []

    def heading(self, shown: Snapshot, subject: T | None) -> Markup:
        raise NotImplementedError

    def subject(self, shown: Snapshot) -> T | None:
        """What there is to plot."""
        raise NotImplementedError

    def absence(self, shown: Snapshot) -> Absence:
        """Why there is nothing to plot."""
        raise NotImplementedError

    def make_figures(self) -> None:
        """Call `lay_out` for each figure, from the top."""
        raise NotImplementedError

    def paint(self, palette: Palette) -> None:
        raise NotImplementedError

    def plot(self, subject: T) -> None:
        raise NotImplementedError

    def zoom_scope(self, shown: Snapshot) -> object:
        """A zoom outlives every update for as long as this stays the same."""
        return shown.settings.t, shown.settings.n

    def awaiting(self, shown: Snapshot, task: TaskState[Any] | None, doing: str) -> Absence:
        """The absence of something that follows the verdict."""
        if task:
            return Absence(progress_or_failure(task, doing))
        if shown.findings.at_rest and not shown.findings.verdict:
            return Absence(
                "", "Verify these points", self.acting(self.session.verifier.want_verdict)
            )
        return Absence("" if shown.findings.at_rest else "Shown when the points are at rest.")

    def _plot(self, shown: Snapshot, subject: T) -> None:
        if is_new := not self.figures:
            self.make_figures()
        if shown.palette is not self._palette:
            self._palette = shown.palette
            for figure in self.figures:
                _paint_frame(figure, shown.palette)
            self.paint(shown.palette)
        if (size := "18px" if shown.teaching.projector else "12px") != self._type_size:
            self._type_size = size
            for figure in self.figures:
                _set_type_size(figure, size)
        if subject != self._plotted:
            self._plotted = subject
            self.plot(subject)
        if (scope := self.zoom_scope(shown)) != self._zoomed_into:
            self._zoomed_into = scope
            for figure in self.figures:
                figure.tags = [str(scope)]
        if is_new:
            self._canvas.objects = [pn.pane.Bokeh(figure, margin=0) for figure in self.figures]
        # In a notebook, changes to Bokeh's own models wait until they are pushed.
        pn.io.push_notebook(self._canvas)

    def _accept_offer(self) -> None:
        self._on_offer()

    def _come_into_view(self, _: object) -> None:
        with self.session.action(keeps_notices=True):
            self.in_view = True

    def lay_out(self, name: str, elements: list[Any], x: str, y: str, *, log: bool = False) -> Any:
        """A Bokeh figure with one renderer for each element, in their order, and no data."""
        options = {"responsive": True, "default_tools": [], "show_grid": True, "logy": log}
        overlay = hv.Overlay([each.opts(backend="bokeh", **options) for each in elements])
        figure = hv.render(overlay.opts(backend="bokeh", show_legend=False), backend="bokeh")
        zoom = BoxZoomTool()
        figure.update(
            name=f"{name} plot",
            title=None,
            output_backend="canvas",
            sizing_mode="stretch_both",
            # Ends that the browser reported would be fixed for good when the plot is sent again.
            x_range=DataRange1d(range_padding=0.04, syncable=False),
            y_range=DataRange1d(range_padding=0.1, syncable=False),
            tools=[zoom, ResetTool()],
            toolbar_location="above",
            toolbar_inner=True,
            outline_line_color=None,
            min_border=4,
            min_border_left=62,
            min_border_right=12,
        )
        figure.toolbar.update(autohide=True, logo=None, active_drag=zoom, active_scroll=None)
        figure.toolbar.stylesheets = [_TOOLBAR_STYLE]
        figure.js_on_change("tags", CustomJS(code="cb_obj.reset.emit()"))
        figure.xaxis.axis_label, figure.yaxis.axis_label = x, y
        figure.xgrid.visible = False
        figure.xaxis.ticker.desired_num_ticks = figure.yaxis.ticker.desired_num_ticks = 4
        if log:
            ticker = CustomJSTicker(major_code=_LOG_TICKS, args={"plot": figure, "least": 0})
            figure.yaxis.ticker = figure.ygrid.ticker = ticker
        for axis in figure.axis:
            axis.update(
                axis_label_text_font=FONT,
                axis_label_text_font_style="normal",
                axis_label_standoff=4,
                major_label_text_font=FONT,
                major_tick_line_color=None,
                minor_tick_line_color=None,
                major_tick_out=2,
            )
        figure.yaxis.axis_line_color = None
        for renderer in figure.renderers:
            renderer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None)
            renderer.data_source.data = {column: [] for column in renderer.data_source.data}
        self.figures.append(figure)
        return figure


class Level:
    """A labelled horizontal line."""

    def __init__(self, figure: Any, *, label_below: bool = False) -> None:
        self._line = Span(dimension="width", location=1, line_dash="dashed", visible=False)
        self._label = Label(x=8, x_units="screen", y=1, y_offset=3, text_font=FONT, text="")
        if label_below:
            self._label.update(y_offset=-3, text_baseline="top")
        figure.add_layout(self._line)
        figure.add_layout(self._label)

    def paint(self, colour: str) -> None:
        self._line.line_color = self._label.text_color = colour

    def show(self, height: float | None, text: str = "") -> None:
        self._line.update(location=height or 1, visible=bool(height))
        self._label.update(y=height or 1, text=text if height else "")


def positive(values: ArrayLike) -> Floats:
    """For a logarithmic axis, which one zero would spoil."""
    numbers = np.asarray(values, dtype=np.float64)
    return np.where(numbers > 0, numbers, np.nan)


def _set_type_size(figure: Any, size: str) -> None:
    figure.axis.major_label_text_font_size = figure.axis.axis_label_text_font_size = size
    for label in figure.center:
        if isinstance(label, Label):
            label.text_font_size = size


def _paint_frame(figure: Any, palette: Palette) -> None:
    figure.background_fill_color = figure.border_fill_color = palette.card
    figure.ygrid.grid_line_color = palette.rule
    figure.xaxis.axis_line_color = palette.rule
    figure.axis.major_label_text_color = figure.axis.axis_label_text_color = palette.muted
