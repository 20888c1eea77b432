"""The dashboard and its panels, for a notebook's cell or a user's own Panel layout."""

import warnings

with warnings.catch_warnings():
    # Panel's progress bars, which are not used here, warn if ipywidgets is not installed.
    warnings.filterwarnings("ignore", "IProgress not found")
    from .showing import show, show_curves, show_spectrum, show_sphere
    from .view import View

__all__ = ["View", "show", "show_curves", "show_spectrum", "show_sphere"]
