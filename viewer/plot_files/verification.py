"""The singular values, and the residual of each degree."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from solver.verification.spectrum import SingularValues
from tdesign import Verification

from .encoding import INK, WIDTH_INCHES, add_legend, label_axes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_DRAWN_VALUES = 3_000
_MOST_DOTS = 70
_FLOOR = 1e-17
"""Where a residual of exactly zero is drawn."""


@dataclass(frozen=True, eq=False)
class SpectrumPlot:
    spectrum: SingularValues

    def draw(self, figure: "Figure") -> None:
        spectrum, count = self.spectrum, self.spectrum.count
        figure.set_size_inches(WIDTH_INCHES, 3)
        axes = figure.subplots()
        ranks = np.linspace(1, count, min(count, _MOST_DRAWN_VALUES)).round().astype(int)
        style = (".-" if count <= _MOST_DOTS else "-") if spectrum.exact else ":"
        label = f"Singular values of $Y_{{{spectrum.basis_degree}}}$"
        label += "" if spectrum.exact else " (estimated)"
        axes.plot(ranks, spectrum.values[ranks - 1], style, color=INK.first, lw=1.2, label=label)
        least = rf"$\sigma_{{\min}}$ {self._least()}"
        axes.plot(count, spectrum.sigma_min, "o", color=INK.mark, ms=4, clip_on=False, label=least)
        axes.set_ylim(0, 1.08 * spectrum.sigma_max)
        axes.locator_params(axis="x", integer=True)
        axes.ticklabel_format(axis="x", style="plain")
        label_axes(axes, "Index, from largest to smallest", r"$\sigma$")
        add_legend(axes)

    def _least(self) -> str:
        value = f"{self.spectrum.sigma_min:.4g}"
        words = {
            "full": f"= {value}",
            "deficient": "is zero, to rounding",
            "undecided": f"≤ {value} (undecided)",
        }
        return words[self.spectrum.rank]

    def table(self) -> tuple[Sequence[str], Iterator[Sequence[object]]]:
        spectrum = self.spectrum
        kinds = ["computed" if spectrum.exact else "estimate"] * spectrum.count
        kinds[0] = "computed"
        kinds[-1] = "upper bound" if spectrum.rank == "undecided" else "computed"
        rows = zip(range(1, spectrum.count + 1), spectrum.values.tolist(), kinds, strict=True)
        return ("index", "singular_value", "kind"), rows


@dataclass(frozen=True, eq=False)
class DegreesPlot:
    found: Verification

    def draw(self, figure: "Figure") -> None:
        figure.set_size_inches(WIDTH_INCHES, 3)
        axes = figure.subplots()
        residuals = np.maximum(self.found.residual_by_degree, _FLOOR)
        style = ".-" if len(residuals) <= _MOST_DOTS else "-"
        axes.semilogy(np.arange(1, len(residuals) + 1), residuals, style, color=INK.first, lw=1.2)
        level = max(self.found.tolerance, _FLOOR)
        axes.axhline(level, color=INK.muted, ls=":", lw=1, label="Tolerance")
        axes.locator_params(axis="x", integer=True)
        label_axes(axes, "Degree", "Residual")
        add_legend(axes)

    def table(self) -> tuple[Sequence[str], Iterator[Sequence[object]]]:
        return ("degree", "residual"), enumerate(map(float, self.found.residual_by_degree), 1)
