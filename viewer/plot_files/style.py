"""The look that all saved plots share."""

from ..scene.palette import PALETTES

INK = PALETTES["light"]
"""Saved plots always use the light palette, since they are meant for print."""
FONT_POINTS = 9
WIDTH_INCHES = 5.0
"""The text width of most one-column journals, so that a figure needs no rescaling."""
