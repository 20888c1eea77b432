"""The look that all saved plots share."""

from ..scene.palette import PALETTES

INK = PALETTES["light"]
"""Paper is white, whatever the page's theme."""
FONT_POINTS = 9
WIDTH_INCHES = 5.0
"""The text width of most one-column journals, so that the type keeps its size."""
