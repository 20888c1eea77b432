"""Any `LinePlot`, drawn by Matplotlib."""

import re
from typing import TYPE_CHECKING, Any

from ..plots.chart import Chart, LinePlot
from .style import FONT_POINTS, INK

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import FigureBase

_POINTS_PER_PIXEL = 0.6
_DASHES = ("-", "--", "-.", ":")
"""Each line of a chart gets its own dash pattern, so that it can be identified in greyscale."""


def draw_lines(plot: LinePlot, figure: "FigureBase") -> None:
    """Fill the figure with the plot's charts, below its title, caption and legend."""
    column = figure.subplots(len(plot.charts), sharex=True, squeeze=False)[:, 0]
    handles: dict[str, Any] = {}
    for axes, chart in zip(column, plot.charts, strict=True):
        handles |= _draw_chart(axes, chart)
    words = ". ".join(filter(None, [plot.title, plot.caption]))
    if handles or words:
        # The legend goes above the axes, where it cannot cover any data.
        column[0].legend(
            handles.values(),
            map(as_mathtext, handles),
            title=as_mathtext(words) or None,
            title_fontsize=FONT_POINTS - 1,
            alignment="left",
            fontsize=FONT_POINTS - 1,
            frameon=False,
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=2,
        )


def as_mathtext(text: str) -> str:
    """Typeset the subscripts in σ_min and Y_3 for Matplotlib, and escape literal dollar signs."""
    plain = text.replace("$", r"\$").replace("σ_min", r"$\sigma_{\min}$")
    return re.sub(r"\bY_(\d+)\b", r"$Y_{\1}$", plain)


def _draw_chart(axes: "Axes", chart: Chart) -> dict[str, Any]:
    """Draw the chart, and return the legend handle for each label."""
    handles, lines = {}, [each for each in chart.series if each.kind == "line"]
    for series in chart.series:
        if series.is_cursor:
            continue
        size = series.size * _POINTS_PER_PIXEL
        style: dict[str, Any]
        if series.kind == "line":
            dashes, marker = _DASHES[lines.index(series) % 4], "o" if len(series.x) == 1 else "none"
            style = {"ls": dashes, "lw": size, "marker": marker}
        elif series.kind == "dotted":
            style = {"ls": ":", "lw": size}
        else:
            marker = "x" if series.kind == "crosses" else "o"
            style = {"ls": "none", "marker": marker, "ms": size, "mew": size / 4}
        (drawn,) = axes.plot(series.x, series.y, color=INK.colour(series.colour), **style)
        if series.label:
            handles[series.label] = drawn
    for level in chart.levels:
        colour, side = INK.colour(level.colour), -1 if level.is_label_below else 1
        axes.axhline(level.height, color=colour, ls=":", lw=1)
        axes.annotate(
            level.label,
            (0.02, level.height),
            (0, 2 * side),
            ("axes fraction", "data"),
            "offset points",
            color=colour,
            fontsize=FONT_POINTS - 1,
            va="top" if level.is_label_below else "bottom",
        )
    if chart.is_log:
        axes.set_yscale("log", nonpositive="mask")
    if chart.y_limits or not chart.is_log:
        axes.set_ylim(*(chart.y_limits or (0, None)))
    axes.locator_params(axis="x", integer=chart.has_whole_x)
    axes.ticklabel_format(axis="x", style="plain")
    axes.set_xlabel(chart.x_label, fontsize=FONT_POINTS)
    axes.set_ylabel(chart.y_label, fontsize=FONT_POINTS)
    axes.tick_params(labelsize=FONT_POINTS - 1)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", color=INK.rule, linewidth=0.6)
    return handles
