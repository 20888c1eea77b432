"""Plots of the cost A and its gradient norm at every iterate, even those the sphere skips."""

import param
from markupsafe import Markup
from panel.viewable import Viewable

from ..plots.convergence import CurvesPlot
from ..state.snapshot import Snapshot
from .markup import tag
from .plots import Absence, LineCard, key_of
from .widgets import select


class Curves(LineCard[CurvesPlot]):
    """The convergence curves of one run, or of two runs that are being compared."""

    axis: "param.Selector[str]" = param.Selector(
        objects={"Iterations": "iteration", "Seconds": "seconds"}, label="Plot against"
    )

    classes = "curves-panel"
    title = "Convergence"

    def controls(self) -> list[Viewable]:
        self._run: object = None
        self.param.watch(lambda _: self.session.refresh(), "axis")
        return [select(self.param.axis, "bare small")]

    def heading(self, shown: Snapshot, subject: CurvesPlot | None) -> Markup:
        if subject is None:
            return tag("h2", self.title)
        # A single run needs no legend entry, since the page names its method elsewhere.
        key = [each for each in subject.key if each.kind != "line" or len(subject.runs) > 1]
        return tag("h2", self.title) + key_of(key) + tag("small", subject.caption, "caption")

    def subject(self, shown: Snapshot) -> CurvesPlot | None:
        if (run := (shown.tracks, shown.cursor, self.axis)) != self._run or not shown.tracks:
            self._run, self._plot = run, shown.curves(against_seconds=self.axis == "seconds")
        return self._plot if shown.run else None

    def absence(self, shown: Snapshot) -> Absence:
        aim = "watch a search" if shown.looked_up else "run a method from these points"
        return Absence(f"Press Play to {aim}.")

    def zoom_scope(self, shown: Snapshot) -> object:
        return super().zoom_scope(shown), self.axis
