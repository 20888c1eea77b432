"""What a plot must offer to be saved, and the look that all of them share."""

import csv
import io
import threading
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Protocol

from solver.support.progress import Progress, silent

from ..scene.palette import PALETTES

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FORMATS = {"svg": "SVG", "png": "PNG", "csv": "CSV"}
INK = PALETTES["light"]
"""Paper is white, whatever the page's theme."""
FONT_POINTS = 9
WIDTH_INCHES = 5.0
"""The text width of most one-column journals, so that the type keeps its size."""
_PNG_DPI = 300
_ROWS_BETWEEN_REPORTS = 20_000
_one_at_a_time = threading.Lock()
"""Matplotlib's parser of mathematics is not safe in two threads."""


class Plot(Protocol):
    def draw(self, figure: "Figure") -> None:
        """Size the empty figure, and fill it."""

    def table(self) -> tuple[Sequence[str], Iterable[Sequence[object]]]:
        """The names of the columns, and the rows. None is an empty cell."""


def encode_plot(plot: Plot, format_name: str, progress: Progress = silent) -> bytes:
    """The whole file, in one of `FORMATS`. Numbers keep all their digits."""
    if format_name == "csv":
        return _encode_table(plot, progress)
    from matplotlib.figure import Figure

    output = io.BytesIO()
    with _one_at_a_time:
        progress("Drawing", None)
        figure = Figure(layout="constrained", facecolor="white")
        plot.draw(figure)
        figure.savefig(output, format=format_name, dpi=_PNG_DPI, facecolor="white")
    return output.getvalue()


def label_axes(axes: "Axes", x: str, y: str) -> None:
    axes.set_xlabel(x, fontsize=FONT_POINTS)
    axes.set_ylabel(y, fontsize=FONT_POINTS)
    axes.tick_params(labelsize=FONT_POINTS - 1)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", color=INK.rule, linewidth=0.6)


def add_legend(axes: "Axes") -> None:
    """Above the axes, where it can cover nothing."""
    axes.legend(
        fontsize=FONT_POINTS - 1, frameon=False, loc="lower left", bbox_to_anchor=(0, 1), ncols=2
    )


def _encode_table(plot: Plot, progress: Progress) -> bytes:
    names, rows = plot.table()
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(names)
    for count, row in enumerate(rows):
        if count % _ROWS_BETWEEN_REPORTS == 0:
            progress("Writing the numbers", None)
        writer.writerow(row)
    return text.getvalue().encode()
