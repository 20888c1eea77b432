"""The saved plot that compares point sets: bar charts of three measures, and condition numbers."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from tdesign import Comparison

from ..plots.chart import Table
from ..plots.comparison import ConditionPlot
from .lines import as_mathtext, draw_lines
from .style import FONT_POINTS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_BARS = {
    "degree": "Degree",
    "mesh_ratio": "Mesh ratio (log scale)",
    "worst_case_error": "Error in $H^{3/2}$",
}


@dataclass(frozen=True, eq=False)
class ComparisonPlot:
    comparison: Comparison

    def draw(self, figure: "Figure") -> None:
        sets, plot = self.comparison.sets, ConditionPlot(self.comparison)
        lines = [each for each in plot.charts[0].series if each.label]
        colours = [each.colour for each in lines]
        figure.set_size_inches(7, 3.8 + 0.25 * len(sets))
        rows = figure.add_gridspec(2, height_ratios=(0.6 + 0.25 * len(sets), 3.2))
        upper, lower = map(figure.add_subfigure, (rows[0], rows[1]))
        names = [as_mathtext(each.label) for each in lines]
        for axes, (key, title) in zip(
            upper.subplots(1, 3, sharey=True), _BARS.items(), strict=True
        ):
            values = [each[key] for each in sets]
            lengths = [v if v is not None and math.isfinite(v) else 0 for v in values]
            if key == "mesh_ratio":  # Log scale, or a random set's bar would dwarf the rest.
                lengths = [math.log(max(1, each)) for each in lengths]
            bars = axes.barh(range(len(sets)), lengths, color=colours)
            labels = ["left out" if v is None else format(v, ".4g") for v in values]
            axes.bar_label(bars, labels, padding=2, fontsize=FONT_POINTS - 1)
            axes.set(xlim=(0, 1.45 * max(lengths) or 1), ylim=(len(sets) - 0.5, -0.5), xticks=[])
            axes.set_yticks(range(len(sets)), names, fontsize=FONT_POINTS - 1)
            axes.set_title(title, fontsize=FONT_POINTS, loc="left")
            axes.spines[["top", "right", "bottom"]].set_visible(False)
        draw_lines(plot, lower)

    def table(self) -> Table:
        return ConditionPlot(self.comparison).table()
