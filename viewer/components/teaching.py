"""The projector view's switch, and the CSS classes by which teaching changes the layout."""

import panel as pn

from ..state.examples import OPENING_EXAMPLE
from ..state.lesson import STEPS
from ..state.snapshot import Snapshot
from .base import Component
from .widgets import icon

_SCREEN = (
    "M2 3h20v2h-1v11h-8v2.2l3.6 2.6-1.2 1.6-3.4-2.5-3.4 2.5-1.2-1.6 3.6-2.6V16H3V5H2zm3 2v9h14V5z"
)
_GRID = "M3 3h8v8H3zm10 0h8v8h-8zM3 13h8v8H3zm10 0h8v8h-8z"


class ProjectorSwitch(Component):
    """Enters and leaves the projector view."""

    view: pn.widgets.Button

    def build(self) -> pn.widgets.Button:
        return self.command_button("", "projector", "icon last projector-switch")

    def draw(self, shown: Snapshot) -> None:
        label, path = (
            ("Show all panels", _GRID) if shown.teaching.projector else ("Projector view", _SCREEN)
        )
        self.view.param.update(label=label, styles=icon(path, label))


def is_welcomed(shown: Snapshot) -> bool:
    """Whether to show the `Welcome` banner. Projector view has it only on the first example."""
    if shown.teaching.lesson or shown.opened or shown.settings.kept:
        return False
    return not shown.teaching.projector or shown.settings.example == OPENING_EXAMPLE


def layout_classes(shown: Snapshot) -> list[str]:
    """Return the CSS classes of the layout's containers, as defined in `styles/teaching.css`."""
    teaching = shown.teaching
    states = {
        "welcomed": is_welcomed(shown),
        "averaging": teaching.function,
        "in-lesson": teaching.lesson,
        "projector": teaching.projector,
        "inspecting": shown.is_inspecting,  # The residual plot then replaces the curves.
        "recording": shown.is_recording,
    }
    watched = [f"watch-{STEPS[teaching.lesson].points_at}"] if teaching.lesson else []
    return [name for name, holds in states.items() if holds] + watched
