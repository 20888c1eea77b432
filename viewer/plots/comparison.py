"""The condition number of each point set's spherical harmonic matrix, against the order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle

import numpy as np

from tdesign import Comparison

from .chart import Chart, LinePlot, Series, Table

SET_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#888888")
"""One colour per point set, from Okabe and Ito's scheme. They suit both light and dark themes."""


@dataclass(frozen=True)
class ConditionPlot(LinePlot):
    comparison: Comparison

    @property
    def caption(self) -> str:
        return "A line ends where its matrix is singular."

    def make_charts(self) -> list[Chart]:
        series: list[Series] = []
        for each, colour in zip(self.comparison.sets, cycle(SET_COLOURS)):
            pairs = [pair for pair in each["condition_numbers"].items() if np.isfinite(pair[1])]
            orders, values = np.array(pairs, dtype=float).reshape(-1, 2).T
            name, label = f"set {len(series) // 2}", f"{each['name']}, N = {each['n_points']:,}"
            series.append(Series(name, "line", orders, values, colour, 2, label))
            series.append(Series.of_dots(name, orders, values, colour, 4))
        return [
            Chart(
                name="comparison",
                x_label="Order",
                y_label="Condition number",
                series=series,
                # Fixed limits, or a nearly singular set would squash the other sets' lines.
                y_limits=(0.9, 200),
            )
        ]

    def table(self) -> Table:
        """Return a row for each measure and a numbered column for each set."""
        sets = self.comparison.sets
        keys = [key for key in sets[0] if key not in ("name", "condition_numbers")]

        def rows() -> Iterator[Sequence[object]]:
            yield from ([key, *(each[key] for each in sets)] for key in keys)
            for order in sets[0]["condition_numbers"]:
                yield [f"condition_number_{order}", *(s["condition_numbers"][order] for s in sets)]

        # The number in front keeps a spreadsheet from reading a name as a formula.
        return ["measure", *(f"{n}: {each['name']}" for n, each in enumerate(sets, 1))], rows()
