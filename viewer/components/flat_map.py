"""The sphere laid flat, and the histogram of spacing."""

import holoviews as hv
import numpy as np
from markupsafe import Markup

from ..scene.flat_map import FlatMap, flat_map
from ..scene.palette import Palette
from ..state.budget import is_heavy
from ..state.snapshot import Snapshot
from ..state.tasks import TaskSlot
from .markup import colour_bar, tag
from .plots import PLACEHOLDER, Absence, PlotCard


class _FlatMapCard(PlotCard[FlatMap]):
    @property
    def _measuring(self) -> TaskSlot[FlatMap]:
        """The two cards of a session share their measurement."""
        return self.session.workers.slot("flat map")

    def subject(self, shown: Snapshot) -> FlatMap | None:
        # The map waits for the verdict's cue: a large set is not measured at every pause.
        if not shown.findings.verdict:
            self._measuring.clear()
            return None
        measured, colouring = (
            shown.measured[0],
            (shown.display.shown_colour, shown.display.colour_range),
        )
        return self._measuring.request(
            (measured, colouring),
            lambda _: flat_map(measured, *colouring),
            "heavy" if is_heavy(shown.settings.n) else "light",
        ).result

    def absence(self, shown: Snapshot) -> Absence:
        return self.awaiting(shown, self._measuring.state if self.in_view else None, "Measuring")


class Map(_FlatMapCard):
    """Hammer's equal-area map, coloured by a measure of the nearest point."""

    classes = "map-panel"

    def heading(self, shown: Snapshot, subject: FlatMap | None) -> Markup:
        title = tag("h2", "Equal-area map")
        if subject is None:
            return title
        key = tag("ul", tag("li", "coloured by the nearest point"), "key")
        return title + key + colour_bar(subject.scale)

    def make_figures(self) -> None:
        elements = [
            hv.Image(np.eye(2), bounds=(-2, -1, 2, 1)),
            hv.Curve(PLACEHOLDER),
            hv.Scatter(PLACEHOLDER),
        ]
        figure = self.lay_out("map", elements, "", "")
        figure.axis.visible = figure.grid.visible = False
        figure.update(match_aspect=True, min_border=0, min_border_left=0, min_border_right=0)
        figure.x_range.range_padding = figure.y_range.range_padding = 0.02
        figure.toolbar.active_drag.match_aspect = True
        self._image, self._borders, self._marks = figure.renderers
        self._image.glyph.color_mapper.nan_color = "rgba(0, 0, 0, 0)"

    def paint(self, palette: Palette) -> None:
        """The marks lie on the colour scale, which is the same in both themes."""
        self._marks.glyph.update(fill_color="white", line_color="black", line_alpha=0.6)
        self._borders.glyph.update(line_color=palette.card, line_join="round", line_cap="round")

    def plot(self, subject: FlatMap) -> None:
        placed = {"image": [subject.image], "x": [-2], "y": [-1], "dw": [4], "dh": [2]}
        self._image.data_source.data = placed
        self._borders.data_source.data = dict(
            zip("xy", subject.borders.T.astype(np.float32, order="C"), strict=True)
        )
        self._borders.glyph.line_width = 2 if len(subject.points) <= 400 else 1.2
        x, y = subject.marks.T.copy()
        self._marks.data_source.data = {"x": x, "y": y}
        scale, few = subject.scale, len(x) <= 400
        self._marks.glyph.update(size=7 if few else 2, line_width=1 if few else 0)
        self._image.glyph.color_mapper.update(
            palette=scale.hex_colours(256), low=scale.low, high=scale.high
        )


class Spacing(_FlatMapCard):
    """How far each point is from its nearest neighbour."""

    classes = "spacing-panel"

    def heading(self, shown: Snapshot, subject: FlatMap | None) -> Markup:
        return tag("h2", "Spacing")

    def make_figures(self) -> None:
        histogram = hv.Histogram(([0, 1, 2], [1, 2])).opts(backend="bokeh", ylim=(0.5, 2))
        # On a logarithmic axis one stray point among a million still shows.
        label = "Distance to the nearest point (°)"
        figure = self.lay_out("spacing", [histogram], label, "Points", log=True)
        (self._bars,) = figure.renderers
        self._bars.glyph.bottom = figure.y_range.start = 0.5
        figure.yaxis.ticker.args["least"] = 1  # There is no half a point.

    def paint(self, palette: Palette) -> None:
        self._bars.glyph.update(fill_color=palette.first, line_color=palette.card)

    def plot(self, subject: FlatMap) -> None:
        edges = subject.bin_edges
        top = np.maximum(subject.bin_counts, 0.5)
        self._bars.data_source.data = {"left": edges[:-1], "right": edges[1:], "top": top}
