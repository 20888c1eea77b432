"""The look of the Bokeh figures, and a figure that follows a changing `Chart`."""

from typing import Any

import numpy as np
from bokeh.models import (  # type: ignore[attr-defined]
    BoxZoomTool,
    ColumnDataSource,
    CustomJS,
    CustomJSTicker,
    DataRange1d,
    Label,
    Line,
    ResetTool,
    Scatter,
    Span,
)
from bokeh.plotting import figure as bokeh_figure

from ..plots.chart import Chart, Level, Series
from ..scene.palette import Palette

_FEWEST_TO_ZOOM = 4
_FONT = "Helvetica, Arial, sans-serif"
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
"""Tick positions for a log axis. Bokeh's own ticker draws nine labels even on a short axis."""


def dress(figure: Any, name: str, *, is_log: bool) -> None:
    """Apply the dashboard's axis style, fonts and toolbar to a new Bokeh figure."""
    figure.update(
        name=f"{name} plot",
        title=None,
        output_backend="canvas",
        sizing_mode="stretch_both",
        toolbar_location="above",
        toolbar_inner=True,
        outline_line_color=None,
        min_border=4,
        min_border_top=9,
        min_border_left=62,
        min_border_right=12,
    )
    figure.toolbar.update(autohide=True, logo=None)
    figure.toolbar.stylesheets = [_TOOLBAR_STYLE]
    figure.xgrid.visible = False
    figure.xaxis.ticker.desired_num_ticks = figure.yaxis.ticker.desired_num_ticks = 4
    if is_log:
        ticker = CustomJSTicker(major_code=_LOG_TICKS, args={"plot": figure, "least": 0})
        figure.yaxis.ticker = figure.ygrid.ticker = ticker
    for axis in figure.axis:
        axis.update(
            axis_label_text_font=_FONT,
            axis_label_text_font_style="normal",
            axis_label_standoff=4,
            major_label_text_font=_FONT,
            major_tick_line_color=None,
            minor_tick_line_color=None,
            major_tick_out=2,
        )
    figure.yaxis.axis_line_color = None


def add_zoom(figure: Any) -> None:
    zoom = BoxZoomTool(match_aspect=figure.match_aspect)
    figure.toolbar.update(tools=[zoom, ResetTool()], active_drag=zoom, active_scroll=None)


def paint(figure: Any, palette: Palette, type_size: str) -> None:
    figure.background_fill_color = figure.border_fill_color = palette.card
    figure.ygrid.grid_line_color = figure.xaxis.axis_line_color = palette.rule
    for axis in figure.axis:
        axis.update(
            major_label_text_color=palette.muted,
            axis_label_text_color=palette.muted,
            major_label_text_font_size=type_size,
            axis_label_text_font_size=type_size,
        )


