"""The guided lesson, and the invitation to it."""

from dataclasses import replace
from functools import partial

import panel as pn

from ..state.commands import go_to, nearest_place, perform
from ..state.lesson import STEPS, Panel, Place, all_places
from ..state.snapshot import Snapshot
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
_ENDINGS = {
    False: "That was the whole lesson. Press Finish, and try a degree and points of your own.",
    True: "That was the whole lesson. To try problems of your own, run tdesign view.",
}
"""The lesson's closing sentence, by whether the page is a recording."""


class Welcome(Component):
    """The banner that says what a design is for, with buttons for the lesson and the averages."""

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
                    "Start the lesson",
                    partial(session.go_to, all_places()[0]),
                    "reveals-lesson",
                    color="primary",
                ),
                button(
                    "Average a function",
                    partial(choose_function, session, "degree-t"),
                    "reveals-averages",
                ),
            ),
        )

    def draw(self, shown: Snapshot) -> None:
        self.view.visible = is_welcomed(shown)


class Lesson(Component):
    """The card of the current lesson step: its idea, what to watch, and navigation buttons."""

    style = "lesson"
    view: pn.Column

    def build(self) -> pn.Column:
        self._drawn: object = None
        return self.box("card lesson-panel")

    def _fill(self) -> None:
        """Build the widgets only when the lesson begins, so that other visitors do not wait."""
        make = self.command_button
        self._numbers = {
            name: make(str(number), go_to(Place.at(name)), "pip first reveals-lesson")
            for number, name in enumerate(STEPS, 1)
        }
        most_cases = max(len(step.cases) for step in STEPS.values())
        self._cases = [make("", "", "choice reveals-lesson") for _ in range(most_cases)]
        self._case_row = self.box("row even", *self._cases)
        self._idea, self._watch = self.html("idea"), self.html("watch")
        self._ending = self.html("ending")
        self._back, self._run, self._next = (
            make("Back", "", "reveals-lesson"),
            make("", ""),
            make("Next", "", "reveals-lesson"),
        )
        leave = button(
            "Leave the lesson",
            partial(perform, self.session, "leave"),
            "icon last",
            styles=icon(CROSS, "Leave"),
        )
        self.view.objects = [
            self.box("row pips", *self._numbers.values(), leave),
            self.box("text", self._idea, self._case_row, self._watch, self._ending),
            self.box("row ways", self._back, self._run, self._next),
        ]

    def draw(self, shown: Snapshot) -> None:
        place, is_unchanged = nearest_place(shown), shown.place is not None
        self.view.visible = place is not None
        if place is None:
            return
        if not self.view.objects:
            self._fill()
        is_seen = is_unchanged and shown.is_over and shown.cursor is None
        state = place, is_unchanged, is_seen, _action(place, shown)
        if state == self._drawn:  # Most steps of a run change nothing here.
            return
        self._drawn, step = state, place.step
        for name, each in self._numbers.items():
            hint = {"--hint": "none" if name == place.name else f'"{STEPS[name].title}"'}
            each.param.update(color=_colour(name == place.name), styles=hint)
        self._idea.object = tag("h1", step.title) + tag("p", step.idea)
        self._case_row.visible = len(step.cases) > 1
        for index, (each, case) in enumerate(zip(self._cases, step.cases, strict=False)):
            colour = _colour(is_unchanged and case is place.case)
            each.param.update(
                label=case.label, color=colour, tags=[go_to(Place.at(place.name, index))]
            )
        words = tag("h2", f"Watch {_PANEL_NAMES[step.points_at]}") + tag("p", place.case.watch)
        earlier, following = place.neighbour(-1), place.neighbour(1)
        self._ending.object = tag("p", _ENDINGS[shown.is_recording])
        self._ending.visible = is_seen and not following
        self._watch.object = words if is_unchanged else tag("p", _CHANGED)
        label, command = _action(place, shown)
        self._run.param.update(
            label=label,
            tags=[command],
            color=_colour(not is_seen),
            disabled=is_seen and command == "step",
            css_classes=["run", f"reveals-{step.points_at}"],
        )
        self._back.param.update(disabled=earlier is None, tags=[go_to(earlier)])
        # Relabel Next on the last step. Swapping in another button would lose the keyboard focus.
        label, command = "Next", go_to(following or all_places()[0])
        if not following:
            label, command = ("Start again", command) if shown.is_recording else ("Finish", "leave")
        reveals = "reveals-problem" if command == "leave" else "reveals-lesson"
        self._next.param.update(
            label=label, color=_colour(is_seen), tags=[command], css_classes=[reveals]
        )


def _colour(is_primary: bool) -> str:
    return "primary" if is_primary else "default"


def _action(place: Place, shown: Snapshot) -> tuple[str, str]:
    """Return the label and the command of the button between Back and Next."""
    if shown.place is None or (place.step.function and not shown.teaching.function):
        return "Restore", go_to(replace(place, function=place.step.function))
    if place.step.single_steps:
        return "One step", "step"
    if shown.is_playing:
        return "Pause the run", "play"
    return (
        "Run again" if shown.is_over and shown.cursor is None and shown.last_index else "Run",
        "play",
    )
