"""The panel that compares a function's average over the points with its true average."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from os.path import commonprefix

import panel as pn
from markupsafe import Markup
from panel.viewable import Viewable

from solver.support.display import a_rule_or_design

from ..scene.globe import HIGHEST_PAINTED_DEGREE
from ..state.averages import Averager, Averages, Estimate
from ..state.commands import go_to
from ..state.integrands import INTEGRANDS, Integrand
from ..state.session import Session
from ..state.snapshot import Snapshot
from ..state.tasks import Load, TaskSlot
from .markup import joined, number, progress_or_failure, tag, typeset
from .plots import Absence, LineCard
from .widgets import CROSS, box, button, html, icon, stylesheet

_DECIMALS = 10
_INSTANT_VALUES = 50_000


def choose_function(session: Session, name: str | None) -> None:
    session.teaching = replace(session.teaching, function=name)


class AveragesCard(LineCard[Averages]):
    """A table of averages and a plot of their error. It is hidden until a function is chosen."""

    classes = "averages-panel"
    title = "Averages"
    view: pn.Column

    def controls(self) -> list[Viewable]:
        close = partial(choose_function, self.session, None)
        return [button("Close the averages", close, "icon last", styles=icon(CROSS, "Close"))]

    def build(self) -> pn.Column:
        self._averaging = TaskSlot[Averages](self.session.workers)
        self._problem: Hashable = None
        self._averager: Averager
        self._newest: Averages | None = None
        return super().build()

    def parts(self) -> list[Viewable]:
        self._choices = {
            name: button(label, partial(choose_function, self.session, name), "choice")
            for name, label in INTEGRANDS.items()
        }
        sheets = [stylesheet("averages")]
        self._table = html("", stylesheets=sheets)
        choices = box("choices", *self._choices.values(), stylesheets=sheets)
        top, *rest = super().parts()
        return [top, box("figures", choices, self._table, stylesheets=sheets), *rest]

    def draw(self, shown: Snapshot) -> None:
        chosen, degree, place = shown.teaching.function, shown.degree, shown.place
        self.view.visible = chosen is not None
        if not (chosen or self._is_filled):
            return
        super().draw(shown)
        labels = {"degree-t": f"Degree {degree}", "next-degree": f"Degree {degree + 1}"}
        for name, each in self._choices.items():
            each.param.update(
                label=labels.get(name, INTEGRANDS[name]),
                color="primary" if name == chosen else "default",
                tags=[go_to(replace(place, function=name))] if place else [],
            )
        if found := self._newest:
            self._table.object = _table(found) + _remark(found.integrand, shown)

    def heading(self, shown: Snapshot, subject: Averages | None) -> Markup:
        formula = typeset(f"f = {subject.integrand.formula}") if subject else None
        return tag("h2", self.title) + tag("ul", tag("li", tag("span", formula)), "key")

    def subject(self, shown: Snapshot) -> Averages | None:
        integrand = shown.teaching.integrand(shown.degree)
        problem = shown.teaching.function, shown.degree, shown.n_points, shown.settings.with_weights
        if problem != self._problem:
            self._problem, self._newest = problem, None
            self._averaging.clear()
            if integrand:
                self._averager = Averager(integrand, shown.n_points)
        task = self._averaging.state
        # Let a running task finish first. Restarting it at every iterate would give no result.
        if integrand and shown.frames and (task is None or task.done):
            self._newest = (task and task.result) or self._newest
            is_slight = self._averager.points_to_visit(shown) <= _INSTANT_VALUES
            weight: Load = "instant" if is_slight else "light"
            work = partial(self._averager.averages, shown)
            task = self._averaging.request((shown.frames, shown.last_index), work, weight)
            self._newest = task.result or self._newest
        return self._newest

    def absence(self, shown: Snapshot) -> Absence:
        task = self._averaging.state
        return Absence(progress_or_failure(task, "Averaging") if task else "")

    def zoom_scope(self, shown: Snapshot) -> object:
        return super().zoom_scope(shown), shown.teaching.function


def _table(found: Averages) -> Markup:
    integrand = found.integrand
    truth = _digits(integrand.true_average)
    top = Markup(
        '<tr class="truth"><th colspan="2">True average</th><td><b>{}</b></td>'
        "<td><small>Error</small></td></tr>"
    ).format(truth)
    rows = [_row(each, truth, f"run-{run}") for run, each in enumerate(found.on_show, 1)]
    rows += [_row(found.lattice, truth, "lattice"), _row(found.random, truth, "random")]
    return tag("table", top + joined(rows))


def _row(estimate: Estimate, truth: str, kind: str) -> Markup:
    digits = _digits(estimate.average)
    shared = commonprefix([digits, truth])  # noqa: RUF071  Digits, not paths.
    dots = "".join(f"M{18 * x:.1f} {-18 * y:.1f}h0" for x, y in estimate.sketch)
    return Markup(
        '<tr class="{}" data-error="{}"><td><svg viewBox="-20 -20 40 40" aria-hidden="true">'
        '<circle r="19.4"/><path d="{}"/></svg></td><th>{}</th><td><b>{}</b>{}</td><td>{}</td></tr>'
    ).format(
        kind,
        estimate.error,
        dots,
        estimate.label,
        shared,
        digits[len(shared) :],
        number(estimate.error, 2),
    )


def _digits(value: float) -> str:
    return f"{value:z.{_DECIMALS}f}".replace("-", "−")


def _remark(integrand: Integrand, shown: Snapshot) -> Markup:
    """Return a paragraph on whether theory guarantees that the points' average is exact."""
    degree, found = shown.degree, shown.findings.verification
    if integrand.degree is None:
        promise = "This is no polynomial, but it is near one, so a design comes near."
    elif integrand.degree == degree:
        kind = a_rule_or_design(degree, shown.settings.with_weights).partition(" ")[2]
        promise = f"Every exact {kind} gets this average right."
        if found and found.is_rule and found.residual > 10.0**-_DECIMALS / 10:
            promise += (
                f" This one has a residual of {found.residual:.1e}, so its last digits may differ."
            )
    elif found and found.strength >= integrand.degree:
        promise = f"These points have strength {found.strength}, so they get this one too."
    else:
        promise = f"One degree too high: points of degree {degree} promise nothing."
    if shown.teaching.painting(degree) is None:
        promise += f" It is too fine to paint above degree {HIGHEST_PAINTED_DEGREE}."
    return tag("p", typeset(promise))