class LiveFigure:
    """A Bokeh figure that is updated in place, streaming only the new points of each series.

    Drawing each chart afresh, as a `DynamicMap` does, costs seven times as much and loses the zoom.
    """

    def __init__(self, chart: Chart, above: "LiveFigure | None") -> None:
        # The ranges are not synced: limits reported by the browser would become fixed limits,
        # and stop the autoscaling, when the plot is sent again.
        x_range = above.figure.x_range if above else DataRange1d(range_padding=0.04, syncable=False)
        y_range = DataRange1d(range_padding=0.1, syncable=False)
        self.figure: Any = bokeh_figure(
            x_range=x_range,
            y_range=y_range,
            y_axis_type="log" if chart.is_log else "linear",
            tools=[],
        )
        dress(self.figure, chart.name, is_log=chart.is_log)
        self.figure.js_on_change("tags", CustomJS(code="cb_obj.reset.emit()"))
        if not chart.is_log:
            y_range.start = 0
        if chart.y_limits:
            y_range.start, y_range.end = chart.y_limits
        self._cursor = Span(dimension="height", location=0, visible=False)
        self.figure.add_layout(self._cursor)
        self._dots = ColumnDataSource(name=f"{chart.name} dots")
        dots = Scatter(x="x", y="y", size="size", fill_color="colour", line_color=None)
        self.figure.add_glyph(self._dots, dots, level="annotation")
        self._renderers: dict[tuple[str, str], Any] = {}
        self._levels: list[tuple[Span, Label]] = []
        self._look: object = None

    def show(self, chart: Chart, palette: Palette, type_size: str, zoom_scope: str) -> None:
        """Draw this chart in place of the last. A zoom lasts until `zoom_scope` changes."""
        figure = self.figure
        if (look := (palette, type_size, chart.x_label, chart.y_label)) != self._look:
            self._look = look
            paint(figure, palette, type_size)
            figure.xaxis[0].update(axis_label=chart.x_label, visible=bool(chart.x_label))
            figure.xaxis.ticker.min_interval = 1 if chart.has_whole_x else 0
            figure.yaxis.axis_label = chart.y_label
            self._cursor.line_color = palette.text
        drawn = [s for s in chart.series if s.kind != "dots" and len(s.x) > (s.kind != "crosses")]
        wanted = {(each.name, each.kind): each for each in drawn}
        for key, renderer in self._renderers.items():
            if key not in wanted and len(renderer.data_source.data["x"]):
                renderer.data_source.data = {"x": [], "y": []}
        for series in wanted.values():
            self._draw_series(series, palette.colour(series.colour))
        self._draw_dots([each for each in chart.series if each.kind == "dots"], palette)
        if not figure.tools and any(len(each.x) > _FEWEST_TO_ZOOM for each in chart.series):
            add_zoom(figure)
        unused = [Level(0, "muted")] * (len(self._levels) - len(chart.levels))
        for index, level in enumerate([*chart.levels, *unused]):
            self._draw_level(index, level, palette.colour(level.colour), type_size)
        self._cursor.update(visible=chart.cursor is not None, location=chart.cursor or 0)
        figure.tags = [zoom_scope]

    def _draw_series(self, series: Series, colour: str) -> None:
        key, is_line = (series.name, series.kind), series.kind in ("line", "dotted")
        if key not in self._renderers:
            glyph: Any = (
                Line(line_dash="dotted" if series.kind == "dotted" else "solid")
                if is_line
                else Scatter(marker="x")
            )
            glyph.update(x="x", y="y")
            source = ColumnDataSource({"x": [], "y": []}, name=f"{series.name} {series.kind}")
            self._renderers[key] = self.figure.add_glyph(source, glyph)
        glyph, source = self._renderers[key].glyph, self._renderers[key].data_source
        if is_line:
            glyph.update(line_color=colour, line_width=series.size)
        else:
            glyph.update(line_color=colour, size=series.size, line_width=series.size / 4)
        columns, sent = {"x": series.x, "y": series.y}, len(source.data["x"])
        extends = sent and all(
            np.array_equal(source.data[name], column[:sent], equal_nan=True)
            for name, column in columns.items()
        )
        if extends and len(series.x) > sent:
            source.stream({name: column[sent:] for name, column in columns.items()})
        elif not extends and (sent or len(series.x)):
            source.data = columns

    def _draw_dots(self, sets: list[Series], palette: Palette) -> None:
        """All dots share one renderer, since each renderer delays the page's first paint."""
        self._dots.data = {
            "x": np.concatenate([each.x for each in sets]),
            "y": np.concatenate([each.y for each in sets]),
            "size": [each.size for each in sets for _ in each.x],
            "colour": [palette.colour(each.colour) for each in sets for _ in each.x],
        }

    def _draw_level(self, index: int, level: Level, colour: str, type_size: str) -> None:
        if index == len(self._levels):
            line = Span(dimension="width", line_dash="dashed")
            self._levels.append((line, Label(x=8, x_units="screen", y=1, text_font=_FONT, text="")))
            for each in self._levels[-1]:
                self.figure.add_layout(each)
        line, label = self._levels[index]
        line.update(location=level.height or 1, visible=level.height > 0, line_color=colour)
        label.update(
            y=level.height or 1,
            text=level.label,
            text_color=colour,
            text_font_size=type_size,
            y_offset=-3 if level.is_label_below else 3,
            text_baseline="top" if level.is_label_below else "bottom",
        )
