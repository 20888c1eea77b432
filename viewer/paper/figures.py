"""Figures 1 to 5 and the tables of Xiao and An, as one self-contained HTML page."""

from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
from bokeh.embed import components
from bokeh.models import Range1d
from bokeh.plotting import figure
from bokeh.resources import Resources
from jinja2 import Environment, FileSystemLoader

from solver.numerics.sphere import Points
from solver.starts.example import PAPER_EXAMPLE

from . import published
from .experiments import Experiment, Reproduction
from .tables import tables

_BLUE, _ORANGE, _GREEN, _GREY = "#0072B2", "#D55E00", "#009E73", "#8a94a0"
_OBJECTIVE, _GRADIENT = "A", "‖∇*A‖₂"


def page(found: Reproduction) -> str:
    degree = published.DEGREE_OF_THE_FIGURES
    runs = {
        "Barzilai-Borwein (algorithm1)": (found.rows["Table 1"][degree].trace, _BLUE),
        "Quasi-Newton (qn, unweighted)": (found.rows["Table 2"][degree].trace, _ORANGE),
        "Weighted Barzilai-Borwein (bb)": (found.rows["Weighted BB"][degree].trace, _GREEN),
    }
    example = {"": (found.example, _BLUE)}
    size = f"L = {degree}, N = {(degree + 1) ** 2}"
    figures = {
        "Figure 1. The example's four points, before and after.": [
            _sphere("Start", PAPER_EXAMPLE, _GREY),
            _sphere("Result", found.example.result.points, _BLUE),
        ],
        "Figure 2. A and its gradient at each iteration of the example.": [
            _curves(_OBJECTIVE, example),
            _curves(_GRADIENT, example),
        ],
        f"Figure 3. A at each iteration, {size}.": [_curves(_OBJECTIVE, runs)],
        f"Figure 4. The gradient's norm at each iteration, {size}.": [_curves(_GRADIENT, runs)],
        f"Figure 5. The near side of the two resulting point sets, {size}.": [
            _sphere(name, trace.result.points, colour)
            for name, (trace, colour) in list(runs.items())[:2]
        ],
    }
    script, divs = components([plot for plots in figures.values() for plot in plots])
    remaining = iter(divs)
    templates = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True)
    return templates.get_template("page.html").render(
        starts=found.starts,
        tables=tables(found),
        figures={caption: [next(remaining) for _ in plots] for caption, plots in figures.items()},
        scripts=Resources("inline", components=["bokeh"]).render_js() + script,
    )


def _curves(quantity: str, runs: dict[str, tuple[Experiment, str]]) -> Any:
    plot: Any = figure(height=330, sizing_mode="stretch_width", y_axis_type="log")
    for name, (trace, colour) in runs.items():
        values = np.array(trace.objectives if quantity == _OBJECTIVE else trace.gradient_norms)
        values[values <= 0] = np.nan
        legend = {"legend_label": name} if name else {}
        plot.line(np.arange(len(values)), values, color=colour, line_width=1.6, **legend)
    plot.xaxis.axis_label, plot.yaxis.axis_label = "Iteration", quantity
    plot.toolbar.logo, plot.toolbar.autohide = None, True
    plot.tools = [tool for tool in plot.tools if type(tool).__name__ != "HelpTool"]
    return plot


def _sphere(title: str, points: Points, colour: str) -> Any:
    """An orthographic view from a little above the equator."""
    toward, right = np.array([0.86, 0.38, 0.34]), np.array([-0.38, 0.86, 0])
    toward, right = toward / np.linalg.norm(toward), right / np.linalg.norm(right)
    x, y, depth = (points @ np.column_stack([right, np.cross(toward, right), toward])).T
    plot: Any = figure(title=title, toolbar_location=None, tools="", sizing_mode="scale_width")
    plot.update(width=400, height=425, outline_line_color=None)
    plot.x_range, plot.y_range = (Range1d(start=-1.15, end=1.15) for _ in "xy")
    plot.axis.visible = plot.grid.visible = False
    plot.title.align = "center"
    plot.ellipse(0, 0, 2, 2, fill_color="#f1f4f8", line_color="#c5ccd6")
    if len(points) > 20:
        plot.scatter(x[depth > 0], y[depth > 0], size=4, color=colour, line_color=None)
        return plot
    for pair in map(list, combinations(range(len(points)), 2)):
        plot.line(x[pair], y[pair], color=colour, alpha=0.6, line_width=1.5)
    plot.scatter(x, y, size=14 + 4 * depth, color=colour)
    plot.text(x, y, text=[str(k + 1) for k in range(len(points))], x_offset=10, y_offset=-6)
    return plot
