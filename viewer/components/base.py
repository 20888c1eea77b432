"""What every panel shares: it is built once, and then drawn from each snapshot of its session."""

from collections.abc import Callable
from dataclasses import asdict
from functools import cache
from typing import Any, ClassVar

import panel as pn
from panel.viewable import Viewable, Viewer

from ..scene.palette import PALETTES
from ..state.session import Session
from ..state.snapshot import Snapshot
from .widgets import box, html, stylesheet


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
    """The name of its file in `styles`, which applies to all of its boxes and texts."""

    def __init__(self, session: Session, **params: Any) -> None:
        super().__init__(**params)
        self.session = session
        self.view = self.build()
        self.draw(session.snapshot)
        session.param.watch(self._on_snapshot, "snapshot")

    def build(self) -> Viewable:
        """Make the widgets and panes, once."""
        raise NotImplementedError

    def draw(self, shown: Snapshot) -> None:
        """Bring them up to date. Panel sends the browser only what has changed."""

    def close(self) -> None:
        """Stop the session's workers."""
        self.session.close()

    def __panel__(self) -> Viewable:
        def scheme(theme: str | None) -> dict[str, str]:
            return {"color-scheme": theme or "inherit"}

        # The page that will show this may be the first to bring an event loop.
        pn.state.onload(self.session.watch_workers)
        root = box("tdesign", self.view, stylesheets=[_colours(), stylesheet("theme")])
        root.param.update(styles=pn.bind(scheme, self.session.param.theme))
        return root

    def box(self, classes: str, *children: Viewable) -> pn.Column:
        return box(classes, *children, stylesheets=[stylesheet(self.style)])

    def html(self, classes: str = "", text: str = "") -> pn.pane.HTML:
        return html(classes, text, stylesheets=[stylesheet(self.style)])

    def acting(self, function: Callable[[], object]) -> Callable[[], None]:
        """The function as an action of the user's: errors are shown, and a refresh follows."""

        def act() -> None:
            with self.session.action():
                function()

        return act

    def _on_snapshot(self, event: Any) -> None:
        try:
            self.draw(event.new)
        except Exception as error:  # The other panels must still be drawn, the notices among them.
            self.session.report(error)


@cache
def _colours() -> str:
    light, dark = asdict(PALETTES["light"]), asdict(PALETTES["dark"])
    variables = (f"--{name}: light-dark({light[name]}, {dark[name]});" for name in light)
    return f":host {{ {' '.join(variables)} }}"
