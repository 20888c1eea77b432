"""The singular values, and the residual of each degree."""

import holoviews as hv
import numpy as np

from solver.verification import Verification
from solver.verification.spectrum import Spectrum
from viewer.plots.base import PLACEHOLDER, Level, Plot
from viewer.scene.palette import Palette
from viewer.state.tab import Tab

_MOST_DRAWN_VALUES = 3_000
_FLOOR = 1e-17
"""Where a residual of exactly zero is drawn."""


class SpectrumPlot(Plot[Spectrum]):
    def __init__(self) -> None:
        super().__init__()
        elements = [hv.Curve(PLACEHOLDER), *(hv.Scatter(PLACEHOLDER) for _ in range(2))]
        figure = self.lay_out("spectrum", elements, "Largest to smallest", "σ")
        self._line, self._dots, self._least = figure.renderers
        self._dots.glyph.update(size=6, line_color=None)
        self._least.glyph.update(size=9, line_color=None)
        figure.y_range.start = 0
        figure.xaxis.ticker.min_interval = 1
        self._level = Level(figure)

    def paint(self, palette: Palette) -> None:
        self._line.glyph.line_color = self._dots.glyph.fill_color = palette.first
        self._least.glyph.fill_color = palette.mark
        self._level.paint(palette.mark)

    @staticmethod
    def subject(tab: Tab) -> Spectrum | None:
        check = tab.session.judge.check
        return check.spectrum if check else None

    def show(self, spectrum: Spectrum) -> None:
        values = spectrum.values
        ranks = np.linspace(1, len(values), min(len(values), _MOST_DRAWN_VALUES)).round()
        drawn = values[ranks.astype(int) - 1]
        dotted = len(values) if len(values) <= 40 else 0
        self._line.data_source.data = {"x": ranks, "y": drawn}
        self._dots.data_source.data = {"x": ranks[:dotted], "y": drawn[:dotted]}
        self._least.data_source.data = {"x": ranks[-1:], "y": drawn[-1:]}
        self._line.glyph.line_dash = "solid" if spectrum.exact else "dotted"
        self._level.show(spectrum.sigma_min)


class DegreesPlot(Plot[Verification]):
    def __init__(self) -> None:
        super().__init__()
        elements = [hv.Curve(PLACEHOLDER), *(hv.Scatter(PLACEHOLDER) for _ in range(2))]
        figure = self.lay_out("degrees", elements, "Degree", "Residual", log=True)
        self._line, self._dots, self._reach = figure.renderers
        self._dots.glyph.update(size=6, line_color=None)
        self._reach.glyph.update(size=0, line_color=None)
        figure.xaxis.ticker.min_interval = 1
        self._tolerance = Level(figure)

    def paint(self, palette: Palette) -> None:
        self._line.glyph.line_color = self._dots.glyph.fill_color = palette.first
        self._tolerance.paint(palette.muted)

    @staticmethod
    def subject(tab: Tab) -> Verification | None:
        return tab.session.judge.verification

    def show(self, found: Verification) -> None:
        residuals = np.maximum(found.residual_by_degree, _FLOOR)
        degrees = np.arange(1.0, len(residuals) + 1)
        dotted = len(residuals) if len(residuals) <= 70 else 0
        self._line.data_source.data = {"x": degrees, "y": residuals}
        self._dots.data_source.data = {"x": degrees[:dotted], "y": residuals[:dotted]}
        self._reach.data_source.data = {"x": [1, 1], "y": [found.tolerance / 10, 1]}
        self._tolerance.show(found.tolerance, "tolerance")
