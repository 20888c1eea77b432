"""The singular values, on which the theorem turns."""

import numpy as np
from markupsafe import Markup

from solver.verification.theorem import TheoremCheck

from ..paper.published import BARZILAI_BORWEIN
from ..state.charts import Chart, Level, Series
from ..state.examples import example_of
from ..state.snapshot import Snapshot
from .markup import number, progress_or_failure, tag, typeset
from .plots import Absence, LiveCard

_MOST_DRAWN_VALUES = 3_000


class Spectrum(LiveCard[TheoremCheck]):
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
            + tag("small", typeset(subject.caption + _beside_the_paper(shown)), "caption")
        )

    def subject(self, shown: Snapshot) -> TheoremCheck | None:
        return shown.findings.check

    def absence(self, shown: Snapshot) -> Absence:
        findings, want = shown.findings, self.session.verifier.want_spectrum
        if task := findings.theorem:
            busy = progress_or_failure(task, "Computing the spectrum")
            return Absence(busy, "" if task.done else "Cancel", self.acting(lambda: want(False)))
        if not findings.at_rest:
            return Absence("Shown when the points are at rest.")
        if findings.verification and findings.verification.with_weights:
            return Absence("The theorem speaks of equal weights only.")
        if findings.verification and findings.verification.degree < 2:
            return Absence("The theorem speaks of degrees from 2 on.")
        if findings.spectrum_is_due:
            return Absence("It follows the verdict.")
        text = "They were not computed for this recording." if shown.is_recording else ""
        return Absence(text, "Compute the spectrum", self.acting(lambda: want(True)))

    def zoom_scope(self, shown: Snapshot) -> object:
        return shown.degree, shown.n_points

    def charts_of(self, subject: TheoremCheck) -> list[Chart]:
        spectrum, count = subject.spectrum, len(subject.spectrum.values)
        ranks = np.linspace(1, count, min(count, _MOST_DRAWN_VALUES)).round()
        drawn = spectrum.values[ranks.astype(int) - 1]
        dotted = count if count <= 40 else 0
        series = [
            Series("spectrum", "line" if spectrum.exact else "dotted", ranks, drawn, "first", 2),
            Series.of_dots("spectrum", ranks[:dotted], drawn[:dotted], "first", 6),
            Series.of_dots("least", ranks[-1:], drawn[-1:], "mark", 9),
            Series.of_dots("reach", [1], [1.05 * drawn[0]], "text", 0),
        ]
        return [
            Chart(
                name="spectrum",
                x_label="Largest to smallest",
                y_label="σ",
                series=series,
                levels=(Level(spectrum.sigma_min, "mark"),),
                is_log=False,
            )
        ]


def _beside_the_paper(shown: Snapshot) -> str:
    """In the paper's own examples, give its least singular value and why ours differs."""
    name, row = example_of(shown.settings), BARZILAI_BORWEIN.get(shown.degree)
    if not (name and row and shown.result and shown.settings.start == "extremal"):
        return ""
    return (
        f" The paper has {row.sigma_min:.4f}. It starts from Sloan and Womersley's extremal "
        "points, and this run from nearly extremal ones of our own."
    )
