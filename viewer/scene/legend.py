"""Colour bars and text as images, for PyVista's pictures.

VTK's own colour bar lets its labels overlap, and its font lacks the symbols that the page uses.
"""

from collections.abc import Sequence
from pathlib import Path

import matplotlib
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from .model import KeyEntry
from .palette import Palette, Scale

_FONT = Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")
"""This font has the mathematical symbols and superscript digits that the labels use."""


def colour_bar_image(scale: Scale, palette: Palette, em: int) -> Image.Image:
    """Draw a colour bar with its title and labels. `em` is the font size in pixels."""
    font, labels = ImageFont.truetype(_FONT, em), scale.labels()
    lines = scale.title, "   ".join(labels), scale.detail
    width = round(max(12 * em, *map(font.getlength, lines)))
    margin, line = em // 2, round(1.35 * em)
    card = Image.new(
        "RGB", (width + 2 * margin, (3 if scale.detail else 2) * line + em + margin), palette.card
    )
    ramp = scale.paint(np.linspace(scale.low, scale.high, width))
    card.paste(Image.fromarray(np.tile(ramp, (round(0.7 * em), 1, 1))), (margin, line + margin))
    pen = ImageDraw.Draw(card)
    pen.text((margin, margin // 2), scale.title, palette.text, font)
    anchors = ("la", "ma", "ra") if len(labels) == 3 else ("la", "ra")
    places = np.linspace(margin, margin + width, len(labels))
    for label, x, anchor in zip(labels, places, anchors, strict=True):
        pen.text((x, line + margin + round(0.8 * em)), label, palette.text, font, anchor)
    pen.text((margin, 2 * line + margin + round(0.8 * em)), scale.detail, palette.muted, font)
    return card


def lines_image(lines: Sequence[KeyEntry], palette: Palette, em: int) -> Image.Image:
    """Draw lines of text on a plain background, each after its legend symbol if it has one."""
    font, margin, step = ImageFont.truetype(_FONT, em), em // 2, round(1.35 * em)
    indent = step if any(line.symbol for line in lines) else 0
    width = indent + round(max(font.getlength(line.text) for line in lines))
    card = Image.new("RGB", (width + 2 * margin, len(lines) * step + margin), palette.card)
    pen = ImageDraw.Draw(card, "RGBA")
    for row, line in enumerate(lines):
        pen.text((margin, margin // 2 + row * step), line.symbol, line.colour, font)
        pen.text((margin + indent, margin // 2 + row * step), line.text, palette.text, font)
    return card
