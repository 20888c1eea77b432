"""The equal-area map of the sphere, and the histogram of nearest-neighbour distances."""

from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh  # It registers the backend.
import numpy as np
import panel as pn
from markupsafe import Markup

from ..scene.flat_map import FlatMap, flat_map
from ..scene.palette import Palette
from ..state.budget import is_heavy
from ..state.scenes import contents_of, symmetry_distance
from ..state.snapshot import Snapshot
from ..state.tasks import TaskSlot
from .figures import add_zoom, dress, paint
from .markup import colour_bar, tag
from .plots import Absence, PlotCard, type_size


class _FlatMapCard(PlotCard[FlatMap]):
    """The base of the cards that draw a `FlatMap` with HoloViews while no run is playing."""

    def plot(self, subject: FlatMap, palette: Palette) -> Any:
        raise NotImplementedError

    def adjust(self, figure: Any) -> None:
        """Set on the Bokeh figure whatever HoloViews has no option for."""

    def put(self, shown: Snapshot, subject: FlatMap) -> None:
        def hook(plot: Any, _: object) -> None:
            name = self.classes.removesuffix("-panel")
            dress(plot.state, name, is_log=plot.logy)
            paint(plot.state, shown.palette, type_size(shown))
            add_zoom(plot.state)
            self.adjust(plot.state)

        options = {"responsive": True, "default_tools": [], "show_legend": False, "hooks": [hook]}
        plot = self.plot(subject, shown.palette).opts(backend="bokeh", **options)
        self.canvas.objects = [
            pn.pane.HoloViews(plot, backend="bokeh", linked_axes=False, margin=0)
        ]

    @property
    def _measuring(self) -> TaskSlot[FlatMap]:
        """The task that computes the `FlatMap`, shared by the `Map` and `Spacing` cards."""
        return self.session.workers.slot("flat map")

    def subject(self, shown: Snapshot) -> FlatMap | None:
        # Measure only once verification has begun, so a large set is not measured at each pause.
        if not shown.findings.verdict:
            self._measuring.clear()
            return None
        colouring = shown.display.shown_colour, shown.display.colour_range, symmetry_distance(shown)
        return self._measuring.request(
            (shown.measured[0], colouring),
            lambda _: flat_map(contents_of(shown)[0], shown.display),
            "heavy" if is_heavy(shown.n_points) else "light",
        ).result

    def absence(self, shown: Snapshot) -> Absence:
        return self.awaiting(shown, self._measuring.state if self.in_view else None, "Measuring")


class Map(_FlatMapCard):
    """Hammer's equal-area map. Each pixel has the colour of the nearest point's value."""

    classes = "map-panel"
    title = "Equal-area map"

    def adjust(self, figure: Any) -> None:
        figure.grid.visible = False
        figure.update(min_border=0, min_border_top=0, min_border_left=0, min_border_right=0)

    def heading(self, shown: Snapshot, subject: FlatMap | None) -> Markup:
        title = tag("h2", self.title)
        if subject is None:
            return title
        key = tag("ul", tag("li", "coloured by the nearest point"), "key")
        is_orbit = subject.measure == "orbit"
        bar = (
            tag("div", subject.scale.title, "colour-bar") if is_orbit else colour_bar(subject.scale)
        )
        return title + key + bar

    def plot(self, subject: FlatMap, palette: Palette) -> Any:
        values = subject.image[::-1]
        clear_outside = np.where(np.isnan(values), 0, 255).astype(np.uint8)
        pixels = np.dstack([subject.scale.paint(values.astype(np.float64)), clear_outside])
        is_few = len(subject.points) <= 400
        borders = hv.Curve(subject.borders.astype(np.float32)).opts(
            backend="bokeh", color=palette.card, line_width=2 if is_few else 1.2, line_join="round"
        )
        # The marks ignore the theme, since the map's colours are the same in light and dark.
        marks = hv.Scatter(subject.marks).opts(
            backend="bokeh",
            fill_color="white",
            line_color="black",
            line_alpha=0.6 if is_few else 0,
            size=7 if is_few else 2,
        )
        overlay = hv.RGB(pixels, bounds=(-2, -1, 2, 1), vdims=list("RGBA")) * borders * marks
        return overlay.opts(
            backend="bokeh",
            xaxis=None,
            yaxis=None,
            data_aspect=1,
            xlim=(-2.06, 2.06),
            ylim=(-1.03, 1.03),
        )


class Spacing(_FlatMapCard):
    """How far each point is from its nearest neighbour."""

    classes = "spacing-panel"
    title = "Spacing"

    def adjust(self, figure: Any) -> None:
        figure.yaxis.ticker.args["least"] = 1  # The axis shows counts, so no tick is below 1.

    def plot(self, subject: FlatMap, palette: Palette) -> Any:
        # The log axis keeps a single outlier visible. It has no 0, so empty bins get 0.5.
        counts = np.maximum(subject.bin_counts, 0.5)
        bars = hv.Histogram(
            (subject.bin_edges, counts), kdims="Distance to the nearest point (°)", vdims="Points"
        )
        return bars.opts(
            backend="bokeh",
            logy=True,
            ylim=(0.5, 1.5 * counts.max()),
            show_grid=True,
            fill_color=palette.first,
            line_color=palette.card,
        )
