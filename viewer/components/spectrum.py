"""The panel of singular values. Xiao and An's theorem needs the least to be positive."""

from markupsafe import Markup

from ..plots.verification import SpectrumPlot
from ..state.examples import example_of
from ..state.snapshot import Snapshot
from .markup import progress_or_failure, tag, typeset
from .plots import Absence, LineCard, key_of

_OTHER_START = (
    "The paper starts from Sloan and Womersley's extremal points, and this run from nearly "
    "extremal ones of our own."
)


class Spectrum(LineCard[SpectrumPlot]):
    """Plots the basis matrix's singular values, and says whether Xiao and An's theorem applies."""

    classes = "spectrum-panel"
    title = "Singular values"

    def heading(self, shown: Snapshot, subject: SpectrumPlot | None) -> Markup:
        if not (subject and shown.findings.check):
            return tag("h2", self.title)
        words = [shown.findings.check.caption, subject.caption]
        if subject.published_least and shown.result and example_of(shown.settings):
            words.append(_OTHER_START)
        caption = tag("small", typeset(" ".join(words).strip()), "caption")
        return tag("h2", typeset(subject.title)) + key_of(subject.key) + caption

    def subject(self, shown: Snapshot) -> SpectrumPlot | None:
        check = shown.findings.check
        return SpectrumPlot(check.spectrum, shown.n_points) if check else None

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
