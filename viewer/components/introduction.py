"""The title above the sphere, with what to watch or how a file was read."""

from dataclasses import replace
from typing import Any

import panel as pn
import param

from solver.formats.layout import COLUMN_LAYOUTS
from solver.support.display import a_rule_or_design
from solver.support.wording import counted
from tdesign import FittedWeights, PointSet

from ..state.examples import EXAMPLES, example_of
from ..state.given import Given
from ..state.messages import describe_note
from ..state.snapshot import Snapshot
from .base import Component
from .files import layout_menu
from .markup import tag
from .widgets import select

_ELEVATIONS = (0, -5, -10, -15, -20, -30, -45, -60)


class Introduction(Component):
    """The title and description of the displayed points, with menus for rereading a file.

    With the user's kept points, a menu marks low added points as imaginary loudspeakers.
    """

    key: "param.Selector[str | None]" = param.Selector(objects=[None], label="Array")
    columns: "param.Selector[str | None]" = param.Selector(
        objects={"As guessed": None} | layout_menu(COLUMN_LAYOUTS), label="Read the columns as"
    )
    shell: "param.Selector[int | None]" = param.Selector(objects=[None], label="Shell")
    imaginary_below: "param.Selector[float | None]" = param.Selector(
        objects={"None": None}
        | {f"Those added below {each}°".replace("-", "−"): each for each in _ELEVATIONS},
        label="Imaginary loudspeakers",
    )

    style = "introduction"

    def build(self) -> pn.Column:
        self._text, self._choices = self.html(), self.box("choices")
        self._opened: Given | None = None
        self._offered: list[str] = []
        self.param.watch(self._reread, ["key", "columns", "shell"])
        self.param.watch(self._mark_imaginary, "imaginary_below")
        return self.box("introduction-panel", self._text, self._choices)

    def draw(self, shown: Snapshot) -> None:
        title, text = introduce(shown)
        self._text.object = tag("h1", title) + tag("p", text)
        if shown.opened is self._opened and shown.incoming:
            return  # The file is being reread, so leave the user's new choice in the menus.
        offered = self._show_reading(shown.opened)
        if "kept" in shown.extras:
            offered.append("imaginary_below")
            self.imaginary_below = shown.display.imaginary_below
        if offered != self._offered:
            self._offered = offered
            self._choices.objects = [select(self.param[name], "inline") for name in offered]

    def _show_reading(self, opened: Given | None) -> list[str]:
        """Set the menus to how the file was read, and return the names of the menus to show."""
        is_new, self._opened = opened is not self._opened, opened
        if not (opened and opened.source and isinstance(opened.subject, PointSet)):
            return []
        found, source, shells = opened.subject, opened.source, opened.shells
        if is_new:
            self.param.key.objects = list(found.available_keys) or [found.key]
            own = [source.columns] if source.columns else []
            self.param.columns.objects = {"As guessed": None} | layout_menu([*COLUMN_LAYOUTS, *own])
            self.param.shell.objects = {"All": None} | {f"b = {each}": each for each in shells}
        self.param.update(
            key=found.key if found.key in self.param.key.objects else self.key,
            columns=source.columns,
            shell=next(iter(found.shells), None) if source.shell is not None else None,
        )
        applies = {"key": len(found.available_keys) > 1, "columns": True, "shell": len(shells) > 1}
        return [name for name in applies if applies[name]]

    def _reread(self, event: Any, *_: Any) -> None:
        if not self.is_drawing and self._opened and self._opened.source:
            # Choosing another array in the file resets the column layout and the b-value shell.
            resets = {"columns": None, "shell": None} if event.name == "key" else {}
            with self.session.action():
                choices: dict[str, Any] = resets | {event.name: event.new}
                self.session.files.read(replace(self._opened.source, **choices))

    def _mark_imaginary(self, event: Any) -> None:
        if not self.is_drawing:
            self.session.display = replace(self.session.display, imaginary_below=event.new)


def introduce(shown: Snapshot) -> tuple[str, str]:
    """Return the title and the description, which says "Press Play" until a run has begun."""
    settings, has_begun = shown.settings, shown.is_playing or shown.is_over or shown.last_index > 0
    if shown.opened:
        return _introduce_opened(shown, shown.opened, has_begun)
    noun = "weighted point" if settings.with_weights else "point"
    title = f"{counted(shown.n_points, noun)}, degree {shown.degree}"
    if shown.teaching.lesson:  # The lesson hides the settings, so the title names the method.
        return f"{title} · {settings.method_labels[settings.method]}", ""
    if shown.group:
        title += f", symmetry {shown.group.name}"
    words, play = _what_to_watch(shown, has_begun)
    if name := example_of(settings):
        title = EXAMPLES[name].title
    elif settings.kept:
        added = shown.n_points - shown.n_kept
        title = f"{settings.kept.name}: {shown.n_kept:,} kept and {added:,} added"
    has_begun |= shown.is_recording and shown.run is None  # A recording of points has no Play.
    return title, words if has_begun else f"{words} Press Play{play}."


def _what_to_watch(shown: Snapshot, has_begun: bool) -> tuple[str, str]:
    """Return the description, and the words that complete the sentence "Press Play..."."""
    settings, aim = shown.settings, a_rule_or_design(shown.degree, shown.settings.with_weights)
    if shown.teaching.painting(shown.degree):
        return "The paint is the function f. Watch the points' average of it in the table.", ""
    if name := example_of(settings):
        invitation = "" if shown.is_recording else EXAMPLES[name].invitation
        return f"{EXAMPLES[name].lesson} {invitation}".strip(), ""
    if shown.looked_up and not shown.tracks:
        noun = (
            "rule"
            if settings.with_weights
            else "even design"
            if settings.size == "even"
            else "design"
        )
        noun += " with this symmetry" if settings.chosen_symmetry else ""
        return (
            f"This is the smallest {noun} in the catalogue that ships with tdesign. It was looked "
            "up, and not computed now."
        ), " to watch a search for one"
    if settings.best_route and settings.route.problem and settings.request().is_automatic:
        notes = map(describe_note, settings.route.notes)
        return " ".join(["The catalogue has no design this small at this degree.", *notes]), ""
    if settings.start == "dragged":
        if has_begun:
            return "The run set out from where you left the points.", ""
        return "You moved a point, and A and the verdict followed.", " to set out from here"
    if settings.kept:
        words = f"Your points stay where they are, and the others move until all are {aim}."
        return words if shown.is_recording else f"{words} Type any degree.", ""
    average = "weighted" if settings.with_weights else "plain"
    return (
        f"They are {aim} when their {average} average is exact for every polynomial up to degree "
        f"{shown.degree}, which is when A is zero."
    ), " to move them downhill"


def _introduce_opened(shown: Snapshot, opened: Given, has_begun: bool) -> tuple[str, str]:
    if not shown.shows_opened or shown.is_playing:
        done = "polished" if shown.result and shown.result.is_rule else "moved"
        return f"Points {done} from {opened.name}", (
            "These are no longer the points that you opened. Reset brings those back."
        )
    subject = opened.subject
    if opened.values:
        return opened.values[0], f"The colours are these values. The points: {opened.title}."
    if isinstance(subject, PointSet) and (subject.reading or subject.notes):
        lead = subject.statement if isinstance(subject, FittedWeights) else subject.reading
        return opened.title, " ".join([lead, *map(describe_note, subject.notes)])
    if has_begun or shown.is_recording:
        return opened.title, ""
    return opened.title, (
        "Type a degree to check these points at it. Where they fall short, press Play to move "
        "them towards a design."
    )
