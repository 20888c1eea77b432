"""Point sets side by side: a bar for each measure that ranks them, and the condition numbers."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from tdesign import Comparison

from ..scene.palette import SERIES_COLOURS
from .encoding import FONT_POINTS, add_legend, label_axes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_BARS = {
    "degree": "Degree",
    "mesh_ratio": "Mesh ratio (log scale)",
    "worst_case_error": "Error in $H^{3/2}$",
}
_DASHES = ("-", "--", "-.", ":")


@dataclass(frozen=True, eq=False)
class ComparisonPlot:
    comparison: Comparison

    def draw(self, figure: "Figure") -> None:
        sets = self.comparison.sets
        colours = [SERIES_COLOURS[index % len(SERIES_COLOURS)] for index in range(len(sets))]
        figure.set_size_inches(7, 3.8 + 0.25 * len(sets))
        rows = figure.add_gridspec(2, height_ratios=(0.6 + 0.25 * len(sets), 3.2))
        upper, lower = map(figure.add_subfigure, (rows[0], rows[1]))
        # A dollar sign in a file's name would otherwise begin a formula.
        names = [f"{each['name']}, N = {each['n_points']:,}".replace("$", r"\$") for each in sets]
        for axes, (key, title) in zip(
            upper.subplots(1, 3, sharey=True), _BARS.items(), strict=True
        ):
            values = [each[key] for each in sets]
            lengths = [v if v is not None and math.isfinite(v) else 0 for v in values]
            if key == "mesh_ratio":  # Random points would dwarf all the other bars.
                lengths = [math.log(max(1, each)) for each in lengths]
            bars = axes.barh(range(len(sets)), lengths, color=colours)
            labels = ["left out" if v is None else format(v, ".4g") for v in values]
            axes.bar_label(bars, labels, padding=2, fontsize=FONT_POINTS - 1)
            axes.set(xlim=(0, 1.45 * max(lengths) or 1), ylim=(len(sets) - 0.5, -0.5), xticks=[])
            axes.set_yticks(range(len(sets)), names, fontsize=FONT_POINTS - 1)
            axes.set_title(title, fontsize=FONT_POINTS, loc="left")
            axes.spines[["top", "right", "bottom"]].set_visible(False)
        axes = lower.subplots()
        for index, each in enumerate(sets):
            finite = {n: v for n, v in each["condition_numbers"].items() if math.isfinite(v)}
            style = {"color": colours[index], "ls": _DASHES[index % 4], "marker": ".", "ms": 4}
            # A label that begins with an underscore would be left out of the legend.
            axes.semilogy(list(finite), list(finite.values()), label=f" {names[index]}", **style)
        axes.locator_params(axis="x", integer=True)
        label_axes(axes, "Order (a line ends where the matrix is singular)", "Condition number")
        add_legend(axes)

    def table(self) -> tuple[Sequence[str], Iterator[Sequence[object]]]:
        """Return a row for each measure and a numbered column for each set."""
        sets = self.comparison.sets
        keys = [key for key in sets[0] if key not in ("name", "condition_numbers")]

        def rows() -> Iterator[Sequence[object]]:
            yield from ([key, *(each[key] for each in sets)] for key in keys)
            for order in sets[0]["condition_numbers"]:
                yield [f"condition_number_{order}", *(s["condition_numbers"][order] for s in sets)]

        # The number in front keeps a spreadsheet from reading a name as a formula.
        return ["measure", *(f"{n}: {each['name']}" for n, each in enumerate(sets, 1))], rows()
