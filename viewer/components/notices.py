"""Messages that float over the page: errors, and the progress of opening a file."""

from typing import Any

import panel as pn
import param

from tdesign import InputError

from ..state.files import Incoming
from ..state.snapshot import Snapshot
from .base import Component
from .files import layout_menu
from .markup import joined, progress_or_failure, tag
from .widgets import button, select

_UNANSWERED = {"…": None}


class Notices(Component):
    """Shows errors until the user's next action, and the progress of a file being loaded."""

    answer: "param.Selector[str | None]" = param.Selector(objects=_UNANSWERED, label="Choose here")

    style = "notices"
    view: pn.Column

    def build(self) -> pn.Column:
        self._is_filled = False
        return self.box("notices-panel")

    def _fill(self) -> None:
        self._is_filled = True
        self._messages, self._file = self.html("words"), self.html("words")
        self._answers = select(self.param.answer)
        self._abandon = button("Cancel", self.acting(self.session.files.abandon))
        self._message_box = self.box(
            "notice", self._messages, button("Dismiss", self.acting(lambda: None))
        )
        self._file_box = self.box(
            "notice", self.box("words", self._file, self._answers), self._abandon
        )
        self.param.watch(self._answer, "answer")

    def draw(self, shown: Snapshot) -> None:
        if not self._is_filled:
            if not (shown.notices or shown.incoming):
                return
            self._fill()
        messages = joined(tag("p", notice) for notice in shown.notices)
        self._messages.object = f'<div role="alert">{messages}</div>'
        if shown.incoming:
            self._draw_file(shown.incoming)
        wanted = [(self._message_box, shown.notices), (self._file_box, shown.incoming)]
        if (boxes := [each for each, content in wanted if content]) != self.view.objects:
            self.view.objects = boxes

    def _draw_file(self, incoming: Incoming) -> None:
        error, question = incoming.task.error, incoming.question
        choices: dict[str, str | None] = dict(_UNANSWERED)
        if question and isinstance(error, InputError):
            self._file.object = tag("p", error.cause)  # Omit the advice: the menu offers it.
            is_layout = question.option == "columns"
            choices |= (
                layout_menu(question.choices) if is_layout else {c: c for c in question.choices}
            )
        else:
            self._file.object = progress_or_failure(incoming.task, f"Opening {incoming.name}")
        self.answer = None
        if self.param.answer.names != choices:
            self.param.answer.objects = choices
        self._answers.visible = question is not None
        self._abandon.label = "Dismiss" if error else "Cancel"

    def _answer(self, event: Any) -> None:
        if event.new is not None:
            with self.session.action():
                self.session.files.answer(event.new)
