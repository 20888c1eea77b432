"""Plots as files: SVG and PNG fit for a paper, and their numbers as CSV.

Bokeh can export only through a browser that the server drives, so Matplotlib draws these.
"""

from .comparison import ComparisonPlot
from .curves import CurvesPlot, RunCurves
from .encoding import FORMATS, Plot, encode_plot
from .flat_map import MapPlot
from .verification import DegreesPlot, SpectrumPlot

__all__ = [
    "FORMATS",
    "ComparisonPlot",
    "CurvesPlot",
    "DegreesPlot",
    "MapPlot",
    "Plot",
    "RunCurves",
    "SpectrumPlot",
    "encode_plot",
]
