"""The residual of each degree, in which the strength is a cliff."""

import holoviews as hv
import numpy as np
from markupsafe import Markup

from tdesign import Verification

from ..scene.palette import Palette
from ..state.snapshot import Snapshot
from .markup import tag
from .plots import PLACEHOLDER, Absence, Level, PlotCard

_FLOOR = 1e-17
"""Where a residual of exactly zero is drawn."""


class Degrees(PlotCard[Verification]):
    """The verdict's residual, degree by degree."""

    classes = "degrees-panel"

    def heading(self, shown: Snapshot, subject: Verification | None) -> Markup:
        key = tag("li", f"strength {subject.strength}") if subject else None
        return tag("h2", "Residual by degree") + tag("ul", key, "key")

    def subject(self, shown: Snapshot) -> Verification | None:
        return shown.findings.verification

    def absence(self, shown: Snapshot) -> Absence:
        return self.awaiting(shown, shown.findings.verdict, "Verifying")

    def make_figures(self) -> None:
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

    def plot(self, subject: Verification) -> None:
        residuals = np.maximum(subject.residual_by_degree, _FLOOR)
        degrees = np.arange(1.0, len(residuals) + 1)
        dotted = len(residuals) if len(residuals) <= 70 else 0
        self._line.data_source.data = {"x": degrees, "y": residuals}
        self._dots.data_source.data = {"x": degrees[:dotted], "y": residuals[:dotted]}
        self._reach.data_source.data = {"x": [1, 1], "y": [subject.tolerance / 10, 1]}
        self._tolerance.show(subject.tolerance, "tolerance")
