"""Plots as files: SVG and PNG fit for a paper, and their numbers as CSV.

Bokeh can export only through a browser that the server drives, so Matplotlib draws these.
"""

from .comparison import ComparisonPlot
from .encoding import FORMATS, Plot, encode_plot
from .flat_map import MapPlot

__all__ = ["FORMATS", "ComparisonPlot", "MapPlot", "Plot", "encode_plot"]
