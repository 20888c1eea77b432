"""Construct, watch and verify spherical t-designs."""

from typing import TYPE_CHECKING

from . import _import_names  # noqa: F401  Importing it makes `tdesign.solver` importable.

if TYPE_CHECKING:
    from solver import *  # noqa: F403
    from solver import __version__ as __version__
    from viewer.notebook import *  # noqa: F403
else:
    from . import solver as _solver
    from .solver.support.dependencies import load_export as _load_export

    # The views need the graphics libraries, so `import *` leaves them out.
    _VIEWS = ("View", "show", "show_curves", "show_spectrum", "show_sphere")
    __all__ = [*_solver.__all__]

    def __getattr__(name):
        if name in _VIEWS:
            return _load_export("tdesign.viewer.notebook", name)
        if name in __all__:
            return getattr(_solver, name)
        raise AttributeError(f"module 'tdesign' has no attribute {name!r}")

    def __dir__():
        return sorted([*__all__, *_VIEWS])
