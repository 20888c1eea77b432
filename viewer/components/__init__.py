"""The dashboard and its panels. Each is a Panel `Viewer` of a `Session`, and can stand alone."""

from .curves import Curves
from .dashboard import Dashboard
from .degrees import Degrees
from .flat_map import Map, Spacing
from .spectrum import Spectrum
from .sphere import Sphere
from .transport import Transport
from .verdict import Verdict

__all__ = [
    "Curves",
    "Dashboard",
    "Degrees",
    "Map",
    "Spacing",
    "Spectrum",
    "Sphere",
    "Transport",
    "Verdict",
]
