"""The title above the sphere, with what to watch or how a file was read."""

from typing import Any

import panel as pn
import param

from tdesign import PointSet
from tdesign.frontend import COLUMN_LAYOUTS, a_design

from ..state.examples import EXAMPLES, example_of
from ..state.files import Opened
from ..state.messages import describe_note
from ..state.settings import METHODS
from ..state.snapshot import Snapshot
from .base import Component
from .files import layout_menu
from .markup import tag
from .widgets import select


class Introduction(Component):
    """What is on show. For a file it also offers the other ways to read it."""

    key: "param.Selector[str | None]" = param.Selector(objects=[None], label="Array")
    columns: "param.Selector[str | None]" = param.Selector(
        objects={"As guessed": None} | layout_menu(COLUMN_LAYOUTS), label="Read the columns as"
    )

    style = "introduction"

    def build(self) -> pn.Column:
        self._text, self._choices = self.html(), self.box("choices")
        self._opened: Opened | None = None
        self._is_drawing = False
        self.param.watch(self._reread, ["key", "columns"])
        return self.box("introduction-panel", self._text, self._choices)

    def draw(self, shown: Snapshot) -> None:
        title, text = introduce(shown)
        self._text.object = tag("h1", title) + tag("p", text)
        if shown.opened is not self._opened or shown.incoming is None:
            self._is_drawing = True
            try:
                self._offer_readings(shown.opened)
            finally:
                self._is_drawing = False

    def _offer_readings(self, opened: Opened | None) -> None:
        is_new, self._opened = opened is not self._opened, opened
        if not (opened and opened.source and isinstance(opened.subject, PointSet)):
            if is_new:
                self._choices.objects = []
            return
        found, columns = opened.subject, opened.source.columns
        if is_new:
            self.param.key.objects = list(found.available_keys) or [found.key]
            own = [columns] if columns else []
            self.param.columns.objects = {"As guessed": None} | layout_menu([*COLUMN_LAYOUTS, *own])
        self.param.update(
            key=found.key if found.key in self.param.key.objects else self.key, columns=columns
        )
        if is_new:
            arrays = [select(self.param.key, "inline")] if len(found.available_keys) > 1 else []
            self._choices.objects = [*arrays, select(self.param.columns, "inline")]

    def _reread(self, event: Any, *_: Any) -> None:
        if not self._is_drawing and self._opened and self._opened.source:
            with self.session.action():
                if event.name == "key":
                    self.session.files.reread(self.key, None)
                else:
                    self.session.files.reread(self._opened.source.key, self.columns)


def introduce(shown: Snapshot) -> tuple[str, str]:
    """The title and the words below it, which ask for Play only until a run has begun."""
    settings = shown.settings
    has_begun = shown.is_playing or shown.is_over or shown.last_index > 0
    if opened := shown.opened:
        if isinstance(opened.subject, PointSet):
            return opened.name, " ".join(
                [opened.subject.reading, *map(describe_note, opened.subject.notes)]
            )
        if has_begun:
            return opened.name, "The run set out from these points. Reset brings them back."
        return opened.name, (
            "Type a degree to check these points at it. Where they fall short, press Play to move "
            "them towards a design."
        )
    title = f"{settings.n:,} points, degree {settings.t}"
    if shown.teaching.lesson:  # It has its own words, and takes the place of the settings.
        return f"{title} · {METHODS[settings.method]}", ""
    if name := example_of(settings):
        return EXAMPLES[name].title, EXAMPLES[name].lesson + ("" if has_begun else " Press Play.")
    if shown.group:
        title += f", symmetry {shown.group.name}"
    if shown.looked_up and not shown.tracks:
        return title, (
            "The smallest design in the catalogue that ships with tdesign. It was looked up, and "
            "not computed now." + ("" if has_begun else " Press Play to watch a search for one.")
        )
    if settings.start == "dragged":
        if has_begun:
            return title, "The run set out from where you left the points."
        return title, (
            "You moved a point, and A and the verdict followed. Press Play, and the method sets "
            "out from here."
        )
    return title, (
        f"They are {a_design(settings.t)} when their plain average is exact for every polynomial "
        f"up to degree {settings.t}, which is when A is zero."
        + ("" if has_begun else " Press Play to move them downhill.")
    )
