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

_IN_FIRST_VIEW = ("curves", "spectrum")
_spares: dict[str, Plot[Any]] = {}


def new_plot(name: str) -> Plot[Any]:
    return _spares.pop(name, None) or PLOTS[name]()


def lay_out_spares() -> None:
    """Use a moment when nobody is waiting to make the plots that the next page opens with."""
    for name in _IN_FIRST_VIEW:
        _spares[name] = new_plot(name)
