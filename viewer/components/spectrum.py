"""The singular values, on which the theorem turns."""

import holoviews as hv
import numpy as np
from markupsafe import Markup

from tdesign.frontend import TheoremCheck

from ..scene.palette import Palette
from ..state.snapshot import Snapshot
from .markup import number, progress_or_failure, tag, typeset
from .plots import PLACEHOLDER, Absence, Level, PlotCard

_MOST_DRAWN_VALUES = 3_000


class Spectrum(PlotCard[TheoremCheck]):
    """The singular values of Y, and what the theorem makes of the least."""

    classes = "spectrum-panel"

    def heading(self, shown: Snapshot, subject: TheoremCheck | None) -> Markup:
        if subject is None:
            return tag("h2", "Singular values")
        spectrum = subject.spectrum
        if spectrum.rank == "full":
            least = "= " + number(spectrum.sigma_min, 5)
        elif spectrum.rank == "deficient":
            least = Markup("is zero to rounding")
        else:
            least = "≤ " + number(spectrum.sigma_min, 2) + ", undecided"
        key = Markup(
            '<li class="least"><i class="point"></i><span>σ<sub>min</sub> {}</span></li>'
        ).format(least)
        if not spectrum.exact:
            estimated = Markup('<li title="{}"><i class="line dotted run-1"></i>estimated</li>')
            key = estimated.format(spectrum.description) + key
        return (
            tag("h2", typeset(f"Singular values of Y_{spectrum.basis_degree}"))
            + tag("ul", key, "key")
            + tag("small", typeset(subject.caption), "caption")
        )

    def subject(self, shown: Snapshot) -> TheoremCheck | None:
        return shown.findings.check

    def absence(self, shown: Snapshot) -> Absence:
        findings, want = shown.findings, self.session.verifier.want_spectrum
        if task := findings.theorem:
            text = progress_or_failure(task, "Computing the spectrum")
            return Absence(text, "" if task.done else "Cancel", self.acting(lambda: want(False)))
        if not findings.at_rest:
            return Absence("Shown when the points are at rest.")
        if findings.verification and findings.verification.degree < 2:
            return Absence("The theorem speaks of degrees from 2 on.")
        if findings.spectrum_is_due:
            return Absence("It follows the verdict.")
        return Absence("", "Compute the spectrum", self.acting(lambda: want(True)))

    def make_figures(self) -> None:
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

    def plot(self, subject: TheoremCheck) -> None:
        spectrum = subject.spectrum
        values = spectrum.values
        ranks = np.linspace(1, len(values), min(len(values), _MOST_DRAWN_VALUES)).round()
        drawn = values[ranks.astype(int) - 1]
        dotted = len(values) if len(values) <= 40 else 0
        self._line.data_source.data = {"x": ranks, "y": drawn}
        self._dots.data_source.data = {"x": ranks[:dotted], "y": drawn[:dotted]}
        self._least.data_source.data = {"x": ranks[-1:], "y": drawn[-1:]}
        self._line.glyph.line_dash = "solid" if spectrum.exact else "dotted"
        self._level.show(spectrum.sigma_min)
