"""The plots. HoloViews lays each out once; after that only its data sources change.

Redrawing through a `DynamicMap` would cost seven times as much, and lose the user's zoom.
"""

from typing import Any

from viewer.plots.atlas import MapPlot, SpacingPlot
from viewer.plots.base import Plot
from viewer.plots.curves import CurvesPlot
from viewer.plots.verification import DegreesPlot, SpectrumPlot

PLOTS: dict[str, type[Plot[Any]]] = {
    "curves": CurvesPlot,
    "spectrum": SpectrumPlot,
    "degrees": DegreesPlot,
    "spacing": SpacingPlot,
    "map": MapPlot,
}
