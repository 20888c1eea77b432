"""The bar along the top: the examples, the file and download buttons, and the theme switch."""

from functools import partial
from typing import Any

import panel as pn
from panel.viewable import Viewable

from ..state.examples import EXAMPLES, example_of
from ..state.session import Session
from ..state.snapshot import Snapshot
from .base import Component
from .widgets import button, icon

EMBLEM = (
    "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 32 32' aria-hidden='true'>"
    "<circle cx='16' cy='16' r='15' fill='rgb(22,89,196)'/>"
    "<path d='M16 4 5.6 22h20.8zv13.5L5.6 22M16 17.5 26.4 22' fill='none' stroke='white' "
    "stroke-width='1.8' stroke-linejoin='round'/></svg>"
)
_HALF_DISC = "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18zm0 2a7 7 0 0 1 0 14z"


class Header(Component):
    """Shows the project's name, then the `tools`, then the light/dark switch."""

    style = "header"

    def __init__(self, session: Session, *tools: Viewable, **params: Any) -> None:
        self._tools = tools
        super().__init__(session, **params)

    def build(self) -> pn.Column:
        look = icon(_HALF_DISC, "Light or dark")
        theme = self.command_button(
            "Switch between light and dark", "theme", "icon last", styles=look
        )
        return self.box("header", self.html("brand", f"{EMBLEM}tdesign"), *self._tools, theme)


class Examples(Component):
    style = "header"

    def build(self) -> pn.Column:
        self._examples = {
            name: button(example.label, partial(self.session.show_example, name), "example")
            for name, example in EXAMPLES.items()
            if example.label
        }
        return self.box("examples", *self._examples.values())

    def draw(self, shown: Snapshot) -> None:
        current = example_of(shown.settings)
        for name, each in self._examples.items():
            each.color = "primary" if name == current else "default"
