"""Every use of a private name of Panel or Bokeh, and every work-around for one of their faults.

`browser/patches.js` holds the browser-side work-arounds. No patch affects a user's own Panel
objects, and `tests/viewer/test_patches.py` fails when a patch is no longer needed.
"""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from typing import Any
from weakref import WeakSet

import panel as pn
import param
from bokeh.document import Document
from bokeh.document.events import ModelChangedEvent
from bokeh.embed.bundle import extension_dirs
from bokeh.model import Model
from bokeh.server.server import Server
from panel.custom import JSComponent
from panel.io import document as panel_document
from panel.io.state import set_curdoc
from pyviz_comms import Comm
from tornado.iostream import StreamClosedError
from tornado.process import task_id
from tornado.websocket import WebSocketClosedError

SCRIPTS = Path(__file__).with_name("browser")
_BLANK_DOCUMENT = Document()


@cache
def script_text(*names: str) -> str:
    return "\n".join((SCRIPTS / f"{name}.js").read_text(encoding="utf-8") for name in names)


def can_serve_scripts() -> bool:
    """Return False with --num-procs, where a request may reach a process that lacks our scripts."""
    return task_id() is None


class Script(JSComponent):
    """Runs a function from the files in `browser/`, and exchanges messages with it.

    The served page has loaded those files already, from URLs that a browser can cache.
    Anywhere else they are sent on request, since no URL suits every notebook and server.
    """

    entry = param.String(doc="The name of the function.")
    state = param.Dict({}, doc="What the function shows. It hears of every change.")

    _esm = script_text("loader")
    _bundle = SCRIPTS / "loader.js" if can_serve_scripts() else None

    def __init__(
        self,
        entry: str,
        files: Sequence[str],
        receive: Callable[[Any], object] = lambda message: None,
        **params: Any,
    ) -> None:
        super().__init__(entry=entry, **{"margin": 0, **params})  # type: ignore[no-untyped-call]
        self._files, self.receive = files, receive

    @property
    def is_displayed(self) -> bool:
        return bool(self._models)

    def send(self, message: dict[str, Any]) -> None:
        self._send_msg(message)

    def _handle_msg(self, data: Any) -> None:
        if data == "source":
            self._send_msg({"source": script_text(*self._files)})
        else:
            self.receive(data)


class EagerScript(JSComponent):
    """Embeds `presence.js`, since a request for it could be lost while a notebook is drawing."""

    _esm = script_text("patches", "presence") + "\nexport const render = renderPresence;"

    def __init__(self, receive: Callable[[Any], object]) -> None:
        super().__init__(margin=0, width=0, height=0)  # type: ignore[no-untyped-call]
        self.receive = receive

    def _handle_msg(self, data: Any) -> None:
        self.receive(data)


def serve_scripts() -> str:
    """Make this process's server serve the files in `browser/`, and return their URL prefix."""
    extension_dirs["tdesign"] = SCRIPTS
    return "static/extensions/tdesign"


class MarkupPane(pn.pane.HTML):
    """An HTML pane that, when its content changes, sends the browser only the new text."""

    priority = False  # Otherwise Panel would choose this class for users' own objects.

    def _transform_object(self, obj: Any) -> dict[str, Any]:
        # Convert to plain `str`, since Panel would escape a `Markup` object twice.
        return super()._transform_object(str(obj))

    def _update(self, ref: str, model: Any) -> None:
        # Panel's own `_update` also resends the stylesheets, which a notebook would then fetch
        # from an outside host.
        model.text = self._transform_object(self.object)["object"]


class _UserWins(pn.widgets.Widget):
    """A control in which the user's entry wins over a value that the server set at that moment.

    Typing a degree changes other controls, and the user may be using one of them just then.
    """

    def _update_model(self, events: Any, msg: dict[str, Any], *args: Any) -> None:
        if "value" in self._events:  # Panel has yet to process this choice, and would drop it.
            msg = {name: value for name, value in msg.items() if name != "value"}
        super()._update_model(events, msg, *args)

    def _process_events(self, events: dict[str, Any]) -> None:
        super()._process_events(events)
        # Resend the user's choice, since a late value from the server may have overwritten it.
        for model, _ in self._models.values():
            if (document := model.document) and "value" in events:
                if document.session_context:
                    # Defer, since after a quick second click this runs without the document's lock.
                    document.add_next_tick_callback(partial(_send_value_again, model))
                else:
                    _send_value_again(model)


