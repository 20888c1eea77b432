"""A Panel layout around components, which stops their work when nothing shows it any more."""

from functools import partial
from typing import Any, ClassVar
from weakref import WeakSet, ref

import panel as pn
from bokeh.document import Document
from bokeh.model import Model
from panel.viewable import Viewable
from pyviz_comms import Comm

from tdesign.frontend import Points

from ..components.base import Component
from ..state.session import Session
from .connection import Presence, one_message
from .kernel import current_kernel, request_served_scripts

_WAITING = "<i>Waiting for the kernel. If nothing comes, run this cell again.</i>"
_MOVED = "<i>This view is now shown in another cell.</i>"


class View(pn.Column):
    """What `show` and its kin return: a Panel layout, to display or to put into another.

    Give it to another of those functions, and both follow the same run.
    """

    _all: ClassVar[WeakSet["View"]] = WeakSet()

    def __init__(self, component: Component) -> None:
        self._session, self._content = component.session, component.__panel__()
        self._presence = Presence(self._on_arrival, self._on_leaving)
        self._waiting = pn.pane.HTML(_WAITING)
        self._output: Model | None = None
        """The root of the notebook's output that holds this, if one does."""
        self._is_seen = False
        super().__init__(self._presence, self._content, sizing_mode="stretch_width", margin=4)
        is_first = not _views_of(self._session)
        View._all.add(self)
        request_served_scripts()
        self._kernel = kernel = current_kernel()
        self._holds_scripts = kernel is not None and kernel.load_scripts()
        if kernel and is_first:
            session = self._session
            session.batch = lambda: one_message(_views_of(session))
            # Its output may never have been drawn, and then nothing would report it cleared.
            kernel.on_rerun(partial(_stop_if_alive, ref(session)))

    @property
    def points(self) -> Points | None:
        """A copy of the points on show, shape (N, 3); None while they are being made or read."""
        self._session.refresh()
        shown = self._session.snapshot
        return shown.frames[0].points.copy() if shown.frames and not shown.incoming else None

    def play(self) -> None:
        """Press Play. The run goes on in the background."""
        self._session.play()

    def pause(self) -> None:
        """Press Pause."""
        self._session.pause()

    def close(self) -> None:
        """Stop all its work for good, let go of its points, and empty the views that show them."""
        self._session.close()
        for view in _views_of(self._session):
            view.objects = []

    def __repr__(self, depth: int = 0, max_depth: int = 10) -> str:
        settings = self._session.snapshot.settings
        return f"<View: t = {settings.t}, N = {settings.n:,}. Display it in a notebook, or .show()>"

    def _get_model(
        self,
        doc: Document,
        root: Model | None = None,
        parent: Model | None = None,
        comm: Comm | None = None,
    ) -> Model:
        self._leave_output()
        # A notebook loses the changes that are sent while it is still drawing an output, and a
        # session changes from its first moment. So there the content waits for the browser.
        self._hold(self._waiting if comm else self._content)
        model = super()._get_model(doc, root, parent, comm)
        self._output = (root or model) if comm else None
        return model

    def _leave_output(self) -> None:
        """A Bokeh plot can be in one document only, so the newest display takes the view."""
        if self._output is not None:
            self._hold(pn.pane.HTML(_MOVED))
            super()._cleanup(self._output)
            self._presence.fall_silent()
            self._presence = Presence(self._on_arrival, self._on_leaving)

    def _hold(self, child: Viewable) -> None:
        if not self._session.workers.are_closed:
            self.objects = [self._presence, child]

    def _on_arrival(self, theme: str) -> None:
        self._is_seen = True
        with self._session.action(keeps_notices=True):
            self._session.theme = self._session.theme or theme
        if self._output is not None:
            # A reloaded page has only the saved output, so the content is always sent afresh.
            self._hold(self._waiting)
            self._hold(self._content)

    def _on_leaving(self) -> None:
        self._hold(self._waiting)
        self._on_unseen()

    def _cleanup(self, root: Model | None = None) -> None:
        """Panel calls this when the view leaves a layout, or its page is closed."""
        super()._cleanup(root)
        if not self._models:
            self._output = None
            self._on_unseen()

    def _on_unseen(self) -> None:
        self._is_seen = False
        if self._kernel and self._holds_scripts:
            self._holds_scripts = False
            self._kernel.forget_scripts()
        if not any(view._is_seen for view in _views_of(self._session)):
            _stop_working(self._session)

    def _compute_sizing_mode(self, children: Any, props: Any) -> dict[str, Any]:
        """The sphere fills its panel, from which Panel would infer that this fills the page."""
        return {"sizing_mode": self.sizing_mode}


def _views_of(session: Session) -> list[View]:
    return [view for view in View._all if view._session is session]


def _stop_if_alive(reference: "ref[Session]") -> None:
    if session := reference():
        _stop_working(session)


def _stop_working(session: Session) -> None:
    """Short of closing it, since the same view may be displayed again."""
    with session.action(keeps_notices=True):
        session.pause()
        findings = session.snapshot.findings
        if findings.theorem and not findings.theorem.done:
            session.verifier.want_spectrum(False)
        if findings.proof and not findings.proof.done:
            session.verifier.want_proof(False)
