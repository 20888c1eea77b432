"""The base class of the panels. A panel is built once, and redrawn from each `Snapshot`."""

from collections.abc import Callable
from dataclasses import asdict
from functools import cache
from typing import Any, ClassVar

import panel as pn
from panel.viewable import Viewable, Viewer

from ..patches import repair_write_queue
from ..scene.palette import PALETTES
from ..state.commands import perform
from ..state.session import Session
from ..state.snapshot import Snapshot
from .widgets import box, button, html, script, stylesheet


class Component(Viewer):
    """One panel of the dashboard.

    Parameters
    ----------
    session : Session
        The state that it shows and changes. Any number of components may share one.

    Attributes
    ----------
    view : Viewable
        The panel without the theme's colours, for a parent component to lay out.
    """

    style: ClassVar[str]
    """The name of the CSS file in `styles/` that applies to this panel's boxes and texts."""

    def __init__(self, session: Session, **params: Any) -> None:
        super().__init__(**params)
        self.session = session
        self._pace: _Pace | None = None
        self.is_drawing = True
        """While this is true, a widget's new value comes from `draw` and not from the user."""
        self.view = self.build()
        self.draw(session.snapshot)
        self.is_drawing = False
        session.param.watch(self._on_snapshot, "snapshot")

    def build(self) -> Viewable:
        """Make the widgets and panes, once."""
        raise NotImplementedError

    def draw(self, shown: Snapshot) -> None:
        """Update the widgets from a snapshot. Panel sends the browser only what has changed."""

    def close(self) -> None:
        """Stop the session's workers."""
        self.session.close()

    def __panel__(self) -> Viewable:
        def scheme(theme: str | None) -> dict[str, str]:
            return {"color-scheme": theme or "inherit"}

        # Start the refresh timer on load, since there may have been no event loop until then.
        pn.state.onload(self.session.refresher.watch)
        self._pace = self._pace or _Pace(self.session)
        root = box("tdesign", self.view, self._pace.view, stylesheets=theme_stylesheets())
        root.param.update(styles=pn.bind(scheme, self.session.param.theme))
        return root

    def box(self, classes: str, *children: Viewable) -> pn.Column:
        return box(classes, *children, stylesheets=[stylesheet(self.style)])

    def html(self, classes: str = "", text: str = "") -> pn.pane.HTML:
        return html(classes, text, stylesheets=[stylesheet(self.style)])

    def command_button(
        self, label: str, command: str, classes: str = "", **params: Any
    ) -> pn.widgets.Button:
        """Return a button that runs the command in its `tags[0]`, which callers may change."""
        made = button(label, lambda: perform(self.session, made.tags[0]), classes, **params)
        made.tags = [command]
        return made

    def acting(self, function: Callable[[], object]) -> Callable[[], None]:
        """Wrap `function` so that its errors become notices and the page refreshes after it."""

        def act() -> None:
            with self.session.action():
                function()

        return act

    def _on_snapshot(self, event: Any) -> None:
        was_drawing, self.is_drawing = self.is_drawing, True
        try:
            self.draw(event.new)
        except Exception as error:  # One failing panel must not stop the others from being drawn.
            self.session.notices.report(error)
        finally:
            self.is_drawing = was_drawing


class _Pace:
    """Tells the session whether a browser has drawn the last snapshot."""

    def __init__(self, session: Session) -> None:
        self.view = script("renderPace", self._on_answer, state={"serial": 0})
        self._drawn: int | None = None
        session.refresher.audiences.add(self)
        session.param.watch(self._on_snapshot, "snapshot", precedence=1)

    @property
    def is_behind(self) -> bool:
        return self.view.is_displayed and self._drawn not in (None, self.view.state["serial"])

    def _on_snapshot(self, _: object) -> None:
        self.view.state = {"serial": self.view.state["serial"] + 1}

    def _on_answer(self, message: Any) -> None:
        match message:
            case {"drawn": int(serial)}:
                if self._drawn is None and pn.state.curdoc:
                    repair_write_queue(pn.state.curdoc)
                self._drawn = serial


def theme_stylesheets() -> list[str]:
    """Return the stylesheets of the outermost box, from which every panel inherits its colours."""
    return [_colours(), stylesheet("theme")]


@cache
def _colours() -> str:
    light, dark = asdict(PALETTES["light"]), asdict(PALETTES["dark"])
    variables = (f"--{name}: light-dark({light[name]}, {dark[name]});" for name in light)
    return f":host {{ {' '.join(variables)} }}"
