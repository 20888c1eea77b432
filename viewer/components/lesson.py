"""The guided lesson, and the invitation to it."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import panel as pn
import param
from panel.custom import JSComponent

from ..state.examples import OPENING_EXAMPLE
from ..state.lesson import FIRST_STEP, ROUTE, STEPS, Case, LessonStep, Panel
from ..state.snapshot import Phase, Snapshot
from .averages import choose_function
from .base import Component
from .markup import tag
from .teaching import is_welcomed
from .widgets import CROSS, button, icon

WHAT_AND_WHY = (
    "A spherical t-design is a set of points on the sphere whose plain average is exact for every "
    "polynomial up to degree t.",
    "So a few equal samples can stand for all directions: to compute an integral, to place "
    "loudspeakers, or to aim a scanner.",
)
_PANEL_NAMES: dict[Panel, str] = {
    "sphere": "the sphere",
    "averages": "the averages",
    "curves": "the curves",
    "step": "the step",
    "spectrum": "the singular values",
    "verdict": "the verdict",
}
_CHANGED = "You have changed the problem, so these words may no longer describe it."


class Welcome(Component):
    """What a design is, why anyone wants one, and the two ways to learn more."""

    style = "lesson"

    def build(self) -> pn.Column:
        what, why = WHAT_AND_WHY
        session = self.session
        return self.box(
            "welcome-panel",
            self.html("words", tag("p", tag("span", what) + " " + tag("span", why))),
            self.box(
                "row",
                button(
                    "Start the lesson", partial(session.show_lesson, FIRST_STEP), color="primary"
                ),
                button("Average a function", partial(choose_function, session, "degree-t")),
            ),
        )

    def draw(self, shown: Snapshot) -> None:
        self.view.visible = is_welcomed(shown)
        is_opening = shown.settings.example == OPENING_EXAMPLE
        self.view.css_classes = ["welcome-panel"] if is_opening else ["welcome-panel", "later"]


class LessonEvents(JSComponent):
    """Scrolls a panel into view when told to, and hears a presenter's remote control."""

    hears_remote = param.Boolean(False)
    turns = param.Integer(0, doc="The browser adds 1 for Page Down, and takes 1 for Page Up.")

    _esm = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")

    def reveal(self, panel: Panel) -> None:
        self._send_msg(f".{panel}-panel")


class Lesson(Component):
    """The step on show: its idea, what to watch, and the way on. Hidden outside the lesson."""

    style = "lesson"
    view: pn.Column

    def build(self) -> pn.Column:
        self.events = LessonEvents(margin=0, width=0, height=0)
        """It must be in the page even while the lesson is hidden."""
        self.events.param.watch(self._on_remote, "turns")
        self._function = self.session.teaching.function
        return self.box("card lesson-panel")

    def _fill(self) -> None:
        """Only when the lesson begins, so that other visitors do not wait for its widgets."""
        self._numbers = {
            name: button(str(place), partial(self.session.show_lesson, name), "pip first")
            for place, name in enumerate(STEPS, 1)
        }
        most_cases = max(len(step.cases) for step in STEPS.values())
        self._cases = [button("", partial(self._show_case, k), "choice") for k in range(most_cases)]
        self._case_row = self.box("row even", *self._cases)
        self._idea, self._watch = self.html("idea"), self.html("watch")
        self._run = button("", self._act, color="primary")
        self._back = button("Back", partial(self._turn, -1))
        self._next = button("Next", partial(self._turn, 1))
        leave = button("Leave the lesson", self._leave, "icon last", styles=icon(CROSS, "Leave"))
        self.view.objects = [
            self.box("row pips", *self._numbers.values(), leave),
            self.box("text", self._idea, self._case_row, self._watch),
            self.box("row ways", self._back, self._run, self._next),
        ]

    def draw(self, shown: Snapshot) -> None:
        teaching = shown.teaching
        self.view.visible = teaching.lesson is not None
        self.events.hears_remote = teaching.projector and teaching.lesson is not None
        if teaching.function and not (self._function or teaching.lesson):
            self.events.reveal("averages")
        self._function = teaching.function
        if teaching.lesson is None:
            return
        if not self.view.objects:
            self._fill()
        step = STEPS[teaching.lesson]
        case = step.case_of(shown.settings)
        for name, each in self._numbers.items():
            is_current = name == teaching.lesson
            hint = {"--hint": "none" if is_current else f'"{STEPS[name].title}"'}
            each.param.update(color="primary" if is_current else "default", styles=hint)
        self._idea.object = tag("h1", step.title) + tag("p", step.idea)
        self._case_row.visible = len(step.cases) > 1
        for each, offered in zip(self._cases, step.cases, strict=False):
            each.param.update(
                label=offered.label, color="primary" if offered is case else "default"
            )
        where = tag("h2", f"Watch {_PANEL_NAMES[step.points_at]}")
        self._watch.object = where + tag("p", case.watch) if case else tag("p", _CHANGED)
        is_seen = case is not None and _is_at_end(shown)
        self._run.param.update(
            label=_action_label(step, case, shown),
            color="default" if is_seen else "primary",
            disabled=is_seen and step.points_at == "step",
        )
        self._back.disabled = teaching.lesson == FIRST_STEP
        self._next.param.update(
            label="Finish" if _place(shown) == len(ROUTE) - 1 else "Next",
            color="primary" if is_seen else "default",
        )

    def _act(self) -> None:
        shown = self.session.snapshot
        if (name := shown.teaching.lesson) is None:
            return
        step = STEPS[name]
        if step.case_of(shown.settings) is None:
            self.session.show_lesson(name)
            return
        with self.session.action():
            if step.function and not shown.teaching.function:
                choose_function(self.session, step.function)
            if step.points_at == "step":
                self.session.step_forward()
            else:
                self.session.play_or_pause()
        self.events.reveal(step.points_at)

    def _show_case(self, case: int) -> None:
        name = self.session.teaching.lesson
        if name and case < len(STEPS[name].cases):
            self.session.show_lesson(name, case)

    def _turn(self, by: int) -> None:
        place = _place(self.session.snapshot)
        if place is None or place + by < 0:
            return
        if place + by < len(ROUTE):
            self.session.show_lesson(*ROUTE[place + by])
        else:
            self._leave()

    def _on_remote(self, event: Any) -> None:
        """A remote control has no Play, so its Next first plays what has not been played."""
        shown = self.session.snapshot
        if event.new > event.old and shown.phase in (Phase.PREPARING, Phase.READY):
            self.session.play()
        else:
            self._turn(event.new - event.old)

    def _leave(self) -> None:
        self.session.teaching = replace(self.session.teaching, lesson=None)


def _place(shown: Snapshot) -> int | None:
    """Where on the `ROUTE` the page is."""
    if (name := shown.teaching.lesson) is None:
        return None
    case = STEPS[name].case_of(shown.settings)
    return ROUTE.index((name, STEPS[name].cases.index(case) if case else 0))


def _is_at_end(shown: Snapshot) -> bool:
    return shown.is_over and shown.cursor is None


def _action_label(step: LessonStep, case: Case | None, shown: Snapshot) -> str:
    if case is None:
        return "Restore"
    if step.points_at == "step":
        return "One step"
    if shown.is_playing:
        return "Pause the run"
    return "Run again" if shown.is_over and shown.last_index else "Run"
