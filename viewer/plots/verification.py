"""Plots of the basis matrix's singular values, and of the residual at each degree."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from solver.verification.spectrum import SingularValues
from tdesign import Verification

from ..paper.published import BARZILAI_BORWEIN
from .chart import FLOOR, Chart, Level, LinePlot, Series, Table

_MOST_DRAWN_VALUES = 3_000
_MOST_DOTS = 70


@dataclass(frozen=True)
class SpectrumPlot(LinePlot):
    spectrum: SingularValues
    n_points: int

    @property
    def published_least(self) -> float | None:
        """The least singular value in Xiao and An's Table 1 for this degree and N, if any."""
        degree = self.spectrum.basis_degree
        row = BARZILAI_BORWEIN.get(degree)
        return row.sigma_min if row and self.n_points == (degree + 1) ** 2 else None

    @property
    def caption(self) -> str:
        spectrum = self.spectrum
        if spectrum.rank != "full":
            return ""
        return f"Condition number:\N{NO-BREAK SPACE}{spectrum.sigma_max / spectrum.sigma_min:.3g}."

    def make_charts(self) -> list[Chart]:
        spectrum, count, published = self.spectrum, self.spectrum.count, self.published_least
        ranks = np.linspace(1, count, min(count, _MOST_DRAWN_VALUES)).round()
        drawn = spectrum.values[ranks.astype(int) - 1]
        dotted = count if count <= _MOST_DOTS else 0
        kind: Literal["line", "dotted"] = "line" if spectrum.exact else "dotted"
        least = {
            "full": f"σ_min = {spectrum.sigma_min:#.5g}",
            "deficient": "σ_min is zero to rounding",
            "undecided": f"σ_min ≤ {spectrum.sigma_min:.2g}, undecided",
        }
        series = [
            Series(
                "spectrum", kind, ranks, drawn, "first", 2, "" if spectrum.exact else "estimated"
            ),
            Series.of_dots("spectrum", ranks[:dotted], drawn[:dotted], "first", 6),
            Series.of_dots("least", ranks[-1:], drawn[-1:], "mark", 9, least[spectrum.rank]),
            Series.of_dots("reach", [1], [1.05 * max(drawn[0], published or 0)], "text", 0),
        ]
        levels = [Level(spectrum.sigma_min, "mark")]
        if published:
            label = f"the paper's least: {published:.4f}"
            levels.append(Level(published, "muted", label, is_label_below=True))
        return [
            Chart(
                name="spectrum",
                x_label="Largest to smallest",
                y_label="σ",
                series=series,
                levels=tuple(levels),
                is_log=False,
            )
        ]

    @property
    def title(self) -> str:
        return f"Singular values of Y_{self.spectrum.basis_degree}"

    def table(self) -> Table:
        spectrum = self.spectrum
        kinds = ["computed" if spectrum.exact else "estimate"] * spectrum.count
        kinds[0] = "computed"
        kinds[-1] = "upper bound" if spectrum.rank == "undecided" else "computed"
        rows = zip(range(1, spectrum.count + 1), spectrum.values.tolist(), kinds, strict=True)
        return ("index", "singular_value", "kind"), rows


@dataclass(frozen=True)
class DegreesPlot(LinePlot):
    found: Verification

    def make_charts(self) -> list[Chart]:
        residuals = np.maximum(self.found.residual_by_degree, FLOOR)
        count, tolerance = len(residuals), max(self.found.tolerance, FLOOR)
        degrees, dotted = np.arange(1.0, count + 1), count if count <= _MOST_DOTS else 0
        series = [
            Series("degrees", "line", degrees, residuals, "first", 2),
            Series.of_dots("degrees", degrees[:dotted], residuals[:dotted], "first", 6),
            Series.of_dots("reach", [1, 1], [tolerance / 10, 1], "text", 0),
        ]
        levels = (Level(tolerance, "muted", "tolerance"),)
        return [
            Chart(
                name="degrees", x_label="Degree", y_label="Residual", series=series, levels=levels
            )
        ]

    def table(self) -> Table:
        return ("degree", "residual"), enumerate(map(float, self.found.residual_by_degree), 1)
