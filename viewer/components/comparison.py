"""The panel that compares the displayed points with well-known sets of similar size."""

from markupsafe import Markup
from panel.viewable import Viewable

from solver.point_set import as_point_set
from tdesign import Comparison, compare

from ..plots.comparison import SET_COLOURS, ConditionPlot
from ..state.budget import is_heavy
from ..state.downloads import points_on_show
from ..state.history import Frame
from ..state.messages import describe_note
from ..state.plot_downloads import OWN_SET
from ..state.snapshot import Snapshot
from ..state.tasks import TaskSlot
from .markup import joined, progress_or_failure, tag, typeset
from .plots import Absence, LineCard
from .widgets import html, stylesheet


class ComparisonCard(LineCard[ConditionPlot]):
    """The table from `compare`, and a plot of the condition number by harmonic order."""

    classes = "comparison-panel"
    title = "Beside other point sets"

    def parts(self) -> list[Viewable]:
        self._comparing = TaskSlot[Comparison](self.session.workers)
        self._wanted: Frame | None = None
        self._table = html("table", stylesheets=[stylesheet("comparison")])
        top, canvas = super().parts()
        return [top, self.box("beside", self._table, canvas)]

    def subject(self, shown: Snapshot) -> ConditionPlot | None:
        frame = shown.frames[0] if shown.findings.at_rest else None
        is_outcome = shown.result is not None or shown.shows_opened
        if frame is None or not (
            frame is self._wanted or (is_outcome and not is_heavy(shown.n_points))
        ):
            self._comparing.clear()
            return None
        points = as_point_set(points_on_show(shown)[0])
        found = self._comparing.request(
            frame,
            lambda progress: compare({OWN_SET: points}, progress=progress),
            "heavy" if is_heavy(shown.n_points) else "light",
        ).result
        return ConditionPlot(found) if found else None

    def absence(self, shown: Snapshot) -> Absence:
        if task := self._comparing.state:
            return Absence(progress_or_failure(task, "Comparing"))
        if not shown.findings.at_rest:
            return Absence("Shown when the points are at rest.")
        text = "Would a Fibonacci lattice, a Gauss product or Lebedev's rule do as well?"
        return Absence(text, "Compare", self.acting(lambda: self._want(self.session.snapshot)))

    def put(self, shown: Snapshot, subject: ConditionPlot) -> None:
        self._table.object = _table(subject.comparison)
        super().put(shown, subject)

    def _want(self, shown: Snapshot) -> None:
        self._wanted = shown.frames[0] if shown.frames else None


def _table(found: Comparison) -> Markup:
    head = joined(
        Markup('<th scope="col" style="border-color: {}">{}</th>').format(colour, each["name"])
        for each, colour in zip(found.sets, SET_COLOURS, strict=False)
    )
    rows = joined(
        tag(
            "tr",
            Markup('<th scope="row">{}</th>').format(label)
            + joined(
                tag("td", typeset(c), "best" if b else "") for c, b in zip(cells, best, strict=True)
            ),
        )
        for label, cells, best in found.rows()
    )
    notes = " ".join(["The best of each row is marked.", *map(describe_note, found.notes)])
    return Markup(
        '<div tabindex="0" role="region" aria-label="The comparison">'
        "<table><tr><td></td>{}</tr>{}</table></div>"
    ).format(head, rows) + tag("small", notes)
