"""The equal-area map as a saved figure, and the value at each point as a table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..scene.flat_map import FlatMap, to_map
from ..scene.palette import ON_FILLED_CELLS
from .style import FONT_POINTS, WIDTH_INCHES

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLUMNS = {"spacing": "spacing_deg", "moved": "moved_deg", "area": "area_over_mean"}


@dataclass(frozen=True, eq=False)
class MapPlot:
    flat: FlatMap

    def draw(self, figure: "Figure") -> None:
        from matplotlib.colors import ListedColormap

        flat, scale = self.flat, self.flat.scale
        figure.set_size_inches(WIDTH_INCHES, 3.1)
        axes = figure.subplots()
        colours = ListedColormap(scale.colours / 255)
        image = axes.imshow(
            flat.image,
            colours,
            vmin=scale.low,
            vmax=scale.high,
            interpolation="nearest",
            origin="lower",
            extent=(-2, 2, -1, 1),
        )
        axes.plot(*flat.borders.T, color=ON_FILLED_CELLS, linewidth=0.5)
        size = float(np.clip(30 / np.sqrt(len(flat.points)), 0.6, 3))
        axes.plot(*flat.marks.T, "o", color=ON_FILLED_CELLS, markersize=size, markeredgewidth=0)
        axes.set(xlim=(-2.03, 2.03), ylim=(-1.03, 1.03))
        axes.set_axis_off()
        if flat.measure == "orbit":  # Orbit numbers are only labels, so draw no colour bar.
            axes.set_title(scale.title, fontsize=FONT_POINTS)
            return
        ends = ("neither", "min", "max", "both")[scale.clipped[0] + 2 * scale.clipped[1]]
        bar = figure.colorbar(image, location="bottom", shrink=0.6, aspect=30, extend=ends)
        bar.set_label(scale.title, fontsize=FONT_POINTS)
        bar.ax.tick_params(labelsize=FONT_POINTS - 1)
        bar.ax.locator_params(nbins=5)

    def table(self) -> tuple[Sequence[str], Iterator[Sequence[object]]]:
        flat = self.flat
        names = "x", "y", "z", "map_x", "map_y", _COLUMNS.get(flat.measure, flat.measure)
        rows = np.column_stack([flat.points, to_map(flat.points), flat.values])
        return names, (row.tolist() for row in rows)
