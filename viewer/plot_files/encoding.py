"""Encoding of a plot as an SVG, PNG or CSV file."""

import csv
import io
import threading
from typing import TYPE_CHECKING, Protocol

from solver.support.progress import Progress, silent

from ..plots.chart import LinePlot, Table
from .lines import draw_lines
from .style import WIDTH_INCHES

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = {"svg": "SVG", "png": "PNG", "csv": "CSV"}
_PNG_DPI = 300
_ROWS_BETWEEN_REPORTS = 20_000
_one_at_a_time = threading.Lock()
"""Matplotlib's mathtext parser is not thread-safe."""


class _OwnDrawing(Protocol):
    def draw(self, figure: "Figure") -> None:
        """Size the empty figure, and fill it."""

    def table(self) -> Table: ...


Plot = LinePlot | _OwnDrawing


def encode_plot(plot: Plot, format_name: str, progress: Progress = silent) -> bytes:
    """Return the plot as a file in one of `FORMATS`. A CSV file has full precision."""
    if format_name == "csv":
        return _encode_table(plot, progress)
    from matplotlib.figure import Figure

    output = io.BytesIO()
    with _one_at_a_time:
        progress("Drawing", None)
        figure = Figure(layout="constrained", facecolor="white")
        if isinstance(plot, LinePlot):
            figure.set_size_inches(WIDTH_INCHES, 1.8 + 1.2 * len(plot.charts))
            draw_lines(plot, figure)
        else:
            plot.draw(figure)
        figure.savefig(output, format=format_name, dpi=_PNG_DPI, facecolor="white")
    return output.getvalue()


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
