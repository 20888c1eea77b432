"""Colours. Each has one meaning everywhere, and the scales suit colour-blind readers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from bokeh.palettes import Bright6, Light8, Viridis256
from numpy.typing import NDArray

from solver.numerics.sphere import Floats

Colours = NDArray[np.uint8]
"""Red, green and blue, shape (n, 3)."""
ON_FILLED_CELLS = "#10141c"
"""The colour of points and outlines on filled cells, whose colours are the same in both themes."""


@dataclass(frozen=True)
class Palette:
    page: str
    card: str
    text: str
    muted: str
    rule: str
    globe: str
    first: str
    """The colour of the main run's points, trails and curves."""
    second: str
    """The colour of the second run in a comparison."""
    mark: str
    """The highlight colour, for a fallback step, the selected point and sigma_min."""
    negative: str
    positive: str

    def colour(self, name: str) -> str:
        """Return the palette's colour of this name, or `name` itself if it is a hex colour."""
        return name if name.startswith("#") else str(getattr(self, name))


PALETTES = {
    "light": Palette(
        page="#f3f4f7",
        card="#ffffff",
        text="#1b2230",
        muted="#5d6778",
        rule="#e0e4eb",
        globe="#f1f3f8",
        first="#1659c4",
        second="#c25700",
        mark="#c2186b",
        negative="#4fb8ad",
        positive="#e3a33c",
    ),
    "dark": Palette(
        page="#0e1117",
        card="#171b24",
        text="#e7eaf0",
        muted="#9aa4b5",
        rule="#2b3240",
        globe="#2a3140",
        first="#7db4ff",
        second="#ffa552",
        mark="#ff7ab8",
        negative="#168a80",
        positive="#b07a1e",
    ),
}


@dataclass(frozen=True, eq=False)
class Scale:
    """A colour bar: `colours` spread evenly from `low` to `high`."""

    title: str
    low: float
    high: float
    colours: Colours
    detail: str = ""
    """A line under the bar."""
    clipped: tuple[bool, bool] = (False, False)
    """Whether some values lie below `low`, and above `high`."""

    @classmethod
    def of_magnitudes(cls, title: str, low: float, high: float) -> "Scale":
        # Values that differ by rounding alone must not be spread over the whole scale.
        if high - low <= 1e-6 * abs(high):
            low, high = (low - abs(low) / 100, high + abs(high) / 100) if high else (0.0, 1.0)
        return cls(title, low, high, _VIRIDIS)

    @classmethod
    def of_values(
        cls, title: str, values: Sequence[Floats], low: float | None, high: float | None
    ) -> "Scale":
        """Return a scale from `low` to `high`, which default to the least and greatest value."""
        least, most = float(min(map(np.nanmin, values))), float(max(map(np.nanmax, values)))
        full = cls.of_magnitudes(title, least, most)
        width = full.high - full.low
        # If the given end lies beyond all the values, move the other end so that `low < high`.
        if low is None:
            low = full.low if high is None or high > full.low else high - width
        if high is None or high <= low:
            high = full.high if full.high > low else low + max(width, 1e-6 * abs(low))
        return replace(full, low=low, high=high, clipped=(least < low, most > high))

    @classmethod
    def about_zero(cls, title: str, limit: float, palette: Palette, strength: float = 1) -> "Scale":
        """Return a diverging scale whose zero is the globe's colour, so small values fade out."""
        stops = from_hex(palette.negative, palette.globe, palette.positive)
        # Steep near zero, so that a weak field can still be seen.
        even = np.linspace(-1, 1, 511)
        bent = strength * np.arcsinh(5 * even) / np.arcsinh(5)
        ramp = [np.interp(bent, (-1, 0, 1), channel) for channel in stops.T]
        return cls(title, -limit, limit, np.column_stack(ramp).round().astype(np.uint8))

    @classmethod
    def of_signed_values(cls, title: str, limit: float) -> "Scale":
        """Return a scale about zero whose middle is grey, so that it shows on either globe."""
        stops = from_hex("#1f5fbf", "#b9bcc4", "#c8331f")
        ramp = [np.interp(np.linspace(-1, 1, 255), (-1, 0, 1), channel) for channel in stops.T]
        return cls(title, -limit, limit, np.column_stack(ramp).round().astype(np.uint8))

    @classmethod
    def of_categories(cls, title: str, count: int) -> "Scale":
        """Return a scale with a colour for each of `count` categories, numbered from 0."""
        plain = from_hex(*Bright6, *Light8)
        table, count = np.concatenate([plain, (0.65 * plain).astype(np.uint8)]), max(2, count)
        return cls(title, 0, count - 1, table[np.arange(count) % len(table)])

    def paint(self, values: Floats) -> Colours:
        position = np.nan_to_num(np.clip((values - self.low) / (self.high - self.low), 0, 1))
        painted: Colours = self.colours[np.rint(position * (len(self.colours) - 1)).astype(np.intp)]
        painted[np.isnan(values)] = _MISSING
        return painted

    def labels(self) -> list[str]:
        """Return labels for both ends, with enough digits to differ, and for 0 if it is midway."""
        largest = max(abs(self.low), abs(self.high))
        digits = max(3, int(np.log10(largest / (self.high - self.low)) + 2))
        values = (self.low, 0, self.high) if self.low == -self.high else (self.low, self.high)
        first, *middle, last = (number_label(value, digits) for value in values)
        return [
            f"≤ {first}" if self.clipped[0] else first,
            *middle,
            f"≥ {last}" if self.clipped[1] else last,
        ]

    def hex_colours(self, count: int) -> list[str]:
        samples = self.paint(np.linspace(self.low, self.high, count))
        return [f"#{sample.tobytes().hex()}" for sample in samples]


def number_label(value: float, digits: int = 3) -> str:
    """Format a number to `digits` significant digits, such as "0.250" or "−1.20×10⁻⁸"."""
    if value == 0 or 1e-3 <= abs(value) < 10**digits - 0.5:
        return f"{value:#.{digits}g}".rstrip(".").replace("-", "−") if value else "0"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    raised = str(int(exponent)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"{mantissa.replace('-', '−')}×10{raised}"


def from_hex(*colours: str) -> Colours:
    return np.array([list(bytes.fromhex(colour[1:])) for colour in colours], dtype=np.uint8)


_MISSING = (40, 40, 40)
"""The colour of a value that is NaN."""
_VIRIDIS = from_hex(*Viridis256[52:])
"""Viridis without its darkest colours, which would be invisible on a dark globe."""