class Menu(_UserWins, pn.widgets.Select):
    def _init_params(self) -> dict[str, Any]:
        # Panel leaves out a value of None, and the menu would be blank though None is a choice.
        return {**super()._init_params(), "value": self.value}


class Field(_UserWins, pn.widgets.TextInput):
    """A text field that keeps what the user has entered."""


def _send_value_again(model: Any) -> None:
    if document := model.document:
        change = ModelChangedEvent(document, model, "value", model.value)
        document.callbacks.trigger_on_change(change)


class WatchfulColumn(pn.Column):
    """A column with hooks for being displayed and removed, for which Panel offers no events."""

    _output: Model | None = None

    def before_display(self, is_in_notebook: bool) -> None:
        """Prepare the column's objects."""

    def before_leaving_output(self) -> None:
        """React to being displayed in a second cell. A plot can be in one document only."""

    def after_last_display(self) -> None:
        """React to leaving the last layout or page that showed the column."""

    def stand_in(self, bundle: dict[str, Any]) -> None:
        """Add static content to the output's MIME bundle, for viewing without a kernel."""

    @property
    def is_in_notebook(self) -> bool:
        return self._output is not None

    def _get_model(
        self,
        doc: Document,
        root: Model | None = None,
        parent: Model | None = None,
        comm: Comm | None = None,
    ) -> Model:
        if self._output is not None:
            self.before_leaving_output()
            super()._cleanup(self._output)
        self.before_display(comm is not None)
        model = super()._get_model(doc, root, parent, comm)
        self._output = (root or model) if comm else None
        return model

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        made = super()._repr_mimebundle_(include, exclude)  # type: ignore[no-untyped-call]
        if isinstance(made, tuple):
            self.stand_in(made[0])
        return made

    def _cleanup(self, root: Model | None = None) -> None:
        super()._cleanup(root)
        if not self._models:
            self._output = None
            self.after_last_display()

    def _compute_sizing_mode(self, children: Any, props: Any) -> dict[str, Any]:
        """Keep `sizing_mode`. Panel would copy it from the 3D view inside, and fill the page."""
        return {"sizing_mode": self.sizing_mode}


def page_is_loading() -> bool:
    """Return whether a browser is connected but still loading, when Panel drops all updates."""
    context = pn.state.curdoc.session_context if pn.state.curdoc else None
    served = getattr(context, "session", None)
    return bool(served and served.connection_count and not pn.state.loaded)


@contextmanager
def no_visitors_document() -> Iterator[None]:
    """Within this context, `pn.state.curdoc` is a blank document that nobody is looking at.

    On a thread that has no document, Panel falls back on Bokeh's process-wide current
    document, which belongs to whichever visitor the event loop is serving at that moment.
    """
    with set_curdoc(_BLANK_DOCUMENT):
        yield


def answer_hosts(server: Server, hosts: str, handler: tuple[Any, ...]) -> None:
    """Let a handler answer every request to these host names, ahead of Bokeh's own."""
    server._tornado.add_handlers(hosts, [handler])


def ignore_closed_websockets() -> None:
    """Keep a traceback out of the log whenever a tab closes while Panel is writing to it."""

    def is_news(record: logging.LogRecord) -> bool:
        error = record.exc_info[1] if record.exc_info else None
        is_closed = isinstance(error, WebSocketClosedError | StreamClosedError)
        return not (is_closed or "connection was closed" in record.getMessage())

    for name in ("asyncio", "bokeh.server.views.ws", "panel.io.document", "tornado.application"):
        logging.getLogger(name).addFilter(is_news)


_repaired_documents: WeakSet[Document] = WeakSet()


def repair_write_queue(document: Document) -> None:
    """Make sure that every update which waits for this document's busy websocket is sent.

    In Panel 1.9.6 the task that has written one batch marks the queue as empty, even if more has
    been added meanwhile. The additions stay unsent until the next update, so the page can be stale.
    """
    _wrap_dispatch()
    _repaired_documents.add(document)


@cache
def _wrap_dispatch() -> None:
    try:
        queues, marked = panel_document._WRITE_MSGS, panel_document._WRITE_BLOCK
        write = panel_document._dispatch_msgs
    except AttributeError:  # A Panel whose queue has other names is left as it is.
        return

    async def mark_and_write(doc: Document) -> None:
        if doc in queues and doc in _repaired_documents:
            marked[doc] = True
        await write(doc)  # type: ignore[no-untyped-call]

    panel_document._dispatch_msgs = mark_and_write
