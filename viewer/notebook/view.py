"""A Panel layout around components, which stops their work when nothing shows it any more."""

import base64
import os
import time
from functools import partial
from pathlib import Path
from typing import Any, ClassVar
from weakref import WeakSet, ref

import panel as pn
from panel.viewable import Viewable

from solver.numerics.sphere import Points
from solver.support.atomic import atomic_path
from solver.support.progress import silent
from tdesign import InputError

from ..components.base import Component
from ..components.recording import page_file
from ..patches import EagerScript, WatchfulColumn
from ..scene.palette import PALETTES
from ..scene.still import still_picture
from ..state.scenes import scene_of
from ..state.session import Session
from .connection import one_message
from .kernel import current_kernel

_WAITING = "<i>Waiting for the kernel. If nothing comes, run this cell again.</i>"
_SECONDS_FOR_A_START = 3
_MOST_PICTURED_POINTS = 50_000
_MOVED = "<i>This view is now shown in another cell.</i>"


class View(WatchfulColumn):
    """The Panel layout that `show` and the `show_*` functions return, to display or to embed.

    Pass it to another of those functions to get a second view of the same run.
    """

    _all: ClassVar[WeakSet["View"]] = WeakSet()

    def __init__(self, component: Component) -> None:
        self._session, self._content = component.session, component.__panel__()
        self._presence = EagerScript(self._on_message)
        self._waiting = pn.pane.HTML(_WAITING)
        self._is_seen, self._picture = False, ""
        self._has_sphere = any(
            "sphere-panel" in each.css_classes for each in component.view.select()
        )
        super().__init__(self._presence, self._content, sizing_mode="stretch_width", margin=4)
        is_first = not _views_of(self._session)
        View._all.add(self)
        self._kernel = kernel = current_kernel()
        self._holds_scripts = kernel is not None and kernel.load_scripts()
        if kernel and is_first:
            session = self._session
            session.refresher.batch = lambda: one_message(_views_of(session))
            # Stop on a rerun too: an output that was never drawn cannot report being cleared.
            kernel.on_rerun(partial(_stop_if_alive, ref(session)))

    @property
    def points(self) -> Points | None:
        """A copy of the displayed points, shape (N, 3); None while they are being made or read."""
        self._session.refresh()
        shown = self._session.snapshot
        return shown.frames[0].points.copy() if shown.frames and not shown.incoming else None

    def play(self) -> None:
        """Press Play. The run goes on in the background."""
        self._session.play()

    def pause(self) -> None:
        """Press Pause."""
        self._session.pause()

    def save(self, filename: Any, *args: Any, **options: Any) -> Any:
        """Write the displayed run or points as one HTML file that needs no server.

        A problem that has not been played is first run to its end.
        """
        if args or options or not isinstance(filename, str | os.PathLike):
            return super().save(filename, *args, **options)
        if Path(filename).suffix.lower() not in (".html", ".htm"):
            raise InputError(
                f"A view is saved as a web page, so {Path(filename).name!r} must end in .html."
            )
        self._session.refresh()
        with atomic_path(Path(filename)) as temporary:
            temporary.write_bytes(page_file(self._session.snapshot)(silent).content)
        return None

    def show(
        self,
        title: str | None = "tdesign",
        port: int = 0,
        address: str | None = "localhost",
        *args: Any,
        **options: Any,
    ) -> Any:
        """Open the view in a browser. Unlike Panel's default, it serves only this computer."""
        return super().show(title, port, address, *args, **options)

    def close(self) -> None:
        """Stop all work permanently, release the points, and empty every view of this session."""
        self._session.close()
        for view in _views_of(self._session):
            view.objects = []

    def __repr__(self, depth: int = 0, max_depth: int = 10) -> str:
        shown = self._session.snapshot
        size = f"t = {shown.degree}, N = {shown.n_points:,}"
        return f"<View: {size}. Display it in a notebook, or .show()>"

    def before_display(self, is_in_notebook: bool) -> None:
        # A notebook drops updates sent while it is drawing an output, and a session sends them from
        # the start. So show a placeholder there until the browser reports that it is ready.
        if self.is_in_notebook:
            self._presence.receive = lambda message: None
            self._presence = EagerScript(self._on_message)
        if is_in_notebook:
            self._picture = self._take_picture()
            self._waiting.object = _image(self._picture) + _WAITING
        self._hold(self._waiting if is_in_notebook else self._content)

    def stand_in(self, bundle: dict[str, Any]) -> None:
        if self._picture and "text/html" in bundle:
            bundle["image/png"] = self._picture
            bundle["text/html"] += f'<div class="tdesign-still">{_image(self._picture)}</div>'

    def _take_picture(self) -> str:
        """Return the 3D view of the points as a PNG in Base64, or "" if none is shown."""
        session, deadline = self._session, time.monotonic() + _SECONDS_FOR_A_START
        while self._has_sphere and not session.snapshot.frames and time.monotonic() < deadline:
            time.sleep(0.02)
            session.refresh()
        if not (self._has_sphere and session.snapshot.frames):
            return ""
        scene = scene_of(session.snapshot, most_points=_MOST_PICTURED_POINTS)
        return base64.b64encode(still_picture(scene)).decode()

    def before_leaving_output(self) -> None:
        self._hold(pn.pane.HTML(_MOVED))

    def _hold(self, child: Viewable) -> None:
        if not self._session.workers.are_closed:
            self.objects = [self._presence, child]

    def _on_arrival(self, theme: str) -> None:
        self._is_seen = True
        with self._session.action(keeps_notices=True):
            self._session.theme = self._session.theme or theme
        if self.is_in_notebook:
            # A reloaded page has only the saved output, so the content is always sent afresh.
            self._hold(self._waiting)
            self._hold(self._content)

    def _on_message(self, message: Any) -> None:
        match message:
            case {"arrived": str(theme)} if theme in PALETTES:
                self._on_arrival(theme)
            case {"left": True}:
                self._hold(self._waiting)
                self.after_last_display()

    def after_last_display(self) -> None:
        self._is_seen = False
        if self._kernel and self._holds_scripts:
            self._holds_scripts = False
            self._kernel.forget_scripts()
        if not any(view._is_seen for view in _views_of(self._session)):
            _stop_working(self._session)


def _image(picture: str) -> str:
    source = f"data:image/png;base64,{picture}"
    return f'<img src="{source}" alt="The points on the sphere"><br>' if picture else ""


def _views_of(session: Session) -> list[View]:
    return [view for view in View._all if view._session is session]


def _stop_if_alive(reference: "ref[Session]") -> None:
    if session := reference():
        _stop_working(session)


def _stop_working(session: Session) -> None:
    """Pause the run and cancel pending checks. The session stays open, as it may be shown again."""
    with session.action(keeps_notices=True):
        session.pause()
        findings = session.snapshot.findings
        if findings.theorem and not findings.theorem.done:
            session.verifier.want_spectrum(False)
        if findings.proof and not findings.proof.done:
            session.verifier.want_proof(False)
