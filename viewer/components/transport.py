"""Play, step and reset, with the timeline."""

from typing import Any

import panel as pn
from markupsafe import Markup

from ..state.snapshot import Snapshot
from .base import Component
from .markup import number, tag
from .widgets import button, icon, select, styled

_RESET = icon("M5 5h2.5v14H5zM14 6v12l-6.5-6zM21 6v12l-6.5-6z", "Reset")
_BACK = icon("M17 6v12l-8-6zM6 6h2.2v12H6z", "Step back (←)")
_FORWARD = icon("M7 6v12l8-6zM15.8 6H18v12h-2.2z", "Step (→)")
_UNDO = icon("M9 4 3 9.5 9 15v-4.5h5a4 4 0 0 1 0 8H9v2h5a6 6 0 0 0 0-12H9z", "Undo (Ctrl-Z)")
_REDO = icon("M15 4l6 5.5-6 5.5v-4.5h-5a4 4 0 0 0 0 8h5v2h-5a6 6 0 0 1 0-12h5z", "Redo (Ctrl-Y)")
PAUSE_ICON = icon("M7 5h3.5v14H7zM13.5 5H17v14h-3.5z", "Pause (Space)")
_PLAY = icon("M8 5v14l11-7z", "Play (Space)")


class Transport(Component):
    """The playback buttons and the timeline, with the current iteration and cost A."""

    style = "transport"

    def build(self) -> pn.Column:
        session, make = self.session, self.command_button
        self._reset = make("Reset", "reset", "icon above first", styles=_RESET)
        self._back = make("Step back", "back", "icon above", styles=_BACK)
        self._play = make("Play", "play", "icon above play", color="primary")
        self._forward = make("Step", "step", "icon above", styles=_FORWARD)
        self._undo = button("Undo", session.undo, "icon above", styles=_UNDO)
        self._redo = button("Redo", session.redo, "icon above", styles=_REDO)
        buttons = self._reset, self._back, self._play, self._forward, self._undo, self._redo
        self._readout = self.html("readout")
        self._timeline = pn.widgets.IntSlider(
            label="Timeline",
            end=1,
            show_value=False,
            tooltips=False,
            tags=["scrub"],
            **styled("timeline", "slider"),
        )
        self._timeline.param.watch(self._scrub, "value")
        return self.box(
            "transport-panel",
            self.box("buttons", *buttons),
            self.box("progress", self._readout, self._timeline),
            select(session.param.speed, "bare", tags=["speed"]),
        )

    def draw(self, shown: Snapshot) -> None:
        last, playing, index = shown.last_index, shown.is_playing, shown.index
        self.view.visible = not (shown.is_recording and shown.run is None)
        self._undo.disabled, self._redo.disabled = not shown.can_undo, not shown.can_redo
        self._reset.disabled = not (
            shown.run and (shown.run.has_progress or playing or shown.is_over)
        )
        self._back.disabled = not index
        self._forward.disabled = shown.awaits_strength or (shown.is_over and shown.cursor is None)
        self._play.param.update(
            label="Pause" if playing else "Play",
            styles=PAUSE_ICON if playing else _PLAY,
            disabled=shown.awaits_strength,
        )
        self._readout.object = _readout(shown, index)
        place = last if shown.cursor is None else shown.cursor
        self._timeline.param.update(end=max(1, last), value=place, disabled=not last)

    def _scrub(self, event: Any) -> None:
        if not self.is_drawing:
            self.session.scrub(event.new)


def _readout(shown: Snapshot, index: int) -> Markup:
    phase = Markup('<b class="phase {}">{}</b>').format(shown.phase.lower(), shown.phase)
    total = "" if shown.cursor is None else f" of {shown.last_index:,}"
    attempt = shown.tracks[0].attempt if shown.tracks else 1
    place = f"Attempt {attempt}, step" if attempt > 1 else "Iteration"
    parts = phase + tag("span", f"{place} {index:,}{total}", "iteration")
    objective = shown.frames[0].objective if len(shown.frames) == 1 else None
    found = shown.findings.verification
    if objective is None and len(shown.frames) == 1 and found and found.degree:
        objective = found.residual**2
    if objective is not None:
        # A failed run returns its best iterate, which may be earlier than its last.
        is_earlier = shown.tracks and shown.result and shown.tracks[0].best_index != index
        parts += Markup('<span class="objective" data-value="{}">{}A = {}</span>').format(
            objective, "best " if is_earlier else "", number(objective)
        )
    return tag("p", parts)
