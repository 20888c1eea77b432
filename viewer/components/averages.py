"""What a design is for: the points' average of a function, against the true one."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from os.path import commonprefix
from typing import Any

import holoviews as hv
import numpy as np
import panel as pn
import param
from markupsafe import Markup
from panel.viewable import Viewable

from ..scene.globe import HIGHEST_PAINTED_DEGREE
from ..scene.palette import Palette
from ..state.averages import Averager, Averages, Estimate
from ..state.integrands import INTEGRANDS, Integrand
from ..state.session import Session
from ..state.settings import menu
from ..state.snapshot import Snapshot
from ..state.tasks import Load, TaskSlot
from .base import Component
from .markup import joined, number, progress_or_failure, tag, typeset
from .plots import PLACEHOLDER, Absence, Level, PlotCard
from .widgets import CROSS, box, button, html, icon, select, stylesheet

_DECIMALS = 10
_FLOOR = 1e-17
"""Where an error of exactly zero is drawn."""
_INSTANT_VALUES = 50_000


def choose_function(session: Session, name: str | None) -> None:
    session.teaching = replace(session.teaching, function=name)


class FunctionMenu(Component):
    """Opens and closes the averages, from among the settings."""

    function: "param.Selector[str]" = param.Selector(
        objects=menu({"none": "None"} | INTEGRANDS), label="Average a function"
    )

    style = "controls"

    def build(self) -> pn.Column:
        self.param.watch(self._choose, "function")
        return self.box("controls", select(self.param.function))

    def draw(self, shown: Snapshot) -> None:
        self.function = shown.teaching.function or "none"

    def _choose(self, event: Any) -> None:
        choose_function(self.session, None if event.new == "none" else event.new)


class AveragesCard(PlotCard[Averages]):
    """The averages digit by digit, and the error along the run. Hidden without a function."""

    in_view = param.Boolean(True)

    classes = "averages-panel"
    view: pn.Column

    def controls(self) -> list[Viewable]:
        close = partial(choose_function, self.session, None)
        return [button("Close the averages", close, "icon last", styles=icon(CROSS, "Close"))]

    def build(self) -> pn.Column:
        self._averaging = TaskSlot[Averages](self.session.workers)
        self._problem: Hashable = None
        self._averager: Averager
        self._newest: Averages | None = None
        self._choices: dict[str, pn.widgets.Button] = {}
        return super().build()

    def _add_figures(self) -> None:
        """Only when a function is first chosen, so that the page does not wait for them."""
        self._choices = {
            name: button(label, partial(choose_function, self.session, name), "choice")
            for name, label in INTEGRANDS.items()
        }
        sheets = [stylesheet("averages")]
        self._table = html("", stylesheets=sheets)
        choices = box("choices", *self._choices.values(), stylesheets=sheets)
        self._parts.insert(1, box("figures", choices, self._table, stylesheets=sheets))

    def draw(self, shown: Snapshot) -> None:
        chosen, degree = shown.teaching.function, shown.settings.t
        self.view.visible = chosen is not None
        if not (chosen or self._choices):
            return
        if not self._choices:
            self._add_figures()
        super().draw(shown)
        labels = {"degree-t": f"Degree {degree}", "next-degree": f"Degree {degree + 1}"}
        for name, each in self._choices.items():
            colour = "primary" if name == chosen else "default"
            each.param.update(label=labels.get(name, INTEGRANDS[name]), color=colour)
        if found := self._newest:
            self._table.object = _table(found) + _remark(found.integrand, shown)

    def heading(self, shown: Snapshot, subject: Averages | None) -> Markup:
        formula = typeset(f"f = {subject.integrand.formula}") if subject else None
        return tag("h2", "Averages") + tag("ul", tag("li", tag("span", formula)), "key")

    def subject(self, shown: Snapshot) -> Averages | None:
        integrand = shown.teaching.integrand(shown.settings.t)
        problem = shown.teaching.function, shown.settings.t, shown.settings.n
        if problem != self._problem:
            self._problem, self._newest = problem, None
            self._averaging.clear()
            if integrand:
                self._averager = Averager(integrand, shown.settings.n)
        task = self._averaging.state
        # Work under way is seen through though the run moves on, or none would be finished.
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
        return self._problem

    def make_figures(self) -> None:
        elements = [hv.Curve(PLACEHOLDER), hv.Curve(PLACEHOLDER)]
        elements += [hv.Scatter(PLACEHOLDER) for _ in range(3)]
        figure = self.lay_out("averages", elements, "Iteration", "Error of the average", log=True)
        *drawn, self._reach = figure.renderers
        self._lines, self._dots = drawn[:2], drawn[2:]
        for dot in self._dots:
            dot.glyph.update(size=9, line_color=None)
        self._reach.glyph.update(size=0, line_color=None)
        figure.xaxis.ticker.min_interval = 1
        self._lattice, self._random = Level(figure, label_below=True), Level(figure)

    def paint(self, palette: Palette) -> None:
        colours = palette.first, palette.second
        for line, dot, colour in zip(self._lines, self._dots, colours, strict=True):
            line.glyph.line_color = dot.glyph.fill_color = colour
        self._lattice.paint(palette.text)
        self._random.paint(palette.muted)

    def plot(self, subject: Averages) -> None:
        for run, (line, dot) in enumerate(zip(self._lines, self._dots, strict=True)):
            errors = subject.histories[run] if run < len(subject.histories) else {}
            line.data_source.data = _columns(list(errors), list(errors.values()))
            here = [each.error for each in subject.on_show[run : run + 1]]
            dot.data_source.data = _columns(list(subject.iterations[run : run + 1]), here)
        # Clear dots hold the axes open, and the same for every function, so that a miss shows.
        self._reach.data_source.data = _columns([0, 10], [1e-14, 10])
        self._lattice.show(max(subject.lattice.error, _FLOOR), "lattice")
        self._random.show(max(subject.random.error, _FLOOR), "random")


def _columns(iterations: list[int], errors: list[float]) -> dict[str, Any]:
    return {"x": np.array(iterations, dtype=np.float64), "y": np.maximum(errors, _FLOOR)}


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
    """What theory promises, which the table may be held to."""
    degree, found = shown.settings.t, shown.findings.verification
    if integrand.degree is None:
        promise = "This is no polynomial, but it is near one, so a design comes near."
    elif integrand.degree == degree:
        promise = f"Every {degree}-design gets this average exactly."
    elif found and found.strength >= integrand.degree:
        promise = f"These points have strength {found.strength}, so they get this one too."
    else:
        promise = f"One degree too high: {degree}-designs promise nothing."
    if shown.teaching.painting(degree) is None:
        promise += f" It is too fine to paint above degree {HIGHEST_PAINTED_DEGREE}."
    return tag("p", promise)
