"""The server of `tdesign view`: local only or, protected by a secret key, shared with a class."""

import logging
import socket
from collections.abc import Callable
from contextlib import suppress

from bokeh.settings import settings
from panel.io.server import get_server
from tornado.web import ErrorHandler

from tdesign import InputError

from ..patches import answer_hosts, ignore_closed_websockets
from ..state.given import Source
from .sharing import Sharing
from .template import open_page

_USUAL_PORT = 5006
_LOOPBACK = "127.0.0.1"
_OTHER_HOSTS = r"(?!(localhost|127\.0\.0\.1)$).*"


def serve(
    file: Source | None,
    port: int | None,
    announce: Callable[[str, Sharing | None], None],
    *,
    listen_on: str = _LOOPBACK,
    share_as: str | None = None,
) -> None:
    """Serve the dashboard until Ctrl-C. Call `announce` with its URL once the server is ready.

    `share_as` is the host name in the link for a class. If given, every visitor needs the key.
    """
    port = _free_port(listen_on, port)
    sharing = Sharing(share_as, port) if share_as else None
    # Silence Bokeh's warning about the "*" origin below. `Sharing.gate` does a stricter check.
    logging.getLogger("bokeh.server.util").setLevel(logging.ERROR)
    server = get_server(
        {"/": lambda: open_page(file, sharing)},
        port=port,
        address=listen_on,
        # Other sites open in the browser must not connect to this server. A shared server can have
        # many host names, so there `Sharing.gate` checks the origin instead.
        websocket_origin=["*"] if sharing else [f"localhost:{port}", f"{_LOOPBACK}:{port}"],
        # Bokeh would otherwise copy the key into the page's token.
        exclude_cookies=[sharing.key_cookie] if sharing else [],
        exclude_headers=["Cookie", "Referer"],
    )
    if sharing:
        answer_hosts(server, ".*", sharing.gate)
    elif not settings.allowed_ws_origin():
        # Reject other hosts to stop DNS rebinding: Tornado trusts an origin equal to the Host.
        answer_hosts(server, _OTHER_HOSTS, (".*", ErrorHandler, {"status_code": 403}))
    ignore_closed_websockets()
    server.start()
    address = sharing.lecturer_link if sharing else f"http://localhost:{port}/"
    server.io_loop.add_callback(announce, address, sharing)
    server.io_loop.start()


def _free_port(address: str, port: int | None) -> int:
    """Return the port that was asked for or, if none was, the usual one or any that is free."""
    for candidate in (_USUAL_PORT, 0) if port is None else (port,):
        with suppress(OSError), socket.create_server((address, candidate)) as probe:
            return int(probe.getsockname()[1])
    raise InputError(f"Port {port} is in use or reserved. Choose another, or leave --port out.")
