"""The plot of the residual by harmonic degree, which jumps just above the design's strength."""

from markupsafe import Markup

from ..plots.verification import DegreesPlot
from ..state.snapshot import Snapshot
from .markup import tag
from .plots import Absence, LineCard


class Degrees(LineCard[DegreesPlot]):
    """Plots the residual of each harmonic degree, as measured by the verification."""

    classes = "degrees-panel"
    title = "Residual by degree"

    def heading(self, shown: Snapshot, subject: DegreesPlot | None) -> Markup:
        key = tag("li", f"strength {subject.found.strength}") if subject else None
        return tag("h2", self.title) + tag("ul", key, "key")

    def subject(self, shown: Snapshot) -> DegreesPlot | None:
        return DegreesPlot(found) if (found := shown.findings.verification) else None

    def absence(self, shown: Snapshot) -> Absence:
        return self.awaiting(shown, shown.findings.verdict, "Verifying")
